"""Plain Python: the langlet that adds nothing."""

from trail import Langlet

zero = Langlet("zero")

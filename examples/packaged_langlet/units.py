"""A langlet with pipes and lengths: `3 km` is a number of metres that prints with its unit."""

from langlets import pipe
from trail import Langlet, quote

METRES = {"m": 1, "km": 1000}


class Length(float):
    def __str__(self):
        return f"{self / 1000:g} km" if self >= 1000 else f"{self:g} m"


lengths = Langlet(
    "lengths", suffix=".upy", grammar="atom: ... | value=NUMBER unit=('m' | 'km') -> length"
)


@lengths.transform
def length(node):
    # The wheel gets a copy of Length, and of nothing here that needs Trail.
    factor = METRES[node["unit"].text]
    return quote("$Length($value * $factor)", Length=Length, value=node["value"], factor=factor)


units = lengths + pipe

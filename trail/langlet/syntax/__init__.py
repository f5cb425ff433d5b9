"""What a translation has to know of Python: its grammar, lines, precedence and scopes."""

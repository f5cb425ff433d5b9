"""Text to grammar, in each notation that Trail reads, and grammar to text in its own."""

from trail.notations.loading import compile, load, load_grammar, read_grammar, write_grammar

__all__ = ["compile", "load", "load_grammar", "read_grammar", "write_grammar"]

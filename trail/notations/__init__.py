"""Text to grammar, in each notation that Trail reads."""

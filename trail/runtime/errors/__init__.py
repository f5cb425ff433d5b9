"""What is said, and done, when a text is not in the language."""

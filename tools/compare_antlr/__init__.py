"""Trail beside ANTLR, on a folder of .g4 grammars with examples. See __main__.py."""

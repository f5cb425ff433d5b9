"""The body of one terminal, made into something that the lexer's automaton or `regex` can run."""

"""The lexer's automata over litsets, and the policy that chooses among lexemes."""

"""`parser="lalr"`: Lark's choices, made by the trace parser.

`rows` fills the trace parser's rows from the LALR states, with every conflict settled, so the
fallback never runs. `first_match` fills the lexer's rows. `state` runs the trace parser and plays
its trace to the builder. All of it takes linear time.
"""

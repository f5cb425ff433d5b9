"""A Lark grammar as plain productions, numbered and ordered as Lark has them.

Lark's conflicts, its lexer's contexts and its order of readings are all defined on these
productions, and not on the rules as they are written. `compiling` makes them from the text, and
`loading` keeps them in the disk cache, so that a later process imports no notation at all.
"""

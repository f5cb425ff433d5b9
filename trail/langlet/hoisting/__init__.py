"""Moves the statements that `hoist` left inside expressions to where Python allows statements.

It works on a draft: plain Python, but for `hoisted` nodes. An expression that holds one becomes a
*run* of statements and a last expression. In `f(a, H) or b`, where `H` is `hoist(S, v)`:

    t1 = f          what Python evaluates before H is kept, since S may change it
    t2 = a
    S
    t1(t2, v) or b

What runs only sometimes, like `H` in `a or H`, gets an `if`; what runs later or repeatedly, in a
lambda or a comprehension, gets a function. Text that holds no `hoisted` is copied.

`evaluation_order` finds what has to change, and `runs` makes fragments. `out_of_expressions`,
`functions` and `out_of_statements` each add their kinds of node to the class before.
"""

"""Patterns written in a grammar's own language: finding them in trees, and replacing them.

A pattern is never made into a tree. Its text is laid over a node's leaves from left to right, and
each hole takes one whole subtree (`matching`). So `$a * 2` matches `(x + y) * 2` and not
`x + y * 2`, in whichever rule it stands, and the grammar needs no place for holes. The grammar is
asked only which rules the text can be a phrase of (`phrases`): that refuses a pattern which could
match nothing, and tells the search which nodes to try.

A replacement is written out as text (`replacing`), which is then parsed to see that it means what
the template says (`mending`).
"""

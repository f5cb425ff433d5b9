"""`parser="earley"`: Lark's tokens and Lark's order of readings, on the fallback's chart.

`labelling` gives the chart its labels, `filling` gives it tokens, and `order` reads the first tree
out of it, with `agenda` to break ties; `explicit` reads out all of them. Lark ranks readings from
the root down, so nothing can be settled on the way, and the chart takes the whole text.
"""

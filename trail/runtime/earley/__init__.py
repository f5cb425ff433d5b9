"""Earley's parser: the engine for whatever the tables cannot decide.

It runs as the fallback, from a conflict until one stack is left; alone, for `parse_all` and
`engine="earley"`; and for sub-parses. A token costs tens of times what it does in the trace parser.
That is linear for most grammars, and cubic in the length of an ambiguous text at worst.
"""

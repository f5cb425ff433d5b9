"""The scanner: local lexing in full, for the tokens that one lookup a character cannot settle.

It runs for Earley's every token, and for the trace parser's where the fast automaton answers SLOW:
functions, selectors, patterns left to `regex`, sub-parses, or several lexemes of different lengths.
A token costs about a microsecond here, against some twenty nanoseconds in the trace loop.
"""

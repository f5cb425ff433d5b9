"""The trace parser: the engine that runs first, and wherever the tables can decide.

It takes a few array lookups for each token, and writes the numbers of its steps to a trace.
MultiTrace then walks the trace back and writes the tree. Both take linear time.
"""

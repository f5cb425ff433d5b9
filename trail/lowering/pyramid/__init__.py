"""Ordered choice, lookahead and greedy repeats, made into plain rules wherever that can be done."""

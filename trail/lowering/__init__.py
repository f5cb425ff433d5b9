"""From a grammar to its core: plain rules, and terminals that say how they match.

Start at `passes.py`. This file imports nothing, so that a cached core loads without the passes.
"""

"""The PEG machine: runs the rules that have one match at most, by backtracking, in linear time.

It is used where the tables would need sub-parses: for a whole text if the start rule is such a
rule, and else for those operands that are. It writes the same trace as the other engines. Where the
text may have several readings after all, it says so, and they take over.
"""

"""Searches of the tables, for `explain` and `engine="trace"`. A parse never runs them."""

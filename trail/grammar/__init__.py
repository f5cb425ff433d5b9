"""A grammar as immutable data."""

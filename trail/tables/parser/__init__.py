"""The tables of the two engines: expansion for the trace parser, predictions for Earley."""

"""Commands for those who work on Trail. None of them is installed."""

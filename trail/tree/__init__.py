"""Flat trees, their Node views, forests and transformers."""

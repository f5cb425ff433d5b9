"""Flat integers, memos, the disk cache and decoding. Knows nothing of grammars."""

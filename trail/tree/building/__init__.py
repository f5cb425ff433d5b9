"""From a tree to the user's own dataclasses."""

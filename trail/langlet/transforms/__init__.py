"""From a tree and its transforms to text, in pieces that remember where they came from."""

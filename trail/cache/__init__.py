"""Results kept on disk between runs. Knows nothing of what they are."""

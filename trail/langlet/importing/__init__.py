"""The import hook and its bytecode cache. Knows nothing of how a langlet translates."""

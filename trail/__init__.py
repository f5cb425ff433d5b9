"""Trail: a grammar in, a lossless tree out."""

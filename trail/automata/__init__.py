"""From a grammar to tables: labelled NFAs, litsets, expansion and cached selections."""

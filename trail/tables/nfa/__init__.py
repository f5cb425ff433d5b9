"""Rules and terminals as labelled NFAs, and what is known of them before any text."""

"""Expansion: what the threads of a selection do on one token. It runs only when a step is built.

Start at `routes.py` for the words, and `moves.py` for the move itself. `closure.py` goes where no
token is needed, `history.py` ranks threads that meet, `pruning.py` and `dominance.py` drop those
that are sure to lose, and `framing.py` keeps threads short.
"""

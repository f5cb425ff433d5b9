"""Racers against the fallback: each looks for the first reading of a whole text, under one order.

Where every HTML tag may or may not be closed, Earley has a cubic number of ways to consider, while
a racer takes a few steps for each token. On other texts the racer is the hopeless one. So while
Earley cannot hand back, the two take turns, with work in proportion, and the first to finish wins.

A racer needs the tokens to be known beforehand: from a classic lexer, or because the text can be
cut up in just one way. It finds no errors.
"""

"""What is said, and done, when a text is not in the language. Valid text never comes here.

A repair is a *patch*: tokens put in and text skipped at one *site*, a point between two tokens.
The scanner applies patches, so every engine sees them, and a candidate is judged by a *trial*: the
parser itself runs on with it, as far as it gets. No second parser has to agree with the first.

For `f(a b)`, `survey` goes over the last tokens again and finds their sites. `repairs` offers a
')' before `b`, which fails at once, and then a ',', which reaches the end. `report` words the
error, `recovery` keeps the patch and goes on to the next, and `grafting` marks the tree.
"""

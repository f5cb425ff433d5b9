"""A Trail tree in the form in which the oracle writes ANTLR's.

It is one line of words: `(rule` opens a node, `)` closes it, and a token is `KIND:start:end`, in
code points. A literal with no name has the kind `'`. ANTLR's interpreter knows a labelled
alternative only by its rule, so aliases are written as their rules.
"""

from __future__ import annotations

import trail
from trail.grammar import Alternative, walk


def rules_of_aliases(grammar: trail.Grammar) -> dict[str, str]:
    return {
        part.alias: rule.name
        for rule in grammar.rules.values()
        for part in walk(rule.body)
        if isinstance(part, Alternative) and part.alias
    }


def flat(tree: trail.Node, rules: dict[str, str]) -> str:
    words = []
    pending: list[trail.Node | None] = [tree]
    while pending:
        node = pending.pop()
        if node is None:
            words.append(")")
        elif node.is_token:
            kind = "'" if node.kind[0] in "'\"" else node.kind
            words.append(f"{kind}:{node.start}:{node.end}")
        else:
            words.append(f"({rules.get(node.kind, node.kind)}")
            pending += [None, *reversed(list(node))]
    return " ".join(words)


def first_difference(ours: str, theirs: str, text: str) -> str:
    """Where two such lines part, for a person to read."""
    pairs = zip(ours.split(), theirs.split(), strict=False)
    index = next((n for n, (one, other) in enumerate(pairs) if one != other), 0)
    shown = [" ".join(each.split()[max(index - 1, 0) : index + 6]) for each in (ours, theirs)]
    tokens = (word for word in theirs.split()[index:] if ":" in word)
    position = int(next(tokens, f"EOF:{len(text)}").split(":")[1])
    line, near = text.count("\n", 0, position) + 1, text[position : position + 40]
    return f"line {line}, at {near!r}: Trail has {shown[0]} but ANTLR has {shown[1]}"

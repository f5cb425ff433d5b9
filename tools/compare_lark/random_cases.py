"""Small random grammars and texts, which are far more ambiguous than any real one.

python -m tools.compare_lark.random_cases [GRAMMARS]   # how often the answers agree, by options
"""

from __future__ import annotations

import sys
from collections.abc import Iterator
from itertools import product
from random import Random
from typing import Any

import lark

import trail.lark
from tools.compare_lark.comparison import answer, difference

OPTIONS: dict[str, dict[str, Any]] = {
    "lalr": {"parser": "lalr"},
    "lalr, basic lexer": {"parser": "lalr", "lexer": "basic", "keep_all_tokens": True},
    "earley": {},
    "earley, basic lexer": {"lexer": "basic"},
    "earley, explicit": {"ambiguity": "explicit"},
}
_TERMINALS = 'A: "a"\n_B: "b"\nWORD: /[ab]c*/\nPAIR.2: "c" /a|ab/\n%ignore " "'
_LEAVES = ['"a"', '"b"', '"c"', "/c+/", '"bc"', "A", "_B", "WORD", "PAIR", "x", "y", "_z"]
_FORMS = ["{}"] * 8 + ["({})?", "[{}]", "({})*", "({})+", "({})~1..2", '({} | "c")']
_TEXTS = ["".join(each) for size in range(6) for each in product("abc ", repeat=size)]


def random_grammar(random: Random) -> str:
    def alternative(name: str) -> str:
        items = [random.choice(_FORMS).format(random.choice(_LEAVES)) for _ in range(3)]
        alias = " -> other" if name != "_z" and random.random() < 0.1 else ""
        return " ".join(items[: random.randint(1, 3)]) + alias

    rules = []
    for name in ("start", "x", "y", "_z"):
        modifier = random.choice(["", "", "!"] + ["?"] * (name != "_z"))
        priority = random.choice(["", "", "", ".2", ".-1"])
        body = " | ".join(alternative(name) for _ in range(random.randint(1, 3)))
        rules.append(f"{modifier}{name}{priority}: {body}")
    return "\n".join([*rules, _TERMINALS])


def answers(seed: int, options: dict[str, Any], texts: int) -> Iterator[tuple[str, str, Any, Any]]:
    """A grammar, a text, and Lark's and Trail's answers: for some texts that Trail accepts, and as
    many that it refuses. Where a grammar is refused, the answers say who did."""
    random = Random(seed)
    grammar, parsers = random_grammar(random), []
    for lark_class in (lark.Lark, trail.lark.Lark):
        try:
            parsers.append(lark_class(grammar, propagate_positions=True, **options))
        except lark.GrammarError:
            parsers.append(None)  # type: ignore[arg-type]
    if not all(parsers):
        yield grammar, "", *(parser and "accepted" for parser in parsers)  # type: ignore[misc]
        return
    left = {True: texts, False: texts}
    for text in random.sample(_TEXTS, 30 * texts):
        ours = answer(parsers[1], text)
        if left[refused := isinstance(ours, Exception)]:
            left[refused] -= 1
            yield grammar, text, answer(parsers[0], text), ours


def main(grammars: int) -> None:
    for name, options in OPTIONS.items():
        pairs = [each[2:] for seed in range(grammars) for each in answers(seed, options, 4)]
        trees = [pair for pair in pairs if isinstance(pair[0], lark.Tree)]
        others = [pair for pair in pairs if not isinstance(pair[0], lark.Tree)]
        same = [sum(not difference(*pair) for pair in each) for each in (trees, others)]
        print(f"{name:20} trees {same[0]} of {len(trees)}, others {same[1]} of {len(others)}")


if __name__ == "__main__":
    main(int(sys.argv[1]) if sys.argv[1:] else 200)

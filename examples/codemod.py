"""Turns unittest's assertions into plain ones, and prints the result: python codemod.py [FILE]"""

import sys
from collections.abc import Callable
from pathlib import Path

import trail

PYTHON = trail.load("python")

SAMPLE = """\
class TestCart(TestCase):
    def test_total(self):
        self.assertEqual(cart.total, 12)  # two items
        self.assertEqual(cart.coupon, None)
        self.assertFalse(cart.empty or cart.paid)
        self.assertIn("tea", cart, "it was just added")
"""


def equality(match: trail.Match) -> str:
    """A function can choose the template."""
    return match.expand("assert $a is $b" if match["b"].text == "None" else "assert $a == $b")


# Trail adds brackets where a hole needs them, and keeps the comments.
RULES: list[tuple[trail.Pattern, str | Callable[[trail.Match], str]]] = [
    (PYTHON.pattern("self.assertEqual($a, $b)"), equality),
    (PYTHON.pattern("self.assertTrue($x)"), "assert $x"),
    (PYTHON.pattern("self.assertFalse($x)"), "assert not $x"),
    (PYTHON.pattern("self.assertIn($a, $b)"), "assert $a in $b"),
]
ANY_CALL = PYTHON.pattern("self.$method($$$)")


def modernise(source: str, filename: str) -> str:
    for pattern, template in RULES:
        source = pattern.replace(PYTHON.parse(source, filename=filename), template)
    return source


def main(filename: str = "") -> None:
    source = modernise(Path(filename).read_text("utf-8") if filename else SAMPLE, filename)
    print(source, end="")
    for match in ANY_CALL.find_all(PYTHON.parse(source)):
        if (method := match["method"].text).startswith("assert"):
            print(f"line {match.node.line}: {method} is left for you", file=sys.stderr)


if __name__ == "__main__":
    main(*sys.argv[1:])

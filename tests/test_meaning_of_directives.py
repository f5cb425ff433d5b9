"""Every engine agrees with the reference on precedence and on layout."""

import contextlib
import re
from dataclasses import replace
from random import Random

import pytest
from random_grammars import draw_habits, draw_text
from reference import Meaning, Readings, TooTangled
from reference_directives import with_explicit_layout, yacc_reading

import trail
from trail.notations import read_grammar, write_grammar

FORMS = {"binary": "e '{}' e", "prefix": "'{}' e", "postfix": "e '{}'"}
LAYOUT = {"';'": "NEWLINE", "'{'": "INDENT", "'}'": "DEDENT"}
BLOCKS = [
    "file: item*\nitem: top ';' ['{' item+ '}']",
    "file: item+\nitem: top ';' | top ':' ';' '{' file '}' ['!' ';']",
    "file: (top+ ';' | '!' top ';' '{' file '}' | '!' top ';' '{' (top ';')+ '}')*",
]

# Random grammars are full of slips.
pytestmark = pytest.mark.filterwarnings("ignore::trail.GrammarWarning")


@pytest.fixture(autouse=True)
def no_cache(monkeypatch):
    monkeypatch.setenv("TRAIL_NO_CACHE", "1")


def nested(node):
    return node.text if node.is_token else tuple(map(nested, node))


@pytest.mark.parametrize("prefer", ["spans", "written"])
@pytest.mark.parametrize("engine", ["auto", "earley"])
def test_precedence_gives_yaccs_reading(engine, prefer):
    refused = accepted = 0
    for number in range(12):
        random = Random(f"{engine}.{prefer}.{number}")
        roles = {
            each: random.choice(["binary", *FORMS]) for each in "+-*/^"[: random.randint(2, 5)]
        }
        kinds = random.choices(["left", "right", "nonassoc"], k=3)
        levels = {each: (level := random.randrange(3), kinds[level]) for each in roles}
        lines = [f"e: {' | '.join(FORMS[r].format(o) for o, r in roles.items())} | '(' e ')' | 'n'"]
        for level in sorted(set(levels.values())):
            lines.append(f"%{level[1]} {' '.join(repr(o) for o in roles if levels[o] == level)}")
        parser = trail.compile("\n".join(lines), engine=engine, prefer=prefer)
        for text in (draw_text(random, parser.grammar) for _ in range(12)):
            wanted = yacc_reading(text, levels, roles) if not set(text) & set("ab ") else None
            try:
                found = nested(parser.parse(text))
            except trail.ParseError:
                found = None
            assert found == wanted, "\n".join([text, *lines])
            refused, accepted = refused + (not found), accepted + bool(found)
    assert refused > 10 and accepted > 50


def laid_out(random, explicit):
    """A text whose layout is that of the signs; now and then a line is moved."""
    text, widths, depth = "", [0], 0
    for sign in explicit:
        if sign == "{":
            widths.append(widths[-1] + random.randint(1, 3))
        elif sign == "}":
            widths = widths[:-1] or [0]
        elif sign == ";":
            text += random.choice(["\n", "\n", "\r\n", " # note\n", "\n\n", "\n   # note\n"])
        else:
            if not text or text.endswith("\n"):
                text += " " * (widths[-1] + (random.random() < 0.05))
            depth += (sign == "(") - (sign == ")")
            text += sign + random.choice(["", " ", *["\n "] * (depth > 0)])
    return text


def outline(kind, children):
    return LAYOUT.get(kind, kind), children


def of_reference(tree):
    return outline(tree.kind, [of_reference(each) for each in tree.children or ()])


def of_node(node):
    return outline(node.kind, [of_node(each) for each in node])


@pytest.mark.parametrize("engine", ["auto", "earley"])
def test_layout_is_as_if_its_tokens_were_written(engine):
    refused = accepted = 0
    for number in range(15):
        random = Random(f"{engine}.{number}")
        inner = draw_habits(random)
        rules = [replace(each, weight=0) for each in inner.definitions]
        inner = write_grammar(trail.Grammar([each for each in rules if each.name != "A"]))
        if re.search(r"\bA\b|'\['", inner):
            continue
        source = f"{random.choice(BLOCKS)}\n{inner}"
        explicit = read_grammar(source)
        for sign, name in LAYOUT.items():
            source = source.replace(sign, name)
        parser = trail.compile(
            f"{source}\n%ignore ' ' | /#[^\\r\\n]*/\n%layout end=()", engine=engine
        )
        for _ in range(8):
            text = laid_out(random, draw_text(random, explicit))
            with contextlib.suppress(TooTangled):
                signs = with_explicit_layout(text)
                readings = signs is not None and Readings(Meaning(explicit), signs)
                wanted = of_reference(readings.tree()) if readings and readings.accepted else None
                try:
                    found = of_node(parser.parse(text))
                except trail.ParseError:
                    found = None
                assert found == wanted, f"{text!r}\n{source}"
                refused, accepted = refused + (not found), accepted + bool(found)
    assert refused > 3 and accepted > 20

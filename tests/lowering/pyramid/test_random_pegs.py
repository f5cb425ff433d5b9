"""Random PEGs, optimised or not, agree with the textbook matcher."""

import itertools
import os
import random

import pytest

import trail
from trail.grammar.expressions import (
    Chars,
    Choice,
    Hidden,
    Isolated,
    Literal,
    Lookahead,
    Ordered,
    Ref,
    Repeat,
    Required,
    Sequence,
)
from trail.grammar.model import Grammar, Rule, Terminal
from trail.lowering.passes import lower
from trail.notations import write_grammar

SEEDS = int(os.environ.get("TRAIL_GRAMMARS", "120")) // 3
LEAVES = [*map(Literal, ["a", "a", "b", "b", "c", "ab", "aa"]), Chars(((97, 99),))]
SHORT = ["".join(each) for size in range(4) for each in itertools.product("abc", repeat=size)]


class Committed(Exception):
    pass


def peg(form, text, at, rules):
    """The end of the match and the trees that it leaves, or None."""
    match form:
        case Literal() | Chars():
            at = len(text) - len(text[at:].lstrip(" "))
            words = [form.text] if isinstance(form, Literal) else "abc"
            return next(((at + len(w), [w]) for w in words if text.startswith(w, at)), None)
        case Ref(name):
            found = peg(rules[name], text, at, rules)
            return found and (found[0], [(name, *found[1])])
        case Ordered(items):
            return next(filter(None, (peg(item, text, at, rules) for item in items)), None)
        case Lookahead(item, negated):
            return (at, []) if bool(peg(item, text, at, rules)) != negated else None
        case Sequence() | Repeat():
            row = isinstance(form, Sequence)
            items = form.items if row else [form.item] * (form.most or len(text) + 1)
            trees, count = [], 0
            while count < len(items) and (found := peg(items[count], text, at, rules)):
                at, trees, count = found[0], trees + found[1], count + 1
            return (at, trees) if count >= (len(items) if row else form.least) else None
    found = peg(form.item, text, at, rules)
    if not found and isinstance(form, Required):
        raise Committed
    return found and (found[0], [] if isinstance(form, Hidden) else found[1])


def ends(form, text, at, rules):
    """Where a match can end, when plain choices and repeats are mixed with the others."""

    def after(item, starts):
        return {end for start in starts for end in ends(item, text, start, rules)}

    match form:
        case Literal() | Chars():
            return {found[0]} if (found := peg(form, text, at, rules)) else set()
        case Ref(name):
            return after(rules[name], {at})
        case Choice(items):
            return {end for item in items for end in after(item, {at})}
        case Ordered(items):
            return next(filter(None, (after(Isolated(item), {at}) for item in items)), set())
        case Isolated(item):
            return set(sorted(after(item, {at}))[-1:])
        case Lookahead(item, negated):
            return {at} if bool(after(item, {at})) != negated else set()
        case Hidden(item):
            return after(item, {at})
        case Repeat(item, least, most, greedy):
            reached = [{at}]
            while reached[-1] and len(reached) <= (most or len(text) + least):
                reached.append(after(Isolated(item) if greedy else item, reached[-1]))
            found = set().union(*reached[least:])
            return set(sorted(found)[-1:]) if greedy else found
    starts = {at}
    for item in form.items:
        starts = after(item, starts)
    return starts


def draw_form(draw, depth, names, extras):
    def part(extras=extras):
        return draw_form(draw, depth - 1, names, extras)

    kinds = ["leaf", "row", "row", "row", "ordered", "ordered", "greedy", "greedy", "look", *extras]
    match draw.choice(kinds) if depth else "leaf":
        case "leaf":
            return draw.choice([*LEAVES, *map(Ref, names)])
        case "row":
            return Sequence(tuple(part() for _ in range(draw.randint(2, 3))))
        case "ordered" | "choice" as kind:
            form = Ordered if kind == "ordered" else Choice
            return form(tuple(part() for _ in range(draw.randint(2, 3))))
        case "greedy" | "repeat" as kind:
            counts = draw.choice(
                [(0, None), (0, None), (1, None), (0, 1), (0, 1), (2, 3), (2, None)]
            )
            return Repeat(part(), *counts, kind == "greedy")
        case "look":
            operand = part([each for each in extras if each is not Required])
            return Sequence((Lookahead(operand, draw.random() < 0.7), part()))
        case wrapper:
            return wrapper(part())


def draw_parser(draw, extras, build, recursive=True):
    """Draws until the grammar has a meaning: no left recursion, no endless repeat."""
    while True:
        names = ["s", "t", "u"][: draw.randint(1, 3) if recursive else 1]
        rules = {
            name: draw_form(draw, draw.randint(1, 3), names * recursive, extras) for name in names
        }
        try:
            lower(Grammar(tuple(Rule(n, Isolated(b)) for n, b in rules.items())), trail.Limits())
        except trail.GrammarError:
            continue
        return rules, trail.Parser(build(rules))


def texts(draw):
    return SHORT + ["".join(draw.choices("aabbc", k=draw.randint(4, 7))) for _ in range(25)]


def as_rules(rules, **directives):
    return Grammar(tuple(map(Rule, rules, rules.values())), keyword_guard=False, **directives)


def shape(node):
    return node.text if node.is_token else (node.kind, *map(shape, node.children))


def outcome(parser, text):
    try:
        return shape(parser.parse(text))
    except trail.ParseError:
        return None


@pytest.mark.parametrize("style", ["plain", "spaced", "hidden", "committing"])
def test_verdicts_and_trees(style):
    extras = {"hidden": [Hidden] * 4, "committing": [Required, Required, Hidden]}.get(style, [])
    ignore = (Literal(" "),) if style == "spaced" else ()
    accepted = 0
    for seed in range(SEEDS):
        draw = random.Random(seed)
        rules, parser = draw_parser(draw, extras, lambda rules: as_rules(rules, ignore=ignore))
        for text in texts(draw):
            if ignore:
                text = "".join(each + " " * draw.choice([0, 0, 1, 2]) for each in ["", *text])
            try:
                found = peg(Ref("s"), text, 0, rules)
            except Committed:
                found = None
            wanted = found[1][0] if found and not text[found[0] :].strip() else None
            assert outcome(parser, text) == wanted, (seed, text, write_grammar(parser.grammar))
            if wanted:
                accepted += 1
                assert parser.parse_all(text).count() == 1, (seed, text)
    assert accepted > SEEDS


def test_forms_among_plain_choices_and_repeats():
    for seed in range(SEEDS):
        draw = random.Random(seed)
        rules, parser = draw_parser(draw, ["choice", "repeat", Isolated, Hidden] * 2, as_rules)
        for text in texts(draw):
            wanted = len(text) in ends(Ref("s"), text, 0, rules)
            assert bool(outcome(parser, text)) == wanted, (
                seed,
                text,
                write_grammar(parser.grammar),
            )


def test_a_terminal_takes_its_longest_match():
    def as_terminals(rules):
        rest = Repeat(Chars(((97, 99),)))
        start = Rule("start", Sequence((Ref("s"), rest)))
        return Grammar((start, *map(Terminal, rules, rules.values())), keyword_guard=False)

    for seed in range(SEEDS):
        draw = random.Random(seed)
        rules, parser = draw_parser(draw, ["choice", "repeat", Isolated], as_terminals, False)
        for text in texts(draw):
            wanted = max(ends(Ref("s"), text, 0, rules), default=None)
            found = outcome(parser, text)
            assert (found and len(found[1])) == wanted, (seed, text, write_grammar(parser.grammar))

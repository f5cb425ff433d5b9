"""The grammar of a stream: records of one rule, with what the start rule has between them."""

from __future__ import annotations

from dataclasses import replace

from trail.grammar.analysis import can_be_empty, flattened, names_in, reachable, sequence, solve
from trail.grammar.expressions import (
    Choice,
    Expression,
    Hidden,
    Labelled,
    Ref,
    Repeat,
    rewrite,
    walk,
)
from trail.grammar.model import Grammar, Rule
from trail.tree.windows import LAST_UNIT, ROOT, UNIT


def list_grammar(grammar: Grammar, name: str, lead: Expression | None = None) -> Grammar:
    """`lead` may come before the first record."""
    rule, record = grammar.rules[name], Ref(name)
    unit = _unit(grammar, record)
    body: Expression = Repeat(Ref(UNIT))
    rules = [Rule(UNIT, unit)]
    if unit != record and not isinstance(unit, Choice):
        body = sequence([body, Repeat(Ref(LAST_UNIT), 0, 1)])
        rules.append(Rule(LAST_UNIT, record))
    if lead is not None:
        body = sequence([Hidden(lead), body])
    rules.append(Rule(ROOT, body, visible=False))  # so even an abandoned trace is given this root
    added = (replace(each, language=rule.language) for each in rules)
    return replace(grammar, definitions=(*grammar.definitions, *added), start=ROOT)


def leading_space(grammar: Grammar, name: str) -> Expression | None:
    """The `ws` of `ws record*`, or the `NL*` of `NL* record*`: what the start rule may begin with,
    if it is one symbol that a record has use for too. A header is not, and could pass for a record.
    """
    start = grammar.rules[grammar.start or next(iter(grammar.rules))]
    lead, *rest = flattened(start.body) or [start.body]
    bodies = {key: rule.body for key, rule in grammar.rules.items()}
    graph = {key: names_in(body) for key, body in bodies.items()}
    names = names_in(lead)
    if not rest or start.name == name or len(names) > 1 or name in reachable(graph, names):
        return None
    shared = reachable(graph, [name, *names_in(_unit(grammar, Ref(name)))])
    is_shared = all(each in shared for each in names)
    return lead if is_shared and can_be_empty(lead, solve(bodies, can_be_empty)) else None


def _unit(grammar: Grammar, record: Ref) -> Expression:
    """From `(record NL)*`, `(NL record)*` or `(record | NL)*` in the start rule, if any."""

    def unlabelled(part: Expression) -> Expression:
        return part.item if isinstance(part, Labelled) else part

    start = grammar.rules[grammar.start or next(iter(grammar.rules))]
    for repeat in walk(rewrite(start.body, unlabelled)):
        if not (isinstance(repeat, Repeat) and repeat.most is None and start.name != record.name):
            continue
        item = repeat.item
        parts = item.items if isinstance(item, Choice) else flattened(item)
        others = [Hidden(part) for part in parts if part != record]
        named = {name for part in others for name in names_in(part)}
        if others and len(others) == len(parts) - 1 and named.isdisjoint(grammar.rules):
            return (
                Choice((record, *others))
                if isinstance(item, Choice)
                else sequence([record, *others])
            )
    return record

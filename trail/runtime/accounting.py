"""Where the time of a parse goes, in the grammar's own names, and what would save it.

The text is parsed twice, from empty tables and then with those that this has built. The difference
is the building; the second parse gives all the other costs.
"""

from __future__ import annotations

from collections import Counter
from copy import copy
from functools import partial
from types import SimpleNamespace
from typing import Any, NamedTuple

from trail.errors import ParseError
from trail.lowering.core import CoreTerminal
from trail.runtime import meter as cause
from trail.runtime.entrance import Entrance
from trail.runtime.errors.report import parse_error
from trail.runtime.meter import Meter
from trail.runtime.parser import Parser
from trail.runtime.session import Session
from trail.support.bits import members
from trail.support.memo import Memo
from trail.tables.tables import Tables

MACHINE = "PEG machine"
_MOST_NAMES = 3
_MOST_SHOWN = 8  # characters


class Cost(NamedTuple):
    what: str
    seconds: float
    times: int = 0  # if it is paid again and again
    names: tuple[str, ...] = ()  # of the rules, terminals or functions to blame
    advice: str = ""


class Account(NamedTuple):
    engine: str
    tokens: int  # in the tree
    costs: list[Cost]  # the dearest first
    error: ParseError | None  # then the costs are those of finding it


def account_for(parser: Parser, source: str, filename: str) -> Account:
    meter = Meter()
    metered, tables = _metered(parser, meter)
    _parse(metered, tables, source, filename, meter)
    cold = sum(meter.seconds.values())
    meter.seconds.clear()
    meter.counts.clear()
    session, engine, tokens = _parse(metered, tables, source, filename, meter)

    merged: dict[Cost, Cost] = {}
    for (kind, subject), seconds in meter.seconds.items():
        blamed = _blame(session, kind, subject)
        known = merged.get(blamed, blamed)
        times = meter.counts[kind, subject] * (kind != cause.STAGE)
        merged[blamed] = known._replace(seconds=known.seconds + seconds, times=known.times + times)
    building = max(cold - sum(meter.seconds.values()), 0)
    advice = "paid once: later runs take the tables from the cache"
    costs = [*merged.values(), Cost("building tables", building, 0, _largest(tables), advice)]
    costs.sort(key=lambda cost: -cost.seconds)
    return Account(engine, tokens or 0, costs, parse_error(session) if tokens is None else None)


def _metered(parser: Parser, meter: Meter) -> tuple[Entrance, Tables]:
    """A way into the parser and empty tables for it, whose functions and patterns are timed."""
    entrance, timed = parser._entrance(None), partial(meter.timed, cause.FUNCTION)
    selector, postlex = entrance.options.selector, entrance.options.postlex
    options = entrance.options._replace(
        functions={name: timed(name, each) for name, each in entrance.options.functions.items()},
        predicates={name: timed(name, each) for name, each in entrance.options.predicates.items()},
        selector=selector and timed("selector=", selector),
        postlex=postlex and timed("postlex=", lambda each: [*postlex(each)]),
    )

    tables = copy(parser._tables)
    lexicon, tables.lexicon = tables.lexicon, copy(tables.lexicon)

    def pattern(terminal: int) -> SimpleNamespace:
        own = lexicon.patterns[terminal]
        match = meter.timed(cause.REGEX, terminal, own.match)
        return SimpleNamespace(match=match, fullmatch=own.fullmatch)

    vars(tables.lexicon)["patterns"] = Memo(pattern)
    return entrance.with_options(options), tables.blank()


def _parse(
    entrance: Entrance, tables: Tables, source: str, filename: str, meter: Meter
) -> tuple[Session, str, int | None]:
    """With the engine and the number of tokens, which is None after a syntax error."""
    only_earley = entrance.only_earley
    meter.start()
    session = entrance.session(source, filename, tables=tables)
    session.meter = meter
    if tables.classic_dfa or entrance.options.postlex:
        meter.stop((cause.STAGE, "lexer"))
        meter.start()
    by_machine = session.parse_as_peg()
    is_sentence = session.parse(only_earley, True) if by_machine is None else by_machine
    engine = MACHINE if by_machine is not None else "Earley" if only_earley else "trace parser"
    meter.stop((cause.STAGE, engine))
    if not is_sentence:
        return session, engine, None
    tree = meter.timed(cause.STAGE, "building the tree", session.tree)(session.trace)
    return session, engine, sum(1 for _ in tree.tokens())


def _largest(tables: Tables) -> tuple[str, ...]:
    """The rules that take part in the most states."""
    counts = Counter(
        name
        for state in tables.steps.states.values()
        for name in tables.labels.rule_names(thread[-1] for thread in state.selection.threads)
    )
    return tuple(name for name, _ in counts.most_common(_MOST_NAMES))


def _blame(session: Session, kind: str, subject: Any) -> Cost:
    """A cost that is yet to be given its time."""
    tables = session.tables
    if kind == cause.STAGE:
        return Cost(subject, 0)
    if kind == cause.FUNCTION:
        advice = "every token passes through Python; %priority and %layout do not"
        if not subject.endswith("="):
            advice = "it is called wherever it is expected; a pattern is not"
        return Cost("Python function", 0, 0, (subject,), advice)
    if kind == cause.REGEX:
        advice = "do without its back-reference, atomic group or long lookaround"
        if "(?!" in getattr(tables.labels.terminals[subject].matcher, "source", ""):
            advice += "; to rule out keywords, use %reserved"
        return Cost("regex", 0, 0, (tables.labels.name(subject),), advice)
    if kind == cause.CONFLICT:
        conflict = tables.steps.conflicts[subject]
        advice = f"{conflict.reason}; declare precedence, or make the alternatives differ sooner"
        return Cost("fallback", 0, 0, tables.labels.rule_names(conflict.labels), advice)

    terminals = [subject] if kind == cause.SUB_PARSE else subject
    if parsed := [each for each in terminals if each in tables.lexicon.sub_parsed]:
        return _sub_parse(session, parsed[0])
    names = tuple(dict.fromkeys(map(tables.labels.name, terminals)))
    if len(terminals) > 1:
        advice = "they match at one place; say which wins, with %priority, %reserved or %tight"
    elif session.scanner.selector:
        advice = "with selector=, no token is left to the automaton"
    elif miss := session.scanner.matcher.first_miss:
        running = tables.lexicon.fronts.running(tables.matches.keys[miss[1]])
        failed = members(running & tables.corners.all_terminals)
        names = tuple(_name(tables.labels.terminals[each]) for each in failed)
        line = session.scanner.matcher.place(miss[0]).line
        shown = session.scanner.text[miss[0] : miss[0] + _MOST_SHOWN]
        advice = f"one begins at {shown!r} on line {line} and never ends, which slows all it covers"
    else:
        advice = "it can be empty, or a longer token begins as it does and then fails"
    return Cost("fallback" if kind == cause.CHOICE else "scanner", 0, 0, names, advice)


def _sub_parse(session: Session, number: int) -> Cost:
    terminal, peg = session.scanner.terminals[number], session.tables.core.peg
    if not terminal.synthetic:
        advice = (
            "it nests, keeps children, or has PEG forms that no pattern can stand for; "
            "if it need not, write it as one pattern"
        )
    elif session.peg and session.peg.doubts:
        position, rule = session.peg.doubts[0]
        line = session.scanner.matcher.place(position).line
        advice = f"on line {line}, a token of {rule} can start in ignored text; make it %tight"
    elif peg and peg.obstacles:
        reasons = [f"{rule} {reason}" for rule, reason in peg.obstacles.items()][:_MOST_NAMES]
        advice = f"{'; '.join(reasons)}. A PEG with only || and *+ needs no sub-parses"
    else:
        advice = "the PEG machine is off with embedded languages, selector=, postlex= or engine="
    return Cost("sub-parses", 0, 0, (_name(terminal),), advice)


def _name(terminal: CoreTerminal) -> str:
    """An `%ignore` of several things has the kind of the first."""
    is_unnamed = terminal.ignored and not terminal.kind.isidentifier()
    return f"%ignore {terminal.kind} ..." if is_unnamed else terminal.kind

"""What an inspector finds out about a grammar or a parse, as a report for the grammar's writer."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby

from trail.display import label_tables
from trail.display.terminal import Line, counted, quoted
from trail.errors import Place
from trail.excerpt import excerpt, printable
from trail.grammar.model import Grammar
from trail.runtime.inspection import Inspector, Overlap, Profile, TraceStep
from trail.tables.analysis.conflicts import Need

_LARGEST_WHOLE_TABLE = 60  # labels; a larger grammar's tables are shown a rule at a time
_MOST_NAMES = 8
_MOST_SETTLED = 30
_MOST_SPOTS = 5


def grammar_report(inspector: Inspector, grammar: Grammar, rule: str | None) -> Iterator[Line]:
    """The tables and conflicts of one rule; or of all, and then the faults of the whole grammar."""
    rules = list(grammar.rules) if rule is None else [rule]
    table = {label: after for name in rules for label, after in inspector.table(name).items()}
    shows_tables = rule is not None or len(table) <= _LARGEST_WHOLE_TABLE
    yield _heading("Before expansion", label_tables.table_size(table))
    if shows_tables:
        yield from label_tables.table_lines(table)
    yield []
    if rule is not None and not inspector.complete and not _parser_needs(inspector, rule):
        inspector = inspector.starting_at(rule)  # the search may never have got there
        yield [(f"The grammar is large, so this is as with --start {printable(rule)}.", "note")]
        yield []
    expanded = inspector.expanded(rule)
    at_least = "" if inspector.complete else "at least "
    yield _heading("After expansion", at_least + label_tables.expanded_size(expanded))
    if shows_tables:
        yield from label_tables.expanded_lines(expanded)
    else:
        yield [("  Name a rule to see its tables.", "note")]
    yield []
    yield from _settled(inspector, rule)
    yield from _needs(inspector, rule)
    if rule is None:
        yield from _section("Unused", [[(printable(name), "rule")] for name in inspector.unused()])
        yield from _section("Overlapping terminals", list(_overlaps(inspector.overlaps())))
        comment_like = [_comment_like(each) for each in inspector.comment_like()]
        yield from _section("Terminals that can begin like a comment", comment_like)


def _heading(title: str, summary: str) -> Line:
    return [(f"{title}:", "heading"), (f" {summary}".rstrip(), "plain")]


def _section(title: str, entries: list[Line]) -> Iterator[Line]:
    yield []
    yield _heading(title, "" if entries else "none")
    for entry in entries:
        yield [("  ", "plain"), *entry]


def _names(names: Sequence[str]) -> str:
    more = f" and {len(names) - _MOST_NAMES:,} more" if len(names) > _MOST_NAMES + 1 else ""
    return printable(", ".join(names[:_MOST_NAMES] if more else names)) + more


def _parser_needs(inspector: Inspector, rule: str | None) -> list[Need]:
    """Without those that only show an earlier one again, beside one more rule."""
    kept: list[Need] = []
    for need in inspector.needs():
        repeats = any(old.reason == need.reason and {*old.rules} <= {*need.rules} for old in kept)
        if not need.terminals and not repeats and rule in (None, *need.rules):
            kept.append(need)
    return kept


def _lexer_needs(inspector: Inspector, rule: str | None) -> list[Need]:
    """A terminal that clashes with many others in one way, as a name does with keywords, has only
    one entry. The terminals are moved into the reason."""
    needs = [each for each in inspector.needs() if each.terminals and rule in (None, *each.rules)]
    counts = Counter((name, each.reason) for each in needs for name in each.terminals)
    groups: dict[tuple[str, str], list[Need]] = {}
    for need in needs:
        commonest = max(((name, need.reason) for name in need.terminals), key=counts.__getitem__)
        groups.setdefault(commonest, []).append(need)
    merged = []
    for (name, reason), group in groups.items():
        rivals = [*dict.fromkeys(t for each in group for t in each.terminals if t != name)]
        names = f"{name} and {_names(rivals)}" if rivals else name
        merged.append(group[0]._replace(reason=f"{names} {reason}"))
    return merged


def _settled(inspector: Inspector, rule: str | None) -> Iterator[Line]:
    settled = [each for each in inspector.settled() if rule in (None, *each.rules)]
    if settled:
        yield _heading("Ambiguous, and settled in the tables", counted(len(settled), "place"))
        for rules, _, how, example in settled[:_MOST_SETTLED]:
            said = f": the text has two readings; {printable(how)}"
            yield [(f"  {_names(rules) or 'the start'}", "rule"), (said, "plain")]
            yield [("      shortest input: ", "note"), (quoted(example, None), "text")]
        if len(settled) > _MOST_SETTLED:
            yield [("  Name a rule to see the others.", "note")]
        yield []


def _needs(inspector: Inspector, rule: str | None) -> Iterator[Line]:
    needs = _parser_needs(inspector, rule) + _lexer_needs(inspector, rule)
    verdict = "never" if inspector.complete else "none found"
    yield _heading("May need the fallback", counted(len(needs), "place") if needs else verdict)
    for rules, _, reason, example in needs:
        yield [(f"  {_names(rules) or 'the lexer'}", "rule"), (f": {printable(reason)}", "plain")]
        yield [("      shortest input: ", "note"), (quoted(example, None), "text")]
    if not inspector.complete:
        yield [("  The grammar has too many states to search them all: there may be more.", "note")]
        yield [("  Give an input to see where the fallback really runs.", "note")]


def _overlaps(overlaps: Iterable[Overlap]) -> Iterator[Line]:
    """A terminal that matches many literals, as a name does keywords, takes only one line."""
    literals: dict[str, list[str]] = {}
    for first, second, example in overlaps:
        named = [kind for kind in (first, second) if kind[0] not in "'\""]
        if len(named) == 1:
            literals.setdefault(named[0], []).append(second if first == named[0] else first)
        else:
            pair = printable(f"{first} and {second}")
            yield [(pair, "token"), (" both match ", "plain"), (quoted(example), "text")]
    for terminal, kinds in literals.items():
        yield [(printable(terminal), "token"), (" also matches ", "plain"), (_names(kinds), "text")]


def _comment_like(overlap: Overlap) -> Line:
    terminal, comment = printable(overlap.first), printable(overlap.second)
    return [
        (terminal, "token"),
        (f" and {comment} can both begin with ", "plain"),
        (quoted(overlap.example), "text"),
        (f"; it may want %tight {terminal}", "plain"),
    ]


def profile_report(profile: Profile, source: str, filename: str) -> Iterator[Line]:
    """The share of tokens on each engine, and the stretches that cost the fallback the most."""
    total, slow = profile.tokens, profile.fallback_tokens
    yield _heading(printable(filename), counted(total, "token"))
    for engine, tokens in ("trace parser", total - slow), ("fallback", slow):
        yield [
            (f"  {engine:13}{tokens:>{len(f'{total:,}')},}  {tokens / (total or 1):6.1%}", "plain")
        ]
    yield []
    stretches = profile.segments
    shown = f"{min(len(stretches), _MOST_SPOTS)} of {len(stretches):,}" if stretches else "none"
    yield _heading("Costliest spots", shown)
    for spot in stretches[:_MOST_SPOTS]:
        text = source[spot.start : spot.end]
        place = Place.at(source, spot.end - len(text.lstrip() or text), filename)
        within = f" in {_names(spot.rules)}" if spot.rules else ""
        yield [
            (f"  {printable(filename)}:{place.line}:{place.column + 1}: ", "note"),
            (f"{counted(spot.tokens, 'token')}{within}: {printable(spot.reason)}", "plain"),
        ]
        yield from ([(line, "text")] for line in excerpt(place.text, place.column).split("\n"))
    if len(stretches) > _MOST_SPOTS:
        yield from _section("Tokens by cause", list(_causes(profile)))


def _causes(profile: Profile) -> Iterator[Line]:
    ordered = sorted((spot.rules, spot.reason, spot.tokens) for spot in profile.segments)
    totals = [
        (sum(tokens for _, _, tokens in spots), *cause)
        for cause, spots in groupby(ordered, lambda spot: spot[:2])
    ]
    for tokens, rules, reason in sorted(totals, reverse=True)[:_MOST_SPOTS]:
        within = f" in {_names(rules)}" if rules else ""
        yield [(f"{tokens:,}{within}: {printable(reason)}", "plain")]


def step_line(number: int, step: TraceStep, source: str) -> Line:
    """One step of a trace: its action, the text it took, and then the stack's height and top."""
    taken = quoted(source[step.start : step.end], 20) if step.end > step.start else ""
    return [
        (f"{number:3}  ", "note"),
        (f"{step.action:9}", "warning" if step.action == "fallback" else "heading"),
        (f"{taken:12} ", "text"),
        (f"[{step.height}] ", "note"),
        (label_tables.selection_text(step.selection), "plain"),
    ]


def step_detail(number: int, step: TraceStep, source: str) -> Iterator[Line]:
    """The step, how far it has read, and what may come next."""
    yield step_line(number, step, source)
    place = Place.at(source, step.end, "")
    yield from ([(f" {line}", "text")] for line in excerpt(place.text, place.column).split("\n"))
    yield [("     next: ", "note"), (printable(" ".join(step.expected)), "token")]

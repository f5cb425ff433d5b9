"""Label tables as text, before and after expansion, in the notation of the Trail paper."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from itertools import islice

from trail.display.terminal import Line, counted
from trail.excerpt import printable

Label = tuple[str, int, str]
Selection = tuple[tuple[Label, ...], ...]
LabelTable = Mapping[Label, list[Label | None]]
ExpandedTable = Mapping[Selection, Mapping[str, Selection | str]]

_MOST_SELECTIONS = 30


def label_text(label: Label | None) -> str:
    if label is None:
        return "exit"
    symbol, index, rule = label
    return printable(f"({symbol or 'None'}, {index}, {rule})")


def dotted(thread: tuple[Label, ...]) -> str:
    """A label, after those of the calls in which it is embedded."""
    return ".".join(map(label_text, thread)) or "end of the rule"


def selection_text(selection: Selection) -> str:
    return " | ".join(map(dotted, selection))


def moves_by_target(moves: Mapping[str, Selection | str]) -> dict[Selection | str, list[str]]:
    grouped: dict[Selection | str, list[str]] = {}
    for terminal, target in moves.items():
        grouped.setdefault(target, []).append(terminal)
    return grouped


def table_size(table: LabelTable) -> str:
    transitions = sum(map(len, table.values()))
    return f"{counted(len(table), 'label')}, {counted(transitions, 'transition')}"


def expanded_size(table: ExpandedTable) -> str:
    embedding = sum(len(selection) > 1 or len(selection[0]) > 1 for selection in table)
    moves = counted(sum(map(len, table.values())), "move")
    return f"{counted(len(table), 'selection')} ({embedding:,} with embedded rules), {moves}"


def table_lines(table: LabelTable) -> Iterator[Line]:
    width = min(max(len(label_text(label)) for label in table), 40)
    for label, follow in table.items():
        yield [
            (f"  {label_text(label):{width}}", "rule" if label[1] == 0 else "plain"),
            (" → ", "guide"),
            (" ".join(map(label_text, follow)), "plain"),
        ]


def expanded_lines(table: ExpandedTable) -> Iterator[Line]:
    for selection, moves in islice(table.items(), _MOST_SELECTIONS):
        yield [(f"  {selection_text(selection)}", "rule")]
        for target, terminals in moves_by_target(moves).items():
            yield [
                (f"      {printable(' '.join(terminals))}", "token"),
                (" → ", "guide"),
                (target, "note") if isinstance(target, str) else (selection_text(target), "plain"),
            ]
    if (rest := len(table) - _MOST_SELECTIONS) > 0:
        yield [(f"  ... and {rest:,} more, which `trail diagram --expanded` draws", "note")]

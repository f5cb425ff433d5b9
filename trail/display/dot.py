"""Trees, forests and label tables in Graphviz's DOT language, a line at a time."""

from __future__ import annotations

from collections.abc import Container, Iterator, Mapping
from typing import TYPE_CHECKING

from trail.display.label_tables import dotted, moves_by_target
from trail.display.outline import rows
from trail.display.terminal import counted, quoted
from trail.excerpt import printable
from trail.tree.node import Node

if TYPE_CHECKING:
    from trail.display.label_tables import ExpandedTable, LabelTable, Selection
    from trail.tree.forest import Forest

_DEFAULTS = """\
  graph [fontname="Helvetica", nodesep=0.25, ranksep=0.35];
  node [fontname="Helvetica", fontsize=11, shape=box, style=filled, height=0.3, width=0.3];
  edge [fontname="Helvetica", fontsize=9, fontcolor="#9a6700", color="#666666", arrowsize=0.6];
"""
_RULE = 'fillcolor="#dbe9ff", color="#3b7dd8"'
_TOKEN = 'fillcolor="#e2f5e2", color="#3a9b3a", style="filled,rounded"'
_FORK = 'fillcolor="#ffe0dd", color="#cf3c2c"'
_FAINT = 'style=dashed, color="#888888", fontcolor="#888888"'
_TEXT_LENGTH = 30


def _string(*lines: str) -> str:
    """Lines as a DOT string, in which neither backslashes nor entities mean anything."""
    escapes = str.maketrans({"\\": "\\\\", '"': '\\"', "&": "&amp;"})
    return '"' + "\\n".join(printable(line).translate(escapes) for line in lines) + '"'


def _captioned(kind: str, text: str) -> str:
    shown = quoted(text, _TEXT_LENGTH)
    return _string(kind) if shown == kind else _string(kind, shown)


def tree_dot(tree: Node, depth: int | None = None) -> Iterator[str]:
    yield f"digraph tree {{\n  ordering=out;\n{_DEFAULTS}"
    parents: list[int] = []
    for number, row in enumerate(rows(tree, depth)):
        labels, node = row.chain[0]
        if node is None:
            look = f'label="None", {_FAINT}'
        elif row.hidden:
            look = f"label={_string(node.kind, '... ' + counted(row.hidden, 'node'))}, {_RULE}"
        elif node.is_token or (not row.is_open and node.text):
            look = f"label={_captioned(node.kind, node.text)}, {_TOKEN if node.is_token else _RULE}"
        else:
            look = f"label={_string(node.kind)}, {_RULE}"
        yield f"  n{number} [{look}];\n"
        del parents[row.level :]
        if parents:
            edge = f" [label={_string(' ' + labels)}]" if labels else ""
            yield f"  n{parents[-1]} -> n{number}{edge};\n"
        parents.append(number)
    yield "}\n"


def forest_dot(forest: Forest) -> Iterator[str]:
    """Each shared node once; one with several readings is red, with a numbered circle for each."""
    yield f"digraph forest {{\n  ordering=out;\n{_DEFAULTS}"
    graph = forest.graph()
    children = (child for ways in graph.values() for reading in ways for child in reading)
    numbers = {span: number for number, span in enumerate(dict.fromkeys([*graph, *children]))}
    for span, number in numbers.items():
        ways = graph.get(span, [])
        look = _FORK if len(ways) > 1 else _TOKEN if span.is_token else _RULE
        label = _captioned(span.kind, forest.source[span.start : span.end])
        yield f"  n{number} [label={label}, {look}];\n"
        for way, reading in enumerate(ways, 1):
            parent = f"n{number}"
            if len(ways) > 1:
                parent += f"_{way}"
                yield f'  {parent} [label="{way}", shape=circle, margin=0, {_FORK}];\n'
                yield f'  n{number} -> {parent} [color="#cf3c2c", arrowhead=none];\n'
            for child in reading:
                yield f"  {parent} -> n{numbers[child]};\n"
    yield "}\n"


def tables_dot(tables: Mapping[str, LabelTable], rules: Container[str]) -> Iterator[str]:
    """Each rule's NFA in a box: a state for each label, and a double border where it may end."""
    yield f"digraph tables {{\n  rankdir=LR;\n{_DEFAULTS}"
    for box, (rule, table) in reversed(list(enumerate(tables.items()))):  # dot stacks upwards
        yield f"  subgraph cluster_{box} {{\n"
        yield f'    label={_string(rule)}; labeljust=l; color="#bbbbbb";\n'
        for (symbol, index, _), follow in table.items():
            look = _FAINT if index == 0 else _RULE if symbol in rules else _TOKEN
            caption = _string("start" if index == 0 else f"{symbol or 'None'}, {index}")
            ends = ", peripheries=2" if None in follow else ""
            yield f"    n{box}_{index} [label={caption}, {look}{ends}];\n"
            for _, target, _ in filter(None, follow):
                yield f"    n{box}_{index} -> n{box}_{target};\n"
        yield "  }\n"
    yield "}\n"


def expanded_dot(table: ExpandedTable) -> Iterator[str]:
    """A state for each selection; those that the table leads to but does not hold are faint."""
    yield f"digraph expanded {{\n  rankdir=LR;\n{_DEFAULTS}"
    targets = (to for moves in table.values() for to in moves.values() if not isinstance(to, str))
    selections: list[Selection] = list(dict.fromkeys([*table, *targets]))
    numbers = {selection: number for number, selection in enumerate(selections)}
    for selection, number in numbers.items():
        look = _RULE if selection in table else _FAINT
        yield f"  n{number} [label={_string(*map(dotted, selection))}, {look}];\n"
        for target, terminals in moves_by_target(table.get(selection, {})).items():
            if not isinstance(target, str):
                yield f"  n{number} -> n{numbers[target]} [label={_string(*terminals)}];\n"
    yield "}\n"

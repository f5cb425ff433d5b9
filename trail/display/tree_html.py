"""A tree as HTML for notebooks: nested rows that open and close, with no script."""

from __future__ import annotations

from collections import Counter
from html import escape
from itertools import islice

from trail.display.outline import Row, caption, rows
from trail.tree.node import Node

_MOST_ROWS = 2000
_DEEPEST = 60  # browsers flatten elements that are nested much deeper
_OPEN_ROWS = 80  # the levels that fit in this many rows start open
# The colours read on light and on dark pages.
_STYLE = """\
.trail-tree{font:13px/1.5 ui-monospace,Menlo,Consolas,monospace;text-align:left;overflow-x:auto}
.trail-tree summary,.trail-tree .leaf{white-space:pre}
.trail-tree summary{cursor:pointer;display:list-item}
.trail-tree .leaf{padding-left:1.06em}
.trail-tree details>div{margin-left:.35em;padding-left:1em;border-left:1px solid #8885}
.trail-tree .rule{color:#3b7dd8;font-weight:600}.trail-tree .token{color:#15939b}
.trail-tree .text{color:#3a9b3a}.trail-tree .label{color:#bd7b00}
.trail-tree .guide,.trail-tree .note{color:#888}"""


def tree_html(tree: Node) -> str:
    shown = list(islice(rows(tree, _fitting_depth(tree), fold=True), _MOST_ROWS + 1))
    is_cut = len(shown) > _MOST_ROWS
    del shown[_MOST_ROWS:]
    open_levels = _levels_within(Counter(row.level for row in shown), _OPEN_ROWS)
    parts = [f'<div class="trail-tree"><style>{_STYLE}</style>']
    level = 0
    for row in shown:
        parts.append("</div></details>" * (level - row.level))
        level = row.level + row.is_open
        if row.is_open:
            state = " open" if row.level < max(open_levels - 1, 1) else ""
            parts.append(f"<details{state}><summary{_tooltip(row)}>{_spans(row)}</summary><div>")
        else:
            parts.append(f'<div class="leaf"{_tooltip(row)}>{_spans(row)}</div>')
    parts.append("</div></details>" * level)
    if is_cut:
        parts.append(f'<div class="note">... only the first {_MOST_ROWS:,} rows are shown</div>')
    # tex2jax_ignore and mathjax_ignore keep a notebook from reading $...$ as mathematics.
    return f'<div class="tex2jax_ignore mathjax_ignore">{"".join(parts)}</div></div>'


def _fitting_depth(tree: Node) -> int:
    """A large tree is cut at a depth, so that its top is seen whole."""
    for depth in range(2, _DEEPEST + 1):
        sample = list(islice(rows(tree, depth, fold=True), _MOST_ROWS + 1))
        if len(sample) > _MOST_ROWS:
            return depth - 1
        if not any(row.hidden for row in sample):
            return depth
    return _DEEPEST


def _levels_within(widths: Counter[int], budget: int) -> int:
    levels = 0
    while levels in widths and widths[levels] <= budget:
        budget -= widths[levels]
        levels += 1
    return levels


def _spans(row: Row) -> str:
    return "".join(f'<span class="{role}">{escape(text)}</span>' for text, role in caption(row))


def _tooltip(row: Row) -> str:
    node = row.chain[0][1]
    return f' title="line {node.line}, column {node.column + 1}"' if node else ""

"""A grammar as one self-contained HTML page of linked syntax diagrams."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from html import escape
from typing import Any
from urllib.parse import quote

import railroad
from rich.cells import cell_len

from trail.excerpt import printable
from trail.grammar import expressions as forms
from trail.grammar.model import Definition, Grammar, Rule

_WIDEST_ROW = 800  # pixels, after which a sequence goes on below
_LONGEST_TEXT = 70
_STYLE = """\
:root{color-scheme:light dark;--ink:#24292f;--page:#fff;--soft:#667085;--link:#1f5fbf;
--rule:#dbe9ff;--token:#d8f3f4;--literal:#e2f5e2;--pattern:#fff3d6}
@media(prefers-color-scheme:dark){:root{--ink:#dfe4ea;--page:#14181d;--soft:#98a2b3;--link:#82b4ff;
--rule:#1d3557;--token:#14434a;--literal:#1e4226;--pattern:#4d3d12}}
body{margin:0;color:var(--ink);background:var(--page);font:15px/1.5 system-ui,sans-serif}
a{color:var(--link);text-decoration:none}a:hover{text-decoration:underline}
nav{position:fixed;inset:0 auto 0 0;width:14em;padding:1em;overflow:auto;
border-right:1px solid #8884}
nav a{display:block;font:13px/1.7 monospace}nav b{display:block;margin-top:1em}
main{margin-left:16em;padding:1em 2em 50vh}
@media(max-width:50em),print{nav{display:none}main{margin:0}}
section{padding:.5em;border-top:1px solid #8884;overflow-x:auto;break-inside:avoid}
section:target{background:#8881}
h2{margin:0;font:600 17px monospace}small,p{color:var(--soft);font:13px system-ui,sans-serif}
p{margin:0}svg{display:block}
path,rect{stroke:var(--ink);stroke-width:1.5}path{fill:none}
rect{fill:var(--rule)}.token>rect{fill:var(--token)}.literal>rect{fill:var(--literal)}
.pattern>rect{fill:var(--pattern)}
rect.group-box{fill:none;stroke:var(--soft);stroke-width:1;stroke-dasharray:4 3}
text{fill:var(--ink);font:14px monospace;text-anchor:middle;white-space:pre}
a text{fill:var(--link)}text.comment{fill:var(--soft);font:italic 11.5px monospace}"""


def diagram_page(grammar: Grammar, title: str, names: Sequence[str] = ()) -> str:
    """A diagram of each named definition, or of all."""
    shown = [each for each in grammar.definitions if not names or each.name in names]
    drawer = _Drawer(grammar, {each.name for each in shown})
    users: dict[str, dict[str, None]] = {}
    for each in shown:
        for part in forms.walk(each.body or forms.Sequence()):
            if isinstance(part, forms.Ref):
                users.setdefault(part.name, {})[each.name] = None
    contents = []
    for heading, wanted in ("Rules", grammar.rules), ("Terminals", grammar.terminals):
        if links := [_link(each.name) for each in shown if each.name in wanted]:
            contents += [f"<b>{heading}</b>", *links]
    sections = [
        _section(each.name, _notes(each, grammar), drawer.svg(each.body), users.get(each.name, {}))
        for each in shown
    ]
    if grammar.ignore and not names:
        ignored = drawer.svg(forms.Choice(grammar.ignore))
        sections.append(_section("%ignore", "may stand between tokens", ignored, {}))
    return (
        '<!DOCTYPE html>\n<html lang="en">\n<head>\n<meta charset="utf-8">\n'
        '<meta name="viewport" content="width=device-width">\n'
        f"<title>{_text(title)}</title>\n<style>\n{_STYLE}\n</style>\n</head>\n<body>\n"
        f"<nav>{''.join(contents)}</nav>\n<main>\n<h1>{_text(title)}</h1>\n"
        f"{''.join(sections)}</main>\n</body>\n</html>\n"
    )


def _text(text: str) -> str:
    return escape(printable(text))


def _anchor(name: str) -> str:
    return quote(printable(name), safe="")


def _link(name: str) -> str:
    return f'<a href="#{_anchor(name)}">{_text(name)}</a>'


def _section(name: str, notes: str, svg: str, users: dict[str, None]) -> str:
    used_by = f"<p>Used by {', '.join(map(_link, users))}</p>" if users else ""
    return (
        f'<section id="{_anchor(name)}"><h2>{_text(name)} <small>{notes}</small></h2>\n'
        f"{svg}{used_by}</section>\n"
    )


def _notes(definition: Definition, grammar: Grammar) -> str:
    is_rule = isinstance(definition, Rule)
    facts = {
        "start": definition.name == (grammar.start or next(iter(grammar.rules), None)),
        "no node of its own": not definition.visible,
        "no node when it has one child": isinstance(definition, Rule) and definition.collapses,
        "atomic": is_rule and definition.atomic,
        "nested": not is_rule and not definition.atomic,
        "declared: matched by a function or the layout": definition.body is None,
    }
    return ", ".join(fact for fact, holds in facts.items() if holds)


class _Drawer:
    """Expressions as railroad's items; the names in `linked` have a section on the page."""

    def __init__(self, grammar: Grammar, linked: set[str]) -> None:
        self.grammar = grammar
        self.linked = linked

    def svg(self, body: forms.Expression | None) -> str:
        if body is None:
            return ""
        pieces: list[str] = []
        railroad.Diagram(self.draw(body)).format(10).writeSvg(pieces.append)
        return "".join(pieces)

    def draw(self, expression: forms.Expression) -> Any:
        match expression:
            case forms.Literal(text, ignore_case):
                return _box(repr(text) + "i" * ignore_case, "literal")
            case forms.Chars(ranges):
                return _box(" | ".join(_ranges(ranges)), "pattern")
            case forms.Pattern(source, flags):
                return _box(f"/{source}/{flags}", "pattern")
            case forms.Ref(name):
                link = f"#{_anchor(name)}" if name in self.linked else None
                return _box(name, "rule" if name in self.grammar.rules else "token", link)
            case forms.Sequence(items) if items:
                return _wrapped([self.draw(item) for item in items])
            case forms.Choice(items) if items:
                return railroad.Choice(0, *map(self.draw, items))
            case forms.Ordered(items) if items:
                choice = railroad.Choice(0, *map(self.draw, items))
                return railroad.Group(choice, "the first that matches")
            case forms.Predicate(text):
                return railroad.Comment(printable(f"{{{text}}}?"))
            case forms.Repeat(item, least, most, lazy=True):
                return railroad.Group(_repeated(self.draw(item), least, most), "lazy")
            case forms.Repeat(item, least, most, greedy):
                repeat = _repeated(self.draw(item), least, most)
                return railroad.Group(repeat, "greedy") if greedy else repeat
            case forms.Alternative(item, alias) if alias:
                return railroad.Sequence(self.draw(item), railroad.Comment(printable(f"→ {alias}")))
            case forms.Alternative(item) | forms.Hidden(item):
                return self.draw(item)
            case forms.Labelled(item, label):
                return railroad.Group(self.draw(item), printable(label))
            case forms.Lookahead(item, negated):
                return railroad.Group(self.draw(item), "not before" if negated else "only before")
            case forms.Isolated(item):
                return railroad.Group(self.draw(item), "longest match")
            case forms.Required(item):
                return railroad.Group(self.draw(item), "required")
        return railroad.Skip()


def _box(text: str, role: str, link: str | None = None) -> Any:
    text = printable(text)
    is_long = len(text) > _LONGEST_TEXT
    shown = text[: _LONGEST_TEXT - 3] + "..." if is_long else text
    shape = railroad.NonTerminal if role == "rule" else railroad.Terminal
    box = shape(shown, title=text if is_long else None, cls=role)
    box.width += (cell_len(shown) - len(shown)) * railroad.CHAR_WIDTH
    if link is not None:  # railroad's own `href` draws the text twice
        box.name, box.attrs["href"] = "a", link
    return box


def _ranges(ranges: tuple[tuple[int, int], ...]) -> Iterator[str]:
    for low, high in ranges:
        yield repr(chr(low)) if low == high else f"{chr(low)!r}..{chr(high)!r}"


def _wrapped(items: list[Any]) -> Any:
    rows: list[list[Any]] = [[]]
    for item in items:
        if rows[-1] and sum(each.width + 20 for each in [*rows[-1], item]) > _WIDEST_ROW:
            rows.append([])
        rows[-1].append(item)
    sequences = [railroad.Sequence(*row) for row in rows]
    return sequences[0] if len(sequences) == 1 else railroad.Stack(*sequences)


def _repeated(item: Any, least: int, most: int | None) -> Any:
    if most == 0:
        return railroad.Skip()
    if most is None:
        item = railroad.OneOrMore(item, railroad.Comment(f"{least}+ times") if least > 1 else None)
    elif most > 1:
        times = f"{most} times" if least == most else f"{max(least, 1)} to {most} times"
        item = railroad.OneOrMore(item, railroad.Comment(times))
    return item if least else railroad.Optional(item)

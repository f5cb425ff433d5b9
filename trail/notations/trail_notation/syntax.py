"""The grammar of Trail's notation, as data. grammars/trail.g is the same grammar as text.

Under `longest` lexing one token decides every step. A line break and the blank lines after it
match both NEWLINE and the ignored BREAK. BREAK also takes indentation, so it wins before an
indented line; otherwise they tie, and NEWLINE wins wherever a statement can end.
"""

from __future__ import annotations

from trail.grammar.expressions import Choice, Expression, Literal, Pattern, Ref, Repeat, Sequence
from trail.grammar.model import Grammar, Rule, Terminal

DIRECTIVES = {
    "names": (
        *("start", "declare", "lexing", "prefer", "encoding", "keyword_guard", "language"),
        *("atomic", "nested", "visible", "auxiliary", "rule", "terminal"),
        *("fragment", "operators", "no_comment_guard"),
    ),
    "symbols": ("tight", "left", "right", "nonassoc"),
    "other": (
        "ignore",
        "priority",
        "reserved",
        "weight",
        "describe",
        "layout",
        "extend",
        "import",
        "mode",
        "after",
    ),
}

# Most of Unicode, less the spaces and punctuation that word processors slip in. The reader then
# holds each name to Python's rules; `\w` here would cost every start a table of all letters.
_LETTER = r"[A-Za-z_\xaa-\u1fff\u2070-\u2fff\u3001-\ufefe\uff00-\U0010ffff]"
_BACKQUOTED = r"`([^`\\\n]|\\.)*`"
SLASHED = r"\/([^\/\\\[\n]|\\.|\[([^\]\\\n]|\\.)*\])+\/"


def _one(item: Expression | str) -> Expression:
    """A string is a literal if it is in quotes, and otherwise a name."""
    if isinstance(item, Expression):
        return item
    return Literal(item[1:-1]) if item.startswith("'") else Ref(item)


def _all(*items: Expression | str) -> Expression:
    parts = tuple(map(_one, items))
    return parts[0] if len(parts) == 1 else Sequence(parts)


def _any(*items: Expression | str) -> Expression:
    return Choice(tuple(map(_one, items)))


def _maybe(*items: Expression | str) -> Expression:
    return Repeat(_all(*items), 0, 1)


def _many(*items: Expression | str) -> Expression:
    return Repeat(_all(*items), 0)


def _some(*items: Expression | str) -> Expression:
    return Repeat(_all(*items), 1)


def _rule(name: str, *items: Expression | str) -> Rule:
    visible, collapses = not name.startswith("_"), name.startswith("?")
    return Rule(name.lstrip("?"), _all(*items), visible=visible, collapses=collapses)


def _keywords(group: str) -> Expression:
    return Choice(tuple(map(Literal, DIRECTIVES[group])))


_STATEMENTS = (
    _rule("grammar", _maybe("_statement"), _many("NEWLINE", _maybe("_statement"))),
    _rule("_statement", _any("definition", "directive")),
    _rule("definition", _maybe("'?'"), "NAME", "':'", "choice"),
    _rule(
        "directive",
        "'%'",
        _any(
            _all(_keywords("names"), _many("NAME")),
            _all(_keywords("symbols"), "symbols"),
            _all("'ignore'", "choice"),
            _all("'priority'", "symbols", _any("'<'", "'<.'"), "symbols"),
            _all("'reserved'", "NAME", "':'", _some(_any("literal", "pattern"))),
            _all("'mode'", "NAME", "':'", _some("NAME")),
            _all("'after'", "NAME", "':'", _some("command")),
            _all("'weight'", "NAME", "INTEGER"),
            _all("'describe'", "NAME", "STRING"),
            _all("'layout'", _many("setting")),
            _all("'extend'", "STRING"),
            _all("'import'", "STRING", "'('", _some("imported"), "')'"),
        ),
    ),
    _rule("symbols", _some("_symbol")),
    _rule("_symbol", _any("reference", "literal")),
    _rule("command", "NAME", _maybe("'('", "NAME", "')'")),
    _rule("setting", "LABEL", _any("_value", _all("'('", _many("_value"), "')'"))),
    _rule("_value", _any("NAME", "STRING", "INTEGER")),
    _rule("imported", "NAME", _maybe("'->'", "NAME"), _maybe("','")),
)

_EXPRESSIONS = (
    _rule("?choice", "ordered", _many("'|'", "ordered")),
    _rule("?ordered", "alternative", _many("'||'", "alternative")),
    _rule("?alternative", "sequence", _many("_marking")),
    _rule("_marking", _any(_all("'->'", "NAME"), _all("'%prec'", "_symbol"), "'%right'")),
    _rule("?sequence", _some("labelled")),
    _rule("?labelled", _many("LABEL"), "lookahead"),
    _rule("?lookahead", _many(_any("'&'", "'!'")), "repeat"),
    _rule("?repeat", "_atom", _many("QUANTIFIER")),
    _rule(
        "_atom",
        _any("reference", "literal", "pattern", "group", "wrapped", "chars", "predicate", "mark"),
    ),
    _rule("reference", "NAME"),
    _rule("literal", "STRING", _maybe(_any("CASELESS", _all("'..'", "STRING")))),
    _rule(
        "pattern",
        _any(
            _all("PATTERN", _maybe("FLAGS")),
            "LONG_PATTERN",
            _all("'%pattern('", "STRING", _maybe("STRING"), "')'"),
        ),
    ),
    _rule("group", "'('", _maybe("choice"), "')'"),
    _rule(
        "wrapped",
        _any(
            _all("'['", "choice", "']'"),
            _all("'<'", "choice", "'>'"),
            _all(_any("'%hide('", "'%required('", "'%lazy('"), "choice", "')'"),
        ),
    ),
    _rule("chars", "'%chars('", _many("literal"), "')'"),
    _rule("predicate", "'%predicate('", "STRING", "')'"),
    _rule("mark", _any("'...'", "'%placeholder'")),
)

_TERMINALS = (
    Terminal("CASELESS", Pattern("i")),
    Terminal("FLAGS", Pattern("[imsx]+")),
    Terminal("NAME", _any(_all("LETTER", _many(_any("LETTER", "A_DIGIT"))), Pattern(_BACKQUOTED))),
    Terminal("LETTER", Pattern(_LETTER)),
    Terminal("LABEL", _all("NAME", Pattern(r"[ \t]*="))),
    Terminal("STRING", Pattern(r"'([^'\\\n]|\\.)*'|" r'"([^"\\\n]|\\.)*"')),
    Terminal("PATTERN", Pattern(SLASHED)),
    Terminal("LONG_PATTERN", Pattern(r"\/([^\/\\\n]|\\.)*\n([^\/\\]|\\.)*\/[ims]*x[ims]*")),
    Terminal("QUANTIFIER", Pattern(r"([*+?]|\{ *([0-9]+|[0-9]* *, *[0-9]*) *\})\+?")),
    Terminal("INTEGER", Pattern("-?[0-9]+")),
    Terminal("NEWLINE", Pattern(r"\n([ \t\f]*(#.*)?\n)*")),
    Terminal("BREAK", _all("NEWLINE", Pattern(r"[ \t\f]*"))),
    Terminal("SPACE", Pattern(r"[ \t\f]+")),
    Terminal("COMMENT", Pattern("#.*")),
)

NOTATION = Grammar(
    _STATEMENTS + _EXPRESSIONS + _TERMINALS,
    ignore=(Ref("BREAK"), Ref("SPACE"), Ref("COMMENT")),
    tight=(Ref("CASELESS"), Ref("FLAGS")),
    lexing="longest",
)

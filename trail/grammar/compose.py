"""Grammars made from grammars: extension, union, renaming and reshaping.

The results are not checked as a whole, since they may be fragments; making a parser does that.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import Any, TypeVar

from trail.errors import GrammarError
from trail.grammar.expressions import (
    Alternative,
    Choice,
    Expression,
    Hidden,
    Inherited,
    Literal,
    Ref,
    Sequence,
    alternatives,
    rewrite,
    walk,
)
from trail.grammar.model import Definition, Grammar, Rule
from trail.grammar.names import all_names, map_names, mentions, unknown
from trail.grammar.record import replace

_Item = TypeVar("_Item")


def extend(base: Grammar, fragment: Grammar) -> Grammar:
    """`base` with the fragment's definitions and directives, as `%extend` gives it.

    A definition takes the place of the old one of its name, for which `...` stands in it.

    A `...` with no old definition, or an argument that is no Grammar, is a GrammarError.

    >>> fragment = trail.notations.read_grammar("value: ... | 'NaN'")
    >>> trail.Parser(trail.grammar.extend(trail.load("json").grammar, fragment)).parse("[NaN]").text
    '[NaN]'
    """
    require_grammars("extend", base, fragment)
    extended = overlay(base, fragment)
    require_complete(extended)
    return extended


def replaced(fragment: Grammar) -> set[str]:
    """The names that a fragment defines afresh, with no `...` to keep an old definition.

    >>> trail.grammar.replaced(trail.notations.read_grammar("value: ... | nan\\nnan: 'NaN'"))
    {'nan'}
    """
    require_grammars("replaced", fragment)
    return {each.name for each in fragment.definitions if not inherits(each)}


def union(first: Grammar, second: Grammar, *, start: str = "start") -> Grammar:
    """A grammar with the alternatives of both, under a new rule that leads to either start.

    Definitions of one name are merged, and one that is only declared is filled. Grammars that
    have no name in common, and no layout, each keep their own ignored text and priorities.

    The new rule is called `start`, with a number if that is taken. A name that is a rule in one of
    `first` and `second`, and a terminal in the other, is a GrammarError.

    >>> yes, no = (trail.compile(text).grammar for text in ("yes: 'y'", "no: 'n'"))
    >>> trail.Parser(trail.grammar.union(yes, no)).parse("n").to_list()
    ['start', ['no', ["'n'", 'n']]]
    """
    require_grammars("union", first, second)
    names = all_names(first), all_names(second)
    shared = (names[0] & by_name(second).keys()) | (names[1] & by_name(first).keys())
    taken = names[0] | names[1] | {each.name for each in first.languages + second.languages}
    if first.rules and second.rules and not (shared or first.layout or second.layout):
        first, second = _enclosed(first, taken), _enclosed(second, taken)
    definitions = by_name(first)
    for name, new in by_name(second).items():
        definitions[name] = _merged(definitions[name], new) if name in definitions else new
    starts = _unique(Ref(name) for name in (start_of(first), start_of(second)) if name is not None)
    if not starts:
        return _joined(first, second, definitions.values(), None)
    root = Rule(fresh(start, taken), _choice(starts))
    return _joined(first, second, (root, *definitions.values()), root.name)


def rename(grammar: Grammar, names: Mapping[str, str]) -> Grammar:
    """The same language, with the symbols and aliases renamed from key to value.

    A key of `names` that the `grammar` lacks, or two names made one, is a GrammarError.

    >>> grammar = trail.grammar.rename(trail.load("json").grammar, {"array": "list"})
    >>> trail.Parser(grammar).parse("[1]").kind
    'list'
    """
    require_grammars("rename", grammar)
    known = all_names(grammar)
    holders = {name: name for name in known - names.keys()}
    for old, new in names.items():
        if old not in known:
            raise unknown(f"there is no {old!r} to rename", old, known, None)
        if holders.setdefault(new, old) != old:
            raise GrammarError(f"{old!r} and {holders[new]!r} would both be called {new!r}")
    return map_names(grammar, lambda name: names.get(name, name))


def reshape(
    grammar: Grammar,
    *,
    visible: Iterable[str] = (),
    auxiliary: Iterable[str] = (),
    atomic: Iterable[str] = (),
    nested: Iterable[str] = (),
) -> Grammar:
    """The same language with other trees: each argument names the symbols to be made so.

    An auxiliary symbol has no node of its own, and an atomic one drops its children.

    `visible` undoes the first, and `nested` the second. A name that the `grammar` does not define
    is a GrammarError.

    >>> grammar = trail.grammar.reshape(trail.load("json").grammar, atomic=["array"])
    >>> trail.Parser(grammar).parse("[1, 2]").children
    []
    """
    require_grammars("reshape", grammar)
    definitions = by_name(grammar)
    for names, change in (
        (visible, {"visible": True}),
        (auxiliary, {"visible": False}),
        (atomic, {"atomic": True}),
        (nested, {"atomic": False}),
    ):
        for name in [names] if isinstance(names, str) else names:
            amend(definitions, Ref(name), **change)
    return replace(grammar, definitions=tuple(definitions.values()))


def amend(definitions: dict[str, Definition], symbol: Ref, **changes: Any) -> None:
    """Change some fields of the definition that `symbol` names."""
    if symbol.name not in definitions:
        raise unknown(f"undefined name {symbol.name!r}", symbol.name, definitions, symbol.place)
    if not all(hasattr(definitions[symbol.name], field) for field in changes):
        sorts = (
            ("rule", "terminal")
            if isinstance(definitions[symbol.name], Rule)
            else ("terminal", "rule")
        )
        raise GrammarError(
            "{!r} is a {}, and this is for a {}".format(symbol.name, *sorts), symbol.place
        )
    definitions[symbol.name] = replace(definitions[symbol.name], **changes)


def overlay(base: Grammar, fragment: Grammar) -> Grammar:
    """Like `extend`, but a `...` that `base` has no definition for is left."""
    definitions = by_name(base)
    for name, new in by_name(fragment).items():
        definitions[name] = succeed(definitions[name], new) if name in definitions else new
    start = fragment.start or start_of(base)
    return _joined(base, fragment, definitions.values(), start)


def require_grammars(function: str, *given: object) -> None:
    for each in given:
        if not isinstance(each, Grammar):
            way = (
                "trail.notations.read_grammar(text)" if isinstance(each, str) else "parser.grammar"
            )
            raise GrammarError(f"{function} takes a Grammar, not {type(each).__name__}; use {way}")


def require_complete(grammar: Grammar) -> None:
    for each in filter(inherits, grammar.definitions):
        message = f"there is no old definition of {each.name!r} for ... to stand for"
        raise unknown(message, each.name, replaced(grammar), each.place)


def succeed(old: Definition, new: Definition) -> Definition:
    """What a name means once `new` has been laid over `old`."""
    if new.language and not inherits(new) and new != old:
        if new.body is None:
            return old  # a hole in an imported grammar
        raise GrammarError(f"the imported name {new.name!r} is already defined", old.place)
    if not inherits(new) and type(new) is not type(old):
        return new
    # What the old grammar said of the name holds, unless the new definition says otherwise.
    plain = type(new)(new.name, Inherited())
    said = {
        field: getattr(new, field)
        for field in ("visible", "atomic", "weight", "description")
        if getattr(new, field) != getattr(plain, field)
    }
    if isinstance(old, Rule) and isinstance(new, Rule):
        said["collapses"] = new.collapses or (old.collapses and inherits(new))
    said["body"] = _inherited_body(old, new)
    return replace(old, place=new.place, **said)


def inherits(definition: Definition) -> bool:
    return any(isinstance(part, Inherited) for part in mentions(definition.body))


def by_name(grammar: Grammar) -> dict[str, Definition]:
    """A new dictionary of the definitions, in order."""
    definitions: dict[str, Definition] = {}
    for each in grammar.definitions:
        if (first := definitions.get(each.name)) is not None:
            where = f", first on line {first.place.line}" if first.place else ""
            raise GrammarError(f"{each.name!r} is defined twice{where}", each.place)
        definitions[each.name] = each
    return definitions


def start_of(grammar: Grammar) -> str | None:
    return grammar.start or next(iter(grammar.rules), None)


def fresh(name: str, taken: set[str]) -> str:
    """`name`, with a number after it if need be."""
    candidates = (f"{name}{number if number > 1 else ''}" for number in range(1, len(taken) + 2))
    return next(each for each in candidates if each not in taken)


def embed(grammar: Grammar, language: str) -> Grammar:
    """The grammar with its own lexical habits made those of an embedded language."""

    def tagged(items: tuple[Any, ...]) -> tuple[Any, ...]:
        return tuple(replace(each, language=each.language or language) for each in items)

    own, *others = grammar.languages
    return Grammar(
        tagged(grammar.definitions),
        start=grammar.start,
        priorities=tagged(grammar.priorities),
        reserved=grammar.reserved,
        precedence=tagged(grammar.precedence),
        layout=grammar.layout,
        encoding_cookie=grammar.encoding_cookie,
        embedded=(replace(own, name=language), *others),
        prefer=grammar.prefer,
    )


def _enclosed(grammar: Grammar, taken: set[str]) -> Grammar:
    """The grammar as an embedded language that can span a whole input."""
    start = start_of(grammar) or ""
    taken.add(name := fresh(f"whole_{start}", taken))
    if grammar.ignore:
        # The gaps around an embedded phrase are its caller's; empty tokens bring them inside.
        edge = Hidden(Literal(""))
        whole = Rule(name, Sequence((edge, Ref(start), edge)), visible=False)
        grammar = replace(grammar, definitions=(*grammar.definitions, whole), start=name)
    return embed(grammar, name)


def _inherited_body(old: Definition, new: Definition) -> Expression | None:
    if new.body is None or not inherits(new):
        return new.body
    if (body := old.body) is None:
        raise GrammarError(f"{old.name!r} is only declared, so ... stands for nothing", new.place)
    if not isinstance(old, Rule) and isinstance(body, Alternative):
        # A terminal's `->` is about all of it, and holds for what is added unless that has its own.
        renamed = new.body if isinstance(new.body, Alternative) else replace(body, item=new.body)
        inner = _inherited_body(replace(old, body=body.item), replace(new, body=renamed.item))
        return inner and replace(renamed, item=inner)
    items: list[Expression] = []
    for item in alternatives(new.body):
        if isinstance(item, Inherited):
            items += alternatives(body)
            continue
        buried = [part for part in walk(item) if isinstance(part, Inherited)]
        if buried and any(isinstance(each, Alternative) for each in alternatives(body)):
            message = f"the old {old.name!r} has -> or %prec, so ... must be a whole alternative"
            raise GrammarError(message, buried[0].place)
        items.append(rewrite(item, lambda part: body if isinstance(part, Inherited) else part))
    return _choice(items)


def _merged(old: Definition, new: Definition) -> Definition:
    if old.body is None or new.body is None:
        return old if new.body is None else new
    if type(old) is not type(new):
        message = f"{old.name!r} is a rule in one grammar and a terminal in the other: rename one"
        raise GrammarError(message, new.place)
    return replace(old, body=_choice(_unique(alternatives(old.body) + alternatives(new.body))))


def _joined(
    first: Grammar, second: Grammar, definitions: Iterable[Definition], start: str | None
) -> Grammar:
    """The directives of both; where only one can hold, the second's unless it is the default."""
    embedded = _unique(first.embedded + second.embedded)
    names = [language.name for language in embedded]
    for name in (name for name in names if names.count(name) > 1):
        raise GrammarError(f"two different embedded languages are both called {name!r}")
    moved = {(level.language, symbol) for level in second.precedence for symbol in level.symbols}
    levels = (
        replace(level, symbols=tuple(s for s in level.symbols if (level.language, s) not in moved))
        for level in first.precedence
    )
    return Grammar(
        tuple(definitions),
        start=start,
        ignore=_unique(first.ignore + second.ignore),
        tight=_unique(first.tight + second.tight),
        lexing=first.lexing if second.lexing == Grammar.lexing else second.lexing,
        keyword_guard=first.keyword_guard and second.keyword_guard,
        priorities=_unique(first.priorities + second.priorities),
        reserved=_unique(first.reserved + second.reserved),
        precedence=(*(level for level in levels if level.symbols), *second.precedence),
        layout=second.layout or first.layout,
        encoding_cookie=first.encoding_cookie or second.encoding_cookie,
        embedded=embedded,
        prefer=first.prefer if second.prefer == Grammar.prefer else second.prefer,
        left_out=_unique(first.left_out + second.left_out),
    )


def _unique(items: Iterable[_Item]) -> tuple[_Item, ...]:
    return tuple(dict.fromkeys(items))


def _choice(items: Iterable[Expression]) -> Expression:
    items = tuple(items)
    return items[0] if len(items) == 1 else Choice(items)

"""Taking symbols from another grammar, with all that they use and their own way of lexing."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import Any

from trail.errors import GrammarError, Place
from trail.grammar.compose import (
    by_name,
    embed,
    fresh,
    inherits,
    require_grammars,
    start_of,
    succeed,
)
from trail.grammar.expressions import Alternative, Expression, Literal, Ref
from trail.grammar.model import CLASSIC, Grammar, Layout, Precedence, Symbol
from trail.grammar.names import all_names, map_names, mentions, unknown
from trail.grammar.record import replace


def import_symbols(
    grammar: Grammar,
    source: Grammar,
    names: Mapping[str, str] | Iterable[str],
    *,
    language: str,
    place: Place | None = None,
) -> Grammar:
    """`grammar` with some symbols of `source`, as `%import` gives it; a mapping renames them.

    What they use comes along under private names, `language__name`. A terminal that `source` only
    declares keeps its name, and is filled if `grammar` defines it. Errors point at `place`.

    One of the `names` that `source` lacks, or that `grammar` already defines, is a GrammarError.

    >>> own, json = trail.notations.read_grammar("s: '=' data"), trail.load("json").grammar
    >>> both = trail.grammar.import_symbols(own, json, {"value": "data"}, language="json")
    >>> trail.Parser(both).parse("=[1, 2]")[1].kind
    'json__array'
    """
    require_grammars("import_symbols", grammar, source)
    if not isinstance(names, Mapping):
        names = {name: name for name in ([names] if isinstance(names, str) else names)}
    part = _pruned(source, names, language, place)
    public = {name: name for name in _open_names(part)} | dict(names)
    holders: dict[str, str] = {}
    for old, new in public.items():
        if holders.setdefault(new, old) != old:
            raise GrammarError(f"{old!r} and {holders[new]!r} are both imported as {new!r}", place)
    taken = {name.partition("__")[0] for name in all_names(grammar) if "__" in name}
    prefix = fresh(language, taken | {each.name for each in grammar.languages})
    own_names = _own_names(part)
    renaming = {name: f"{prefix}__{name}" for name in own_names} | public
    part = _in_language(map_names(part, lambda name: renaming.get(name, name)), prefix)

    definitions = by_name(grammar)
    precedence = grammar.precedence + part.precedence
    for guest in part.embedded:
        rules = {name for name, each in part.rules.items() if each.language == guest.name}
        precedence = _levels_handed_on(precedence, grammar, rules, guest.name)
    for new_one in part.definitions:
        name = new_one.name
        if name in holders and holders[name].startswith("_") != name.startswith("_"):
            new_one = replace(new_one, visible=not name.startswith("_"))
        if name not in definitions:
            definitions[name] = new_one
        elif new_one.body is None:
            continue
        elif inherits(definitions[name]):
            definitions[name] = succeed(new_one, definitions[name])
        elif definitions[name].body is None:
            definitions[name] = new_one
        else:
            message = (
                f"the imported name {name!r} clashes with another definition of it; "
                f"import it as ({holders.get(name, name)} -> other_name)"
            )
            raise GrammarError(message, place or definitions[name].place)
    if part.layout and grammar.layout not in (None, part.layout):
        raise GrammarError(f"{language} needs a %layout other than this grammar's", place)
    first_asked = next((name for name in names.values() if name in part.rules), None)
    return replace(
        grammar,
        definitions=tuple(definitions.values()),
        start=grammar.start if start_of(grammar) else first_asked,
        tight=grammar.tight + part.tight,
        priorities=grammar.priorities + part.priorities,
        reserved=grammar.reserved + part.reserved,
        precedence=precedence,
        layout=grammar.layout or part.layout,
        embedded=grammar.embedded + part.embedded,
        prefer=source.prefer if source.lexing == CLASSIC else grammar.prefer,
        left_out=grammar.left_out + source.left_out,
    )


def _levels_handed_on(
    levels: tuple[Precedence, ...], host: Grammar, imported: set[str], language: str
) -> tuple[Precedence, ...]:
    """If the host adds operators to the imported rules, its levels hold there, as with `%extend`.

    An operator that only its other rules use stays its own.
    """
    added: set[Expression] = set()
    own: set[Expression] = set()
    for name, rule in host.rules.items():
        if not rule.language:
            (added if name in imported else own).update(mentions(rule.body))
    declared = {symbol for level in levels if not level.language for symbol in level.symbols}
    if declared.isdisjoint(added):
        return levels
    handed = declared - (own - added)
    leaving = {"": handed - own, language: handed}
    old, new = [], []
    for level in levels:
        gone = leaving.get(level.language, set())
        old.append(replace(level, symbols=tuple(s for s in level.symbols if s not in gone)))
        if not level.language:
            symbols = tuple(s for s in level.symbols if s in handed)
            new.append(replace(level, symbols=symbols, language=language))
    return tuple(each for each in old + new if each.symbols)


def _pruned(source: Grammar, names: Iterable[str], language: str, place: Place | None) -> Grammar:
    """The named definitions, what they use, and the directives that bear on those."""
    definitions = by_name(source)
    aliased = _aliases(source)
    for name in names:
        if name not in definitions and name not in aliased:
            raise unknown(f"{language} has no {name!r} to import", name, definitions, place)
    if source.lexing == CLASSIC:  # each of its terminals has a say in what the others match
        return replace(source, start=None)
    used = _reach(source, [Ref(name if name in definitions else aliased[name]) for name in names])
    has_rules = any(Ref(name) in used for name in source.rules)
    if has_rules:
        ignored = [each for habits in source.languages for each in habits.ignore]
        used |= _reach(source, ignored)
        # A terminal that is just a literal gives that literal its kind.
        literals = {each for each in used if isinstance(each, Literal)}
        used |= {Ref(name) for name, each in source.terminals.items() if each.body in literals}

    def kept(symbols: tuple[Symbol, ...]) -> tuple[Symbol, ...]:
        return tuple(each for each in symbols if each in used)

    priorities = (replace(p, lower=kept(p.lower), higher=kept(p.higher)) for p in source.priorities)
    levels = (replace(level, symbols=kept(level.symbols)) for level in source.precedence)
    needs_layout = any(Ref(name) in used for name in _supplied(source.layout))
    return Grammar(
        tuple(each for each in source.definitions if Ref(each.name) in used),
        ignore=source.ignore if has_rules else (),
        tight=kept(source.tight),
        lexing=source.lexing,
        keyword_guard=source.keyword_guard,
        priorities=tuple(each for each in priorities if each.lower and each.higher),
        reserved=tuple(each for each in source.reserved if each.terminal in used),
        precedence=tuple(level for level in levels if level.symbols and has_rules),
        layout=source.layout if needs_layout else None,
        embedded=tuple(replace(e, tight=kept(e.tight)) for e in source.embedded if has_rules),
    )


def _reach(grammar: Grammar, roots: Iterable[Expression]) -> set[Symbol]:
    """The names and literals that the roots lead to."""
    bodies = {each.name: each.body for each in grammar.definitions}
    reached: set[Symbol] = set()
    pending: list[Expression | None] = list(roots)
    while pending:
        for part in mentions(pending.pop()):
            if isinstance(part, Symbol) and part not in reached:
                reached.add(part)
                if isinstance(part, Ref):
                    pending.append(bodies.get(part.name))
    return reached


def _aliases(grammar: Grammar) -> dict[str, str]:
    """For each alias, a rule that has it."""
    return {
        part.alias: rule.name
        for rule in grammar.rules.values()
        for part in mentions(rule.body)
        if isinstance(part, Alternative) and part.alias
    }


def _supplied(layout: Layout | None) -> list[str]:
    names = (layout.newline, layout.indent, layout.dedent, layout.end) if layout else ()
    return [name for name in names if name]


def _open_names(grammar: Grammar) -> list[str]:
    """The terminals that something outside the grammar supplies by name."""
    local = {each.name for each in grammar.languages if each.lexing != CLASSIC}
    terminals = grammar.terminals.items()
    declared = [name for name, each in terminals if each.body is None and each.language in local]
    return declared + _supplied(grammar.layout)


def _own_names(grammar: Grammar) -> list[str]:
    """The names that a grammar brings into being, unlike the built-in litsets."""
    levels = [s.name for level in grammar.precedence for s in level.symbols if isinstance(s, Ref)]
    return [*grammar.rules, *grammar.terminals, *_aliases(grammar), *levels]


def _in_language(part: Grammar, prefix: str) -> Grammar:
    """Rules make an embedded language; terminals alone join the importer's own."""

    def tag(name: str) -> str:
        return f"{prefix}__{name}" if name and part.rules else ""

    def tagged(items: tuple[Any, ...]) -> tuple[Any, ...]:
        return tuple(replace(each, language=tag(each.language)) for each in items)

    moved = replace(
        part,
        definitions=tagged(part.definitions),
        priorities=tagged(part.priorities),
        precedence=tagged(part.precedence),
        embedded=tuple(replace(each, name=tag(each.name)) for each in part.embedded),
    )
    return embed(moved, prefix) if part.rules else moved

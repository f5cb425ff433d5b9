"""From a grammar's text to the plain grammar, with Lark's exceptions for what is wrong with it."""

from __future__ import annotations

import os
from collections.abc import Callable
from dataclasses import replace

import lark
from lark.lexer import TerminalDef

from trail.errors import Error, GrammarError
from trail.lark.bnf.flattening import Flat, Flattener, Symbol
from trail.lark.bnf.lookaheads import with_lalr_states
from trail.lark.bnf.pasting import pattern_of
from trail.lark.bnf.plain import (
    DROP,
    END_NAME,
    INLINE,
    KEEP,
    PLACEHOLDER,
    PlainGrammar,
    PlainTerminal,
    Production,
    Settings,
)
from trail.lark.bnf.sources import Sources
from trail.lark.bnf.terminal_order import in_lexer_order
from trail.limits import Limits
from trail.notations.context import Context
from trail.notations.lark.budget import Budget
from trail.notations.lark.forms import Definition, Import
from trail.notations.lark.instances import Instances
from trail.notations.lark.modules import load_module
from trail.notations.lark.terminals import Terminals

Edit = Callable[[TerminalDef], object] | None


def compile_grammar(text: str, settings: Settings, sources: Sources, edit: Edit) -> PlainGrammar:
    try:
        grammar = _compiled(text, settings, sources, edit)
    except Error as error:
        raise lark.GrammarError(str(error)) from None
    return with_lalr_states(grammar, settings.starts) if settings.lalr else grammar


def _compiled(text: str, settings: Settings, sources: Sources, edit: Edit) -> PlainGrammar:
    context, budget = Context(str(sources.paths[0])), Budget(Limits())
    module = load_module(text, context, budget, _Opener(sources, context))
    for definition in module.definitions.values():
        definition.keeps_tokens |= settings.keep_all_tokens
    terminals = Terminals(module, budget)
    rules = Flattener(Instances(module.definitions, terminals, budget)).rules()
    for start in settings.starts:
        if start not in rules and settings.needed is not None:
            raise GrammarError(f"there is no start rule {start!r}")
    rules = _used(rules, settings.starts)

    ignored = [each.name for each in module.ignored]
    used = {s.name for flats in rules.values() for flat in flats for s in flat.symbols if s}
    wanted = used.union(ignored, settings.needed or ())
    kept = [each for each in terminals if each.name in wanted or settings.needed is None]
    definitions = _definitions(kept, settings.sign, edit)
    plain = [
        PlainTerminal(END_NAME),
        *in_lexer_order(definitions, settings),
        *(PlainTerminal(each.name) for each in kept if each.body is None),
    ]
    numbers = {name: n for n, name in enumerate([*(each.name for each in plain), *rules])}
    return PlainGrammar(
        plain,
        list(rules),
        [
            _production(name, flat, order, numbers, settings.sign)
            for name, flats in rules.items()
            for order, flat in enumerate(flats)
        ],
        [numbers[each.name] for each in definitions],
        [numbers[name] for name in dict.fromkeys(ignored)],
        [name for name, each in module.definitions.items() if each.kind != name],
        [],
        [],
    )


class _Opener:
    def __init__(self, sources: Sources, context: Context) -> None:
        self.sources = sources
        self.chains = {context.filename: [0]}  # the numbers of a file's importers, and its own

    def __call__(self, request: Import, context: Context) -> tuple[str, Context]:
        file, chain = os.path.join(*request.path) + ".lark", self.chains[context.filename]
        text = self.sources.find(chain[-1], request.relative, file)
        if text is None:
            raise FileNotFoundError(2, "No such grammar to import", file)  # as Lark does
        paths = self.sources.paths
        if paths[-1] in [paths[number] for number in chain]:
            raise GrammarError(f"{file} imports itself", request.place)
        self.chains[str(paths[-1])] = [*chain, len(paths) - 1]
        return text, replace(context, filename=str(paths[-1]))


def _used(rules: dict[str, list[Flat]], starts: tuple[str, ...]) -> dict[str, list[Flat]]:
    """As in Lark, unused rules that use each other stay, and so do their terminals."""
    uses = {
        name: {symbol.name for flat in flats for symbol in flat.symbols if symbol} - {name}
        for name, flats in rules.items()
    }
    while unused := uses.keys() - set(starts).union(*uses.values()):
        for name in unused:
            del uses[name]
    return {name: rules[name] for name in uses}


def _definitions(terminals: list[Definition], sign: int, edit: Edit) -> list[TerminalDef]:
    definitions = [
        TerminalDef(each.name, pattern_of(each.body), each.priority)
        for each in terminals
        if each.body is not None
    ]
    for definition in definitions:
        if edit is not None:
            edit(definition)
        definition.priority *= sign
    return definitions


def _production(
    name: str, flat: Flat, order: int, numbers: dict[str, int], sign: int
) -> Production:
    rule = flat.definition
    return Production(
        numbers[name],
        [numbers[symbol.name] for symbol in flat.symbols if symbol],
        "".join(_slot(symbol, rule) for symbol in flat.symbols),
        flat.alias or (rule.kind if rule.parameters else name),
        flat.alias is not None,
        rule.collapses,
        rule.keeps_tokens,
        sign * rule.priority,
        order,
    )


def _slot(symbol: Symbol | None, rule: Definition) -> str:
    if symbol is None:
        return PLACEHOLDER
    if symbol.is_child(rule):
        return KEEP
    return DROP if symbol.is_terminal else INLINE

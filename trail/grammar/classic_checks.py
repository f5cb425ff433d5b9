"""Refuses what classic lexing cannot do, and what only it can do. Changes nothing."""

from __future__ import annotations

from trail.errors import GrammarError
from trail.grammar.analysis import is_pyramid_form
from trail.grammar.expressions import Predicate, Ref, Repeat, walk
from trail.grammar.model import CLASSIC, DEFAULT_MODE, Command, Definition, Grammar, Rule, Terminal


def check_classic(grammar: Grammar) -> None:
    classic = {each.name for each in grammar.languages if each.lexing == CLASSIC}
    modes = {DEFAULT_MODE, *(each.mode for each in grammar.terminals.values())}
    for each in grammar.definitions:
        if each.language not in classic:
            mistake = _needs_classic(each)
        elif isinstance(each, Rule):
            mistake = _mistake_in_rule(each)
        else:
            mistakes = (_mistake_in_command(grammar, modes, command) for command in each.commands)
            mistake = next(filter(None, mistakes), "")
        if mistake:
            raise GrammarError(f"{each.name!r} {mistake}", each.place)
    directives = {
        "%layout": grammar.layout,
        "%tight": grammar.tight,
        "%priority": grammar.priorities,
        "%reserved": grammar.reserved,
        "%import": grammar.embedded,
    }
    for name in filter(directives.__getitem__, directives) if "" in classic else ():
        raise GrammarError(f"{name} needs local lexing, and this grammar's is classic")


def _needs_classic(definition: Definition) -> str:
    is_terminal, what = isinstance(definition, Terminal), ""
    if isinstance(definition, Terminal) and (definition.mode or definition.commands):
        what = "a mode or a lexer's command"
    for part in walk(definition.body) if definition.body else ():
        if isinstance(part, Predicate):
            what = "a predicate"
        elif is_terminal and isinstance(part, Repeat) and part.lazy:
            what = "a lazy repeat outside a /pattern/"
    return what and f"has {what}, which needs %lexing classic"


def _mistake_in_rule(rule: Rule) -> str:
    if any(is_pyramid_form(part) for part in walk(rule.body) if type(part) is not Ref):
        return "has an ordered choice, greedy repeat or lookahead, which needs local lexing"
    return ""


def _mistake_in_command(grammar: Grammar, modes: set[str], command: Command) -> str:
    argument = command.argument
    if not command.is_sound():
        return "has a command other than push(MODE), pop, mode(MODE), more and type(TERMINAL)"
    if isinstance(argument, Ref):
        known = argument.name in grammar.terminals
        return "" if known else f"is given the type {argument.name!r}, which is no terminal"
    return (
        ""
        if argument in modes or not argument
        else f"goes to the mode {argument!r}, which has no terminals"
    )

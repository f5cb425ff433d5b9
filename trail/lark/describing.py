"""The plain grammar as Lark's own descriptions of terminals and rules, for tools that read them."""

from __future__ import annotations

from lark.grammar import NonTerminal, Rule, RuleOptions, Terminal
from lark.lexer import PatternRE, PatternStr, TerminalDef

from trail.lark.bnf.plain import DROP, PLACEHOLDER, PlainGrammar, Production


def terminal_definitions(grammar: PlainGrammar) -> list[TerminalDef]:
    return [
        TerminalDef(
            each.name,
            (PatternStr if each.is_string else PatternRE)(each.value, each.flags, each.spelling),
            each.priority,
        )
        for each in map(grammar.terminals.__getitem__, grammar.defined)
    ]


def rule_definitions(grammar: PlainGrammar) -> list[Rule]:
    return [_rule(grammar, production) for production in grammar.productions]


def _rule(grammar: PlainGrammar, production: Production) -> Rule:
    name, slots = grammar.name(production.rule), production.slots
    symbols = [
        Terminal(grammar.name(symbol), slot == DROP)
        if symbol < len(grammar.terminals)
        else NonTerminal(grammar.name(symbol))
        for symbol, slot in zip(production.symbols, slots.replace(PLACEHOLDER, ""), strict=True)
    ]
    options = RuleOptions(
        production.keeps_tokens,
        production.collapses,
        production.priority or None,
        name.partition("{")[0] if "{" in name else None,
        tuple(slot == PLACEHOLDER for slot in slots) if PLACEHOLDER in slots else (),
    )
    alias = production.kind if production.aliased else None
    return Rule(NonTerminal(name), symbols, production.order, alias, options)

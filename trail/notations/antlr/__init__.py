"""ANTLR 4's notation, read by Trail. Embedded code is left out, and the grammar says what was."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from os.path import basename

from trail.errors import Place
from trail.grammar.expressions import (
    END_OF_TEXT,
    Expression,
    Ref,
    Repeat,
    Sequence,
    parts,
)
from trail.grammar.model import CLASSIC, Grammar, Rule, Terminal
from trail.notations.antlr.bodies import RuleBody, one_of
from trail.notations.antlr.files import File, Written
from trail.notations.antlr.lexer import LexerReader, ignores_case
from trail.notations.antlr.vocabulary import EOF, Vocabulary
from trail.notations.context import Context

_MOST_NAMED = 5  # in a warning


def read(text: str, context: Context) -> Grammar:
    main = File(text, context)
    lexer = main.lexer()
    vocabulary = Vocabulary(main, lexer, ignores_case(lexer.options, False))
    tokens = LexerReader(lexer, vocabulary)
    rules = [_rule(each, vocabulary) for each in main.rules.values()]
    if main.sort == "lexer":
        rules.append(_any_tokens(vocabulary, main.place))
    unmatched = vocabulary.declared | vocabulary.undefined
    terminals = [vocabulary.told_apart(each) for each in tokens.terminals]
    terminals += (Terminal(name, place=at) for name, at in unmatched.items())
    if EOF in vocabulary.known:
        terminals.append(Terminal(EOF, END_OF_TEXT))
    return Grammar(
        (*rules, *terminals),
        start=_start(rules, vocabulary.used),
        ignore=tuple(tokens.ignored),
        lexing=CLASSIC,
        prefer="written",
        left_out=tuple(_left_out(main, lexer, vocabulary)),
    )


def _rule(written: Written, vocabulary: Vocabulary) -> Rule:
    reader = RuleBody(written, vocabulary)
    body = reader.read()
    return Rule(written.name, body, operators=reader.operators, place=written.place)


def _any_tokens(vocabulary: Vocabulary, place: Place) -> Rule:
    """The one rule of a lexer that is loaded by itself."""
    token = one_of(vocabulary.all_but(()))
    return Rule("tokens", Sequence((Repeat(token), vocabulary.named(EOF, place))), place=place)


def _start(rules: list[Rule], used: set[str]) -> str | None:
    """The first rule that ends in EOF and that no other uses. None stands for the very first."""
    found = next((r for r in rules if r.name not in used and _ends_in_eof(r.body)), None)
    return None if found is None or found is rules[0] else found.name


def _ends_in_eof(body: Expression) -> bool:
    if isinstance(body, Ref):
        return body.name == EOF
    inside = parts(body)
    return any(map(_ends_in_eof, inside[-1:] if isinstance(body, Sequence) else inside))


def _left_out(main: File, lexer: File, vocabulary: Vocabulary) -> Iterator[str]:
    files = [main] if lexer is main else [main, lexer]
    bases = (file.options.get("superClass") for file in files)
    code = [f"the superClass {base.text}" for base in bases if base]
    if actions := [place for file in files for place in file.actions]:
        lines = _some(f"{basename(each.filename)}:{each.line}" for each in actions)
        code.append(f"{len(actions)} action{'s' * (len(actions) > 1)} ({lines})")
    if code:
        yield f"embedded code is never run, so Trail leaves out {' and '.join(code)}"
    if vocabulary.undefined:
        yield f"no lexer rule makes {_some(vocabulary.undefined)}, so what needs it never matches"
    if unmade := [name for name in vocabulary.wanted_fragments if name not in vocabulary.made]:
        yield f"a fragment makes no token, so a parser rule never matches {_some(unmade)}"


def _some(words: Iterable[str]) -> str:
    distinct = list(dict.fromkeys(words))
    return ", ".join(distinct[:_MOST_NAMED] + ["..."] * (len(distinct) > _MOST_NAMED))

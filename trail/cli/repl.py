"""`trail repl`: tells a grammar from a langlet, and starts the REPL for it."""

from __future__ import annotations

import argparse

from trail.cli import shared_arguments
from trail.cli.failures import UsageError
from trail.errors import Error, GrammarError
from trail.notations.context import Context


def configure(parser: argparse.ArgumentParser) -> None:
    shared_arguments.add_grammar(parser, metavar="GRAMMAR|LANGLET")


def run(arguments: argparse.Namespace) -> int:
    no_grammar = None
    try:
        is_grammar = Context().find(arguments.grammar).suffix != ".py"
    except GrammarError as error:
        is_grammar, no_grammar = False, error.message
    if is_grammar:
        from trail.cli import grammar_repl

        return grammar_repl.start(arguments)
    from trail.cli import langlet_repl
    from trail.langlet import find_langlet

    try:
        langlet = find_langlet(arguments.grammar)
    except Error as error:
        if no_grammar is None or type(error) is not Error:
            raise
        raise UsageError(f"{no_grammar}; and {error.message}") from None
    return langlet_repl.start(langlet)

"""`trail convert`: a grammar as JSON, in Trail's notation, or as typed node classes."""

from __future__ import annotations

import argparse

from trail.cli import shared_arguments
from trail.runtime.embedded_code import warn_of_code


def configure(parser: argparse.ArgumentParser) -> None:
    shared_arguments.add_grammar(parser)
    parser.add_argument("--to", choices=["json", "trail", "stubs"], required=True)
    shared_arguments.add_output(parser)


def run(arguments: argparse.Namespace) -> int:
    grammar = shared_arguments.load_grammar(arguments)
    warn_of_code(grammar, grammar.predicates)  # those are written out
    if arguments.to == "json":
        from trail.grammar.json_form import write_json

        text = write_json(grammar)
    elif arguments.to == "trail":
        from trail.notations import write_grammar

        text = write_grammar(grammar)
    else:
        from trail.display.stubs import write_stubs
        from trail.lowering.passes import lower

        text = write_stubs(lower(grammar, shared_arguments.limits_of(arguments)))
    shared_arguments.write_document([text.removesuffix("\n"), "\n"], arguments.output)
    return 0

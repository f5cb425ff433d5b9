"""`trail convert`: a grammar as JSON, in Trail's notation, or as typed node classes."""

from __future__ import annotations

import argparse

from trail.cli import options


def configure(parser: argparse.ArgumentParser) -> None:
    options.add_grammar(parser)
    parser.add_argument("--to", choices=["json", "trail", "stubs"], required=True)
    options.add_output(parser)


def run(arguments: argparse.Namespace) -> int:
    grammar = options.load_grammar(arguments)
    if arguments.to == "json":
        from trail.grammar.json_form import write_json

        text = write_json(grammar)
    elif arguments.to == "trail":
        from trail.notations import write_grammar

        text = write_grammar(grammar)
    else:
        from trail.automata.lowering import lower
        from trail.display.stubs import write_stubs

        text = write_stubs(lower(grammar, options.limits_of(arguments)))
    options.write_document([text.removesuffix("\n"), "\n"], arguments.output)
    return 0

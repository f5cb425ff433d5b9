"""`trail explain`: a grammar's tables and conflicts, or what an input costs."""

from __future__ import annotations

import argparse
import os
from time import perf_counter

from trail.cli import shared_arguments
from trail.cli.failures import UsageError
from trail.display.costs import machine_report, time_report
from trail.display.explanation import grammar_report, profile_report
from trail.display.terminal import write_lines
from trail.runtime.accounting import MACHINE, Cost, account_for
from trail.runtime.inspection import Inspector


def configure(parser: argparse.ArgumentParser) -> None:
    shared_arguments.add_grammar(parser)
    parser.add_argument("rule", metavar="RULE", nargs="?", help="show this rule's tables")
    shared_arguments.add_input(parser)


def run(arguments: argparse.Namespace) -> int:
    started = perf_counter()
    parser = shared_arguments.load_parser(arguments)
    loading = Cost("loading the grammar", perf_counter() - started)
    rule = arguments.rule
    if rule is not None and rule not in parser.grammar.rules and arguments.input is None:
        if rule in parser.grammar.terminals:
            raise UsageError(f"{rule} is a terminal, and only rules have label tables")
        if os.path.exists(rule) or not rule.isidentifier():
            rule, arguments.input = None, rule
    has_input = arguments.input is not None or arguments.text is not None
    inspector = Inspector(parser)
    if rule is not None or not has_input:
        write_lines(grammar_report(inspector, parser.grammar, rule))
    if has_input:
        text, filename = shared_arguments.read_input(arguments, parser)
        account = account_for(parser, text, filename)
        if rule is not None:
            print()
        if account.error is not None:
            write_lines(time_report([*account.costs, loading]))
            raise account.error
        if account.engine == MACHINE:
            write_lines(machine_report(account.tokens, filename))
        else:
            write_lines(profile_report(inspector.profile(text, filename=filename), text, filename))
        write_lines(time_report([*account.costs, loading]))
    return 0

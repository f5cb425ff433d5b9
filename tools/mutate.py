"""Put small faults into the engine, one at a time, and list those that the tests let through.

The tests are collected once. Each mutant lives in a forked copy of that process, where it takes the
place of one function's code, so no file is changed. It meets only the tests that reach its
statement. Tables that were built before the fork are not built again.
"""

import argparse
import ast
import gc
import importlib
import json
import os
import resource
import signal
import sys
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cache, partial
from itertools import groupby, zip_longest
from pathlib import Path
from random import Random
from types import CodeType, FunctionType
from typing import Any, NoReturn

import pytest
from _pytest.runner import runtestprotocol

import trail
from tools import ROOT
from trail.notations import read_grammar

ENGINE = [
    *(f"trail/tables/{folder}/**/*.py" for folder in ("nfa", "lexer", "parser")),
    *(f"trail/runtime/{folder}/**/*.py" for folder in ("lexer", "trace", "earley")),
    "trail/runtime/session.py",
]
FLIPS: dict[type[ast.AST], type[Any]] = {
    ast.Lt: ast.LtE, ast.LtE: ast.Lt, ast.Gt: ast.GtE, ast.GtE: ast.Gt,
    ast.Eq: ast.NotEq, ast.NotEq: ast.Eq, ast.Is: ast.IsNot, ast.IsNot: ast.Is,
    ast.In: ast.NotIn, ast.NotIn: ast.In, ast.And: ast.Or, ast.Or: ast.And,
}  # fmt: skip
DROPPABLE = (ast.Expr, ast.AugAssign, ast.Break, ast.Continue, ast.Raise, ast.Delete)
SLOW_TEST = 1.0  # seconds of CPU, as are all times here
SLOW_TESTS_IN_A_FILE = 4  # after which the rest of it is left out too
MEMORY = 2 << 30


def statements(tree: ast.AST) -> Iterator[ast.stmt]:
    """Those inside functions, but for docstrings and declarations."""
    functions = (node for node in ast.walk(tree) if isinstance(node, ast.FunctionDef))
    for node in dict.fromkeys(each for f in functions for top in f.body for each in ast.walk(top)):
        idle = isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant)
        if isinstance(node, ast.stmt) and not (idle or isinstance(node, ast.Nonlocal | ast.Global)):
            yield node


def expressions(node: ast.AST) -> Iterator[ast.expr]:
    """Those of one statement, without its annotations or the statements under it."""
    for child in ast.iter_child_nodes(node):
        if isinstance(child, ast.expr) and child is not getattr(node, "annotation", None):
            yield child
            yield from expressions(child)
        elif isinstance(child, ast.comprehension | ast.keyword):
            yield from expressions(child)


def faults(statement: ast.stmt) -> Iterator[tuple[ast.stmt | ast.expr, ast.AST, str]]:
    """A node, what replaces it, and how to say so.

    What is dropped stays as dead code, since a function must keep its free variables.
    """

    def forced(test: ast.expr, value: bool) -> tuple[ast.expr, ast.AST, str]:
        always = ast.BoolOp(ast.Or() if value else ast.And(), [ast.Constant(value), test])
        return test, always, str(value)

    def changed(old: ast.expr, new: ast.expr) -> tuple[ast.expr, ast.AST, str]:
        return old, new, ast.unparse(new)

    stores = isinstance(statement, ast.Assign) and not isinstance(
        statement.targets[0], ast.Name | ast.Tuple
    )
    if stores or isinstance(statement, DROPPABLE):
        yield statement, ast.If(ast.Constant(False), [statement], []), "pass"
    if isinstance(statement, ast.If):
        yield from (forced(statement.test, value) for value in (True, False))
    for node in expressions(statement):
        match node:
            case ast.Compare(left, [operator, *more], right):
                yield changed(node, ast.Compare(left, [FLIPS[type(operator)](), *more], right))
            case ast.BoolOp(junction, operands):
                yield changed(node, ast.BoolOp(FLIPS[type(junction)](), operands))
                yield from (forced(each, isinstance(junction, ast.And)) for each in operands)
            case ast.Constant(bool(truth)):
                yield changed(node, ast.Constant(not truth))
            case ast.Constant(int(number)):
                yield changed(node, ast.Constant(number + 1))


def place(node: ast.AST) -> tuple[object, ...]:
    return type(node), *(getattr(node, name, None) for name in node._attributes)


@dataclass(frozen=True)
class Mutant:
    path: str
    statement: str  # its path and line, as the record of what each test reaches has them
    name: str
    old: ast.AST
    new: ast.AST

    def apply(self) -> None:
        install(self.path, lambda node: self.new if place(node) == place(self.old) else node)


def mutants_of(path: str) -> Iterator[Mutant]:
    for statement in statements(ast.parse((ROOT / path).read_text())):
        for old, new, words in faults(statement):
            name = f"{path}:{old.lineno}:{old.col_offset}: {ast.unparse(old)} -> {words}"
            yield Mutant(path, f"{path}:{statement.lineno}", name, old, new)


@cache
def live_functions() -> list[FunctionType]:
    return [each for each in gc.get_objects() if type(each) is FunctionType]


def install(path: str, rewrite: Callable[[ast.AST], Any], tree: ast.AST | None = None) -> None:
    """Give a module's functions the code that results from rewriting each node of its source."""

    class Rewriter(ast.NodeTransformer):
        def visit(self, node: ast.AST) -> Any:
            return rewrite(self.generic_visit(node))

    file = str(ROOT / path)
    module = Rewriter().visit(tree or ast.parse((ROOT / path).read_text()))
    codes = [compile(ast.fix_missing_locations(module), file, "exec")]
    for code in codes:
        codes += [each for each in code.co_consts if isinstance(each, CodeType)]
    new = {(code.co_qualname, code.co_firstlineno): code for code in codes}
    for function in live_functions():
        if (old := function.__code__).co_filename == file and old.co_name != "<lambda>":
            function.__code__ = new[old.co_qualname, old.co_firstlineno]


def module_of(path: str) -> Any:
    return importlib.import_module(path.removesuffix(".py").replace("/", "."))


def add_probes(path: str, reached: dict[str, bool]) -> None:
    """Make each statement note that it ran, which is far cheaper than tracing."""
    tree = ast.parse((ROOT / path).read_text())
    probed = {id(each): f"{path}:{each.lineno}" for each in statements(tree)}

    def with_probe(node: ast.AST) -> Any:
        if id(node) not in probed:
            return node
        return [*ast.parse(f"_reached_[{probed[id(node)]!r}] = True").body, node]

    module_of(path)._reached_ = reached
    install(path, with_probe, tree)


def refuse_processes(event: str, _: object) -> None:
    if event in ("subprocess.Popen", "os.forkpty", "os.system"):
        pytest.skip("another process would not have the mutant")


def forked(work: Callable[[], Iterator[Any]]) -> list[Any]:
    """What `work` yields in a copy of this process, until it ends or the copy dies."""
    source, sink = os.pipe()
    if not (child := os.fork()):
        try:
            resource.setrlimit(resource.RLIMIT_AS, (MEMORY, MEMORY))
            sys.addaudithook(refuse_processes)
            with open(sink, "w") as pipe:
                for each in work():
                    print(json.dumps(each), file=pipe, flush=True)
        finally:
            os._exit(0)
    os.close(sink)
    with open(source) as pipe:
        results = [json.loads(line) for line in pipe]
    os.waitpid(child, 0)
    return results


class OutOfTime(BaseException):
    """Not an Exception, which a property test would catch and go on to shrink."""


def time_out(*_: object) -> NoReturn:
    raise OutOfTime


def passes(test: pytest.Item, following: pytest.Item | None, seconds: float) -> bool:
    signal.alarm(int(60 + 20 * seconds))  # for a deadlock, which uses no CPU
    signal.setitimer(signal.ITIMER_PROF, seconds)
    reports = runtestprotocol(test, log=False, nextitem=following)
    signal.setitimer(signal.ITIMER_PROF, 0)
    return all(report.passed for report in reports)


class Campaign:
    """A pytest plugin that takes over once the tests are collected."""

    def __init__(self, options: argparse.Namespace) -> None:
        self.options = options
        self.paths = sorted(str(p.relative_to(ROOT)) for each in ENGINE for p in ROOT.glob(each))
        self.tests: dict[str, pytest.Item] = {}
        self.sound: set[str] = set()  # tests seen to pass alone, with no mutant
        kept = json.loads(options.record.read_text()) if options.record.exists() else {}
        sources = [(ROOT / path).read_text() for path in self.paths]
        if kept.get("sources") != sources:
            kept = {"sources": sources, "seconds": {}, "reach": {}, "killers": {}}
        self.record = kept
        self.seconds: dict[str, float | None] = kept["seconds"]  # None for a test that is left out
        self.reach: dict[str, list[int]] = kept["reach"]  # by statement, indices into `seconds`
        self.killers: dict[str, str | None] = kept["killers"]  # by mutant

    def pytest_runtestloop(self, session: pytest.Session) -> bool:
        self.tests = {test.nodeid: test for test in session.items}
        self.warm_up()
        try:
            self.survey()
            self.hunt()
        finally:
            self.options.record.parent.mkdir(exist_ok=True)
            self.options.record.write_text(json.dumps(self.record))
        return True

    def warm_up(self) -> None:
        """Do once what every fork would have to do."""
        for path in self.paths:
            module_of(path)
        for name in ("calc", "json", "markup", "c_expression"):
            trail.load(ROOT / f"grammars/{name}.g")
        read_grammar('start: (A | "b")+ -> c\nA: /a/\n%import common.WS\n%ignore WS', "lark")
        live_functions()
        gc.freeze()

    def survey(self) -> None:
        """Record what each new test reaches, and how long it takes."""
        new = [test for name, test in self.tests.items() if name not in self.seconds]
        probes: dict[str, bool] = {}

        def one_file(tests: list[pytest.Item]) -> Iterator[tuple[str, float | None, list[str]]]:
            slow = 0
            for test, following in zip_longest(tests, tests[1:]):
                probes.clear()
                start = time.process_time()
                passed = slow < SLOW_TESTS_IN_A_FILE and passes(test, following, SLOW_TEST)
                seconds = max(time.process_time() - start, 0.001)  # the clock may be coarse
                slow += seconds >= SLOW_TEST
                yield (test.nodeid, seconds, list(probes)) if passed else (test.nodeid, None, [])

        def work() -> Iterator[Any]:
            for path in self.paths:
                add_probes(path, probes)
            signal.signal(signal.SIGPROF, time_out)
            for file, tests in groupby(new, lambda test: test.path):
                print("surveying", file.relative_to(ROOT), flush=True)
                yield from forked(partial(one_file, list(tests)))

        for name, seconds, reached in forked(work) if new else ():
            for statement in reached:
                self.reach.setdefault(statement, []).append(len(self.seconds))
            self.seconds[name] = seconds
        usable = [seconds for name in self.tests if (seconds := self.seconds.get(name))]
        print(f"{len(usable)} of {len(self.tests)} tests are used, and take {sum(usable):.0f} s")

    def plan(self, mutant: Mutant) -> list[str]:
        """The tests to try: past killers in this module, then each file's quickest in turn."""
        names = list(self.seconds)
        reaching = (names[index] for index in self.reach.get(mutant.statement, ()))
        costs = {name: s for name in reaching if name in self.tests and (s := self.seconds[name])}
        proven = {test for name, test in self.killers.items() if name.startswith(mutant.path)}
        spent: dict[Path, float] = {}
        turn = {}
        for name in sorted(costs, key=costs.__getitem__):
            file = self.tests[name].path
            turn[name] = spent[file] = spent.get(file, 0) + costs[name]
        return sorted(costs, key=lambda name: turn[name] / (10 if name in proven else 1))

    def first_failure(self, names: list[str], mutant: Mutant | None) -> str | None:
        def work() -> Iterator[str | None]:
            if mutant:
                mutant.apply()
            tests = [self.tests[name] for name in names]
            for test, following in zip_longest(tests, tests[1:]):
                if time.process_time() > self.options.seconds:
                    break
                yield test.nodeid
                allowed = 0.5 + 3 * (self.seconds[test.nodeid] or 0)
                if not passes(test, following, allowed if mutant else allowed / 2):
                    return
            yield None

        last: str | None = forked(work)[-1]
        return last

    def killer(self, mutant: Mutant) -> str | None:
        while (name := self.first_failure(self.plan(mutant), mutant)) and name not in self.sound:
            if self.first_failure([name], None):
                self.seconds[name] = None  # it leans on the tests before it
            else:
                self.sound.add(name)
        return name

    def hunt(self) -> None:
        options = self.options
        mutants = [mutant for path in self.paths for mutant in mutants_of(path)]
        if options.only:
            mutants = [each for each in mutants if any(part in each.name for part in options.only)]
        sample = Random(options.seed).sample(mutants, min(options.count, len(mutants)))
        for mutant in sample:
            if not (options.survivors and self.killers.get(mutant.name)):
                killer = self.killers[mutant.name] = self.killer(mutant)
                verdict = "killed" if killer else "SURVIVED" if self.plan(mutant) else "UNREACHED"
                print(f"{verdict:9} {mutant.name}", f"by {killer}" if killer else "", flush=True)
        killed = sum(bool(self.killers[mutant.name]) for mutant in sample)
        print(f"{killed} of {len(sample)} killed, in a sample from {len(mutants)}")


def main() -> int:
    parser = argparse.ArgumentParser(prog="python -m tools.mutate", description=__doc__)
    add = parser.add_argument
    add("tests", nargs="*", default=["tests"], help="the files and folders of tests to use")
    add("--count", type=int, default=200, help="the size of the sample")
    add("--seed", type=int, default=0)
    add("--only", action="append", metavar="TEXT", help="sample the mutants with this in the name")
    add("--seconds", type=float, default=5, help="of CPU, after which a mutant has survived")
    add("--survivors", action="store_true", help="skip the mutants that an earlier run killed")
    add("--record", type=Path, default=ROOT / "build/mutants.json", help="kept between runs")
    options = parser.parse_args()
    if trail.compiled or Path(trail.__file__).resolve().parent != ROOT / "trail":
        parser.error("this needs an editable, interpreted installation of the checkout")
    os.environ |= {"TRAIL_NO_CACHE": "1", "PYTEST_DISABLE_PLUGIN_AUTOLOAD": "1"}
    flags = ["-qs", "--tb=no", "--assert=plain", "-p", "no:cacheprovider"]
    return pytest.main([*flags, *options.tests], plugins=[Campaign(options)])


if __name__ == "__main__":
    sys.exit(main())

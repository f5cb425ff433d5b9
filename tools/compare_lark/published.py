"""The published grammars: where each is installed, how Lark runs it, and what it is given.

Both parsers get the grammar alone, without its package's callbacks and transformers.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from importlib import import_module
from importlib.util import find_spec
from pathlib import Path
from typing import Literal

from lark.indenter import Indenter, PythonIndenter

INPUTS = Path(__file__).parent / "inputs"


@dataclass(frozen=True)
class Input:
    name: str
    text: str
    start: str = "start"


@dataclass(frozen=True)
class Case:
    """`grammar` is a file, or the text that a package puts together."""

    grammar: Path | str
    inputs: list[Input]
    algorithm: Literal["lalr", "earley"] = "lalr"
    indenter: Indenter | None = None


def _folder(package: str) -> Path:
    spec = find_spec(package)
    if spec is None or spec.origin is None:
        raise ModuleNotFoundError(f"No module named {package!r}", name=package)
    return Path(spec.origin).parent


def _read(path: Path, start: str = "start") -> Input:
    return Input(path.name, path.read_text(encoding="utf-8"), start)


def _python() -> Case:
    modules = ("lexer", "load_grammar", "tree", "visitors", "parse_tree_builder", "exceptions")
    inputs = [_read(_folder("lark") / f"{module}.py", "file_input") for module in modules]
    return Case(_folder("lark") / "grammars/python.lark", inputs, indenter=PythonIndenter())


def _lark() -> Case:
    files = sorted(_folder("lark").glob("grammars/*.lark"))
    return Case(_folder("lark") / "grammars/lark.lark", [_read(file) for file in files])


def _cel() -> Case:
    policies = _read(INPUTS / "policies.cel").text.split("\n\n")
    inputs = [Input(f"policy {n}", text, "expr") for n, text in enumerate(policies, 1)]
    return Case(_folder("celpy") / "cel.lark", inputs)


def _pddl() -> Case:
    starts = ("domain", "problem", "plan")
    return Case(
        _folder("pddl") / "parser/grammar.lark",
        [_read(INPUTS / f"{start}.pddl", start) for start in starts],
    )


def _hcl2() -> Case:
    return Case(_folder("hcl2") / "hcl2.lark", [_read(INPUTS / "network.tf")])


def _beancount() -> Case:
    return Case(
        _folder("beancount_parser") / "grammar/beancount.lark", [_read(INPUTS / "ledger.beancount")]
    )


def _mlir() -> Case:
    with_dialects = import_module("mlir").Parser().parser.source_grammar
    return Case(with_dialects, [_read(INPUTS / "kernels.mlir")], "earley")


CASES: dict[str, Callable[[], Case]] = {
    "python": _python,
    "lark": _lark,
    "cel": _cel,
    "pddl": _pddl,
    "hcl2": _hcl2,
    "beancount": _beancount,
    "mlir": _mlir,
}

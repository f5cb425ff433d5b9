"""The published grammars: where each is installed, the options that its package gives Lark, and
what it is given to parse. Transformers are left out, so that both parsers end at a `lark.Tree`."""

from __future__ import annotations

import re
from collections.abc import Callable
from dataclasses import dataclass, field
from importlib import import_module
from importlib.util import find_spec
from pathlib import Path
from typing import Any, NamedTuple

from lark import Token
from lark.indenter import PythonIndenter

INPUTS = Path(__file__).parent / "inputs"
HINT = "install tools/compare_lark/requirements.txt with --no-deps"


class Input(NamedTuple):
    name: str
    text: str
    start: str


@dataclass(frozen=True)
class Case:
    """`grammar` is a file, or the text that a package puts together. Further samples are the
    files with the `suffix`; `start_of` gives the start rule for such a text."""

    grammar: Path | str
    files: list[Path]
    suffix: str
    options: dict[str, Any] = field(default_factory=dict)
    start_of: Callable[[str], str] = lambda text: "start"
    separator: str | None = None  # between the inputs of one file

    @property
    def algorithm(self) -> str:
        return str(self.options.get("parser", "lalr"))

    def parser(self, lark_class: Any, **more: Any) -> Any:
        options = {"parser": "lalr"} | self.options | more
        if isinstance(self.grammar, Path):
            return lark_class.open(str(self.grammar), **options)
        return lark_class(self.grammar, **options)

    def inputs(self, files: list[Path] | None = None) -> list[Input]:
        inputs = []
        for file in self.files if files is None else files:
            whole = file.read_text(encoding="utf-8", errors="replace")
            texts = whole.split(self.separator) if self.separator else [whole + "\n"]
            inputs += [Input(str(file), text, self.start_of(text)) for text in texts if text]
        return inputs


def _folder(package: str) -> Path:
    spec = find_spec(package)
    if spec is None or spec.origin is None:
        raise ModuleNotFoundError(f"No module named {package!r}", name=package)
    return Path(spec.origin).parent


def _case(grammar: str, suffix: str, start: str = "start", **options: Any) -> Case:
    package, _, inside = grammar.partition("/")
    separator = options.pop("separator", None)
    files = sorted(INPUTS.glob(f"*{suffix}"))
    options["start"] = start
    return Case(_folder(package) / inside, files, suffix, options, lambda _: start, separator)


def _python() -> Case:
    files = [_folder("lark") / f"{name}.py" for name in ("lexer", "tree", "visitors", "exceptions")]
    options = {"start": "file_input", "postlex": PythonIndenter()}
    grammar = _folder("lark") / "grammars/python.lark"
    return Case(grammar, files, ".py", options, lambda _: "file_input")


def _lark() -> Case:
    grammars = _folder("lark") / "grammars"
    return Case(grammars / "lark.lark", sorted(grammars.glob("*.lark")), ".lark")


def _cel() -> Case:
    def literal_or_name(token: Token) -> Token:
        return Token("BOOL_LIT", token.value) if token in ("true", "false") else token

    return _case(
        "celpy/cel.lark",
        ".cel",
        "expr",
        separator="\n\n",
        g_regex_flags=re.MULTILINE,
        lexer_callbacks={"IDENT": literal_or_name},
        propagate_positions=True,
        maybe_placeholders=False,
        priority="invert",
    )


def _pddl() -> Case:
    def start_of(text: str) -> str:
        kind = re.search(r"\(\s*define\s*\(\s*(domain|problem)", text, re.IGNORECASE)
        return kind[1].lower() if kind else "plan"

    grammar, files = _folder("pddl") / "parser/grammar.lark", sorted(INPUTS.glob("*.pddl"))
    return Case(grammar, files, ".pddl", {"start": ["domain", "problem", "plan"]}, start_of)


def _hcl2() -> Case:
    postlex = import_module("hcl2.postlexer").PostLexer()
    return _case("hcl2/hcl2.lark", ".tf", postlex=postlex, propagate_positions=True)


def _gdscript() -> Case:
    postlex = import_module("gdtoolkit.parser.gdscript_indenter").GDScriptIndenter()
    grammar = "gdtoolkit/parser/gdscript.lark"
    options = {"propagate_positions": True, "maybe_placeholders": False, "regex": True}
    return _case(grammar, ".gd", "start", postlex=postlex, **options)


def _ecql() -> Case:
    options = {"import_paths": [_folder("pygeofilter") / "parsers"], "maybe_placeholders": False}
    grammar = "pygeofilter/parsers/ecql/grammar.lark"
    return _case(grammar, ".ecql", "start", separator="\n", **options)


def _mlir() -> Case:
    """The package adds its dialects to the grammar's text."""
    text = import_module("mlir").Parser().parser.source_grammar
    return Case(text, [INPUTS / "kernels.mlir"], ".mlir", {"parser": "earley"})


CASES: dict[str, Callable[[], Case]] = {
    "python": _python,
    "lark": _lark,
    "beancount": lambda: _case("beancount_parser/grammar/beancount.lark", ".beancount"),
    "cel": _cel,
    "ecql": _ecql,
    "gdscript": _gdscript,
    "hcl2": _hcl2,
    "mapfile": lambda: _case("mappyfile/mapfile.lark", ".map"),
    "pddl": _pddl,
    "vyper": lambda: _case("vyper/ast/grammar.lark", ".vy", "module", postlex=PythonIndenter()),
    "blark": lambda: _case(
        "blark/iec.lark", ".st", "iec_source", parser="earley", propagate_positions=True
    ),
    "mlir": _mlir,
}

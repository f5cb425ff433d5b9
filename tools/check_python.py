"""Holds grammars/python.g to CPython, on the standard library of each interpreter named.

    python tools/check_python.py python3.11 python3.12 python3.13

Every file that the interpreter's `ast.parse` accepts must parse, be rebuilt exactly from its
tokens, and have a node for each statement and expression of `ast`. From 3.13 on, its tokens must be
those of `tokenize`. Of copies with one word or symbol deleted that `ast.parse` refuses, the grammar
must refuse 99%, and `zero.compile` all, unless it runs on a newer Python than the one named.
"""

from __future__ import annotations

import argparse
import ast
import io
import json
import random
import re
import subprocess
import sys
import sysconfig
import tokenize
import warnings
from collections import Counter
from collections.abc import Iterator
from itertools import zip_longest
from pathlib import Path
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from trail import Node

Facts = dict[str, Any]
LAYOUT = ("NEWLINE", "INDENT", "DEDENT", "ENDMARKER")


# What CPython says. This half runs in the interpreter under test, which need not have Trail.


def library_files(every: int) -> list[Path]:
    root = Path(sysconfig.get_path("stdlib"))
    paths = sorted(path for path in root.rglob("*.py") if "site-packages" not in path.parts)
    return paths[::every]


def accepted(source: str | bytes) -> ast.Module | None:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        try:
            return ast.parse(source)
        except (SyntaxError, ValueError):
            return None


def facts_about(path: Path, mutants: int) -> Facts | None:
    data = path.read_bytes()
    if (tree := accepted(data)) is None:
        return None
    text = data.decode(tokenize.detect_encoding(io.BytesIO(data).readline)[0])
    tokens = tokenize.generate_tokens(io.StringIO(text, newline="").readline)
    return {
        "path": str(path),
        "version": sys.version_info[:2],
        "spans": list(ast_spans(tree)),
        "tokens": [
            (tokenize.tok_name[token.type], token.string, *token.start)
            for token in (tokens if sys.version_info >= (3, 13) else ())
            if token.type not in (tokenize.COMMENT, tokenize.NL)
        ],
        "mutants": list(refused_mutants(text, tree, mutants, random.Random(path.name))),
    }


def ast_spans(tree: ast.AST) -> Iterator[tuple[Any, ...]]:
    """Text inside f-strings is left out: `ast` joins its parts, and before 3.12 misplaces them."""
    pending = [tree]
    while pending:
        node = pending.pop()
        if isinstance(node, ast.stmt | ast.expr | ast.pattern):
            span = node.lineno, node.col_offset, node.end_lineno, node.end_col_offset
            yield type(node).__name__, *span
        if not isinstance(node, ast.JoinedStr):
            pending += ast.iter_child_nodes(node)
        elif sys.version_info >= (3, 12):
            pending += (each.value for each in node.values if isinstance(each, ast.FormattedValue))


def refused_mutants(text: str, tree: ast.Module, count: int, rng: random.Random) -> Iterator[str]:
    """Each is one top-level statement of the file, less a word or symbol."""
    lines = io.StringIO(text, newline="").readlines()
    sizes = [(each.end_lineno or 0) - each.lineno + 1 for each in tree.body]
    for statement in rng.choices(tree.body, sizes, k=count) if sizes else ():
        part = "".join(lines[statement.lineno - 1 : statement.end_lineno])
        word = rng.choice(list(re.finditer(r"\w+|[^\w\s]", part)))
        mutant = part[: word.start()] + part[word.end() :]
        if accepted(part) and not accepted(mutant):
            yield mutant


# What Trail says.


def disagreements(tree: Node, facts: Facts) -> Iterator[tuple[str, str]]:
    """The name of each check that the tree fails, and the first difference."""
    tokens = list(tree.tokens())
    if "".join(token.prefix + token.text for token in tokens) != tree.source:
        yield "rebuilt", "the tokens and prefixes are not the source"
    spans = set(node_spans(tree))
    for kind, *span in facts["spans"]:
        if tuple(span) not in spans:
            yield "spans", f"no node for the {kind} at {span}"
            break
    for ours, theirs in zip_longest(tokens, facts["tokens"]) if facts["tokens"] else ():
        if not (ours and theirs and same_token(ours, *theirs)):
            yield "tokens", f"{ours!r} at line {ours and ours.line} is not {theirs}"
            break


def node_spans(tree: Node) -> Iterator[tuple[int, int, int, int]]:
    """As `ast` gives them: columns count bytes, and a statement ends before any layout token."""
    lines = io.StringIO(tree.source, newline="").readlines()

    def place(line: int, column: int) -> tuple[int, int]:
        text = lines[line - 1] if line <= len(lines) else ""
        return line, column if text.isascii() else len(text[:column].encode())

    ends, last = {}, (1, 0)
    for token in tree.tokens():
        if token.kind not in LAYOUT:
            last = place(token.end_line, token.end_column)
        ends[token.end] = last
    for node in tree.walk():
        yield *place(node.line, node.column), *ends[node.end]


def same_token(token: Node, kind: str, text: str, line: int, column: int) -> bool:
    ours = token.text
    if kind == "FSTRING_MIDDLE" and ours.endswith(("{{", "}}")):
        ours = ours[:-1]
    if kind not in ("OP", "NAME") and token.kind != kind:
        return False
    if kind in ("DEDENT", "ENDMARKER") and token.start == len(token.source) and token.column:
        # With no final line break, `tokenize` puts what ends the file on a line that is not there.
        return True
    return (ours, token.line, token.column) == (text, line, column)


def check(facts: Facts, totals: Counter[str]) -> Iterator[str]:
    """Count what one file shows, and describe each failure."""
    from langlets import zero

    totals["files"] += 1
    try:
        failures = list(disagreements(zero.parse(Path(facts["path"]).read_bytes()), facts))
    except SyntaxError as error:
        failures = [("parsed", f"line {error.lineno}: {error.msg}")]
    totals["spans"] += len(facts["spans"])
    totals["tokens"] += len(facts["tokens"])
    for mutant in facts["mutants"]:
        totals["mutants"] += 1
        totals["mutants parsed"] += passes(zero.parse, mutant)
        if tuple(facts["version"]) >= sys.version_info[:2] and passes(zero.compile, mutant):
            failures.append(("compiled", f"zero.compile accepts {mutant!r}"))
    for name, detail in failures:
        totals["failures"] += 1
        yield f"{facts['path']}: {name}: {detail}"


def passes(function: Any, source: str) -> bool:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        try:
            function(source)
        except SyntaxError:
            return False
    return True


def check_library(interpreter: str, every: int, mutants: int) -> bool:
    totals: Counter[str] = Counter()
    command = [interpreter, "-I", __file__, "--facts", f"--every={every}", f"--mutants={mutants}"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as oracle:
        for line in oracle.stdout or ():
            for failure in check(json.loads(line), totals):
                print(failure, flush=True)
    refused = 1 - totals["mutants parsed"] / max(totals["mutants"], 1)
    print(
        f"{interpreter}: {totals['files']:,} files, {totals['spans']:,} spans, "
        f"{totals['tokens']:,} tokens, {totals['failures']} failures; "
        f"{refused:.2%} of {totals['mutants']:,} mutants refused"
    )
    return not oracle.returncode and totals["files"] > 0 == totals["failures"] and refused >= 0.99


def main() -> int:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("interpreters", nargs="*", default=[sys.executable], metavar="PYTHON")
    parser.add_argument("--every", type=int, default=1, metavar="N", help="take every Nth file")
    parser.add_argument("--mutants", type=int, default=5, metavar="N", help="to try for each file")
    parser.add_argument("--facts", action="store_true", help=argparse.SUPPRESS)
    arguments = parser.parse_args()
    if arguments.facts:
        for path in library_files(arguments.every):
            if facts := facts_about(path, arguments.mutants):
                print(json.dumps(facts))
        return 0
    passed = [
        check_library(each, arguments.every, arguments.mutants) for each in arguments.interpreters
    ]
    return 0 if all(passed) else 1


if __name__ == "__main__":
    sys.exit(main())

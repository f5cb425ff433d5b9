"""Takes out of a Python module the statements that only translating needed."""

from __future__ import annotations

import re
import symtable
from collections.abc import Collection, Iterable
from typing import NamedTuple

from trail.langlet.syntax.grammars import python_parser
from trail.tree.node import Node

TRAIL = {"trail", "langlets"}


class _Statement(NamedTuple):
    """One at the top of a module, with the global names that it binds and that it reads."""

    node: Node
    binds: set[str]
    reads: set[str]


def imports_in(text: str, filename: str) -> list[Node]:
    tree = python_parser().parse(text, filename=filename)
    return [node for node in tree.walk() if node.kind in ("import_name", "import_from")]


def without_trail(text: str, filename: str, homes: Collection[str]) -> tuple[str, set[str]]:
    """The module less all that depends on Trail, and the names that it has lost.

    `homes` are the last names of the modules that define langlets.
    """
    statements = _statements(text, filename)
    dropped = [each for each in statements if imports_any(each.node, TRAIL, homes)]
    lost: set[str] = set()
    for statement in dropped:  # grows as it is read
        lost |= statement.binds
        statements = [each for each in statements if each.node is not statement.node]
        dropped += (each for each in statements if each.reads & lost and each not in dropped)
    return _without(text, dropped), lost


def without_installing(text: str, filename: str, homes: Collection[str]) -> str:
    """The module less its calls such as `pipe.install()`, and the imports that only they needed."""
    if "install" not in text:
        return text
    statements = _statements(text, filename)
    imports = [each for each in statements if imports_any(each.node, TRAIL, homes)]
    imported = {name for each in imports for name in each.binds}
    calls = [
        each
        for each in statements
        if each.node.kind == "expression_stmt"
        and re.search(r"\.\s*install\s*\(\s*\)$", each.node.text)
        and each.reads
        and each.reads <= imported
    ]
    called = {name for each in calls for name in each.reads}
    read = {name for each in statements if each not in calls for name in each.reads}
    return _without(text, calls + [each for each in imports if each.binds <= called - read])


def _statements(text: str, filename: str) -> list[_Statement]:
    found = []
    for line in python_parser().parse(text, filename=filename)["body"]:
        for node in line["body"] if line.kind == "simple_stmts" else [line]:
            top = symtable.symtable(node.text, filename, "exec")
            symbols = top.get_symbols()
            binds = {x.get_name() for x in symbols if x.is_assigned() or x.is_imported()}
            reads = {x.get_name() for x in symbols if x.is_referenced()}
            scopes = top.get_children()
            for scope in scopes:
                reads.update(x.get_name() for x in scope.get_symbols() if x.is_global())
                scopes += scope.get_children()
            found.append(_Statement(node, binds, reads))
    return found


def imports_any(statement: Node, packages: Collection[str], homes: Collection[str]) -> bool:
    """Whether it is an import from one of these packages, or of or from one of these modules."""
    if statement.kind not in ("import_name", "import_from"):
        return False
    paths = [item["name"].text.split(".") for item in statement["names"]]
    if statement.kind == "import_from":
        module = statement["module"].text.split(".") if statement["module"] else []
        paths = [[""] * bool(statement["dots"]) + module + path for path in paths or [["*"]]]
    return any(path[0] in packages or any(name in homes for name in path[-2:]) for path in paths)


def _without(text: str, statements: Iterable[_Statement]) -> str:
    """A statement that shares its line becomes `pass`. Comments stay."""
    for node in sorted((each.node for each in statements), key=lambda node: -node.start):
        line = node.parent
        shared = line is not None and line.kind == "simple_stmts" and len(line) > 2
        end = max(token.end for token in node.tokens() if token.text.strip())
        text = text[: node.start] + ("pass" if shared else "") + text[end:]
    return text

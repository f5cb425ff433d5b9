"""Teaches `inspect` and `doctest` to read langlet files, which they would take for plain Python.

Neither has a hook for that, so their functions are wrapped. Any other file goes to the original.
"""

from __future__ import annotations

import sys
from contextlib import suppress
from functools import wraps
from types import CodeType
from typing import Any

from trail.langlet.importing.compiler import Compiler, entry_code, langlet_of_file


def teach_inspect(inspect: Any) -> None:
    """For `getsource` and `help`: where a class begins, and where any definition ends."""
    findsource, getsourcelines = inspect.findsource, inspect.getsourcelines

    def file_of(value: object) -> str:
        with suppress(TypeError, OSError):
            return str(inspect.getfile(value))
        return ""

    @wraps(findsource)
    def find(object: Any) -> Any:
        if not inspect.isclass(object) or (path := file_of(object)) not in langlet_of_file:
            return findsource(object)
        lines, _ = findsource(sys.modules[object.__module__])
        return lines, _class_line(path, "".join(lines), object.__qualname__) - 1

    @wraps(getsourcelines)
    def get(object: Any) -> Any:
        value = inspect.unwrap(object)
        if inspect.ismodule(value) or (path := file_of(value)) not in langlet_of_file:
            return getsourcelines(object)
        frame = getattr(value, "tb_frame", value)
        lines, before = inspect.findsource(frame)
        if inspect.isframe(frame) and frame.f_code.co_name == "<module>":
            return lines, 0
        return lines[before : _last_line(path, "".join(lines), before + 1)], before + 1

    inspect.getsourcelines = get
    if sys.version_info < (3, 13):  # from then on, a class knows its first line
        inspect.findsource = find


def _class_line(path: str, source: str, qualified_name: str) -> int:
    """The translation is searched, since a transform may have written the class."""
    import ast

    pending: list[tuple[ast.AST, str]] = []
    with suppress(SyntaxError):  # the file has been edited
        pending.append((langlet_of_file[path].translation(source, path).syntax_tree(), ""))
    while pending:
        node, prefix = pending.pop()
        if isinstance(node, ast.ClassDef):
            if prefix + node.name == qualified_name:
                return min([node.lineno, *(each.lineno for each in node.decorator_list)])
            prefix += f"{node.name}."
        elif isinstance(node, ast.FunctionDef | ast.AsyncFunctionDef):
            prefix += f"{node.name}.<locals>."
        pending += ((child, prefix) for child in reversed(list(ast.iter_child_nodes(node))))
    raise OSError("could not find class definition")


def _last_line(path: str, source: str, first: int) -> int:
    """That of the longest statement or expression which begins on the line `first`."""
    try:
        tree = langlet_of_file[path].parse(source, path)
    except SyntaxError as error:
        raise OSError(f"could not get source code: {error.msg}") from None
    return max(
        (
            token.end_line
            for node in tree.walk()
            if node.line == first and node.kind not in ("file", "block")
            for token in node.tokens()
            if token.text.strip()
        ),
        default=first,
    )


def teach_doctest(doctest: Any) -> None:
    """The examples in a langlet's file are written in that langlet."""
    run = doctest.DocTestRunner.run
    running: list[tuple[Compiler, Any]] = []

    def compile_example(source: str, filename: str, mode: str, flags: int, _: bool) -> CodeType:
        for langlet, test in running:
            if filename.startswith(f"<doctest {test.name}["):
                return entry_code(langlet, source, filename, test.globs, flags)
        code: CodeType = compile(source, filename, mode, flags, dont_inherit=True)
        return code

    @wraps(run)
    def run_test(self: object, test: Any, *arguments: Any, **options: Any) -> Any:
        if test.filename not in langlet_of_file:
            return run(self, test, *arguments, **options)
        running.append((langlet_of_file[test.filename], test))
        doctest.compile = compile_example  # hides the built-in one from that module alone
        try:
            return run(self, test, *arguments, **options)
        finally:
            running.pop()
            if not running:
                del doctest.compile

    doctest.DocTestRunner.run = run_test

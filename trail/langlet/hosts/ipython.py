"""`%langlet NAME`, after which IPython and Jupyter read their cells in that langlet.

A cell is not replaced by its translation, but compiled from a tree with the cell's own positions.
So history and tracebacks show what the user wrote.
"""

from __future__ import annotations

import ast
import re
from collections.abc import Callable
from contextlib import ExitStack, suppress
from inspect import CO_COROUTINE
from typing import Any

from trail.errors import Error
from trail.langlet.definition import Langlet
from trail.langlet.hosts.console import is_complete, next_indentation
from trail.langlet.hosts.finding import find_langlet

_RELEASE = re.compile(r"del _trail_|(_trail_\w+ = )+None$")


def load_ipython_extension(shell: Any) -> None:
    from IPython.core.error import UsageError

    replaced = ExitStack()
    current = "python"

    def langlet(line: str) -> None:
        """Read the cells after this one in a langlet, and let `import` find its files.

        %langlet pipe            a name, a module or a .py file, as for `trail run --langlet`
        %langlet mine            a variable that holds a Langlet
        %langlet off             plain Python again
        %langlet                 show which is in use
        """
        nonlocal current
        if not (name := line.strip()):
            print(current)
        elif name == "off":
            replaced.close()
            current = "python"
        else:
            try:
                chosen = shell.user_ns.get(name)
                chosen = chosen if isinstance(chosen, Langlet) else find_langlet(name)
                chosen.translate("")  # a fault in the grammar must not make every cell fail
                chosen.install()
            except Error as error:
                raise UsageError(str(error)) from None
            replaced.close()
            _Reader(shell, chosen).take_over(replaced)
            current = chosen.name

    shell.register_magic_function(langlet)


class _Reader:
    """Stands in for the methods of IPython that take a cell for Python. It has no hook for them."""

    def __init__(self, shell: Any, langlet: Langlet) -> None:
        self._shell = shell
        self._langlet = langlet
        self._manager = manager = shell.input_transformer_manager
        self._expand_magics: Callable[[list[str]], list[str]] = manager.do_token_transforms
        self._ast_parse: Callable[..., ast.AST] = shell.compile.ast_parse

    def take_over(self, undoing: ExitStack) -> None:
        for owner, method in (
            (self._shell.compile, self.ast_parse),
            (self._shell, self.should_run_async),
            (self._manager, self.do_token_transforms),
            (self._manager, self.check_complete),
        ):
            setattr(owner, method.__name__, method)
            undoing.callback(delattr, owner, method.__name__)

    def ast_parse(self, source: str, filename: str = "<unknown>", symbol: str = "exec") -> ast.AST:
        if symbol != "exec":
            return self._ast_parse(source, filename, symbol)
        tree = self._langlet.translation(source, filename, self._shell.user_ns).syntax_tree()
        return _ending_with_its_value(tree)

    def should_run_async(self, raw_cell: str, *, transformed_cell: str | None, **_: Any) -> bool:
        if self._shell.autoawait and transformed_cell is not None:
            with suppress(Exception):  # running the cell will report it
                tree: Any = self.ast_parse(transformed_cell)
                code = compile(tree, "<cell>", "exec", ast.PyCF_ALLOW_TOP_LEVEL_AWAIT)
                return bool(code.co_flags & CO_COROUTINE)
        return False

    def do_token_transforms(self, lines: list[str]) -> list[str]:
        """Where `f()?` or `!x` could be the langlet's or IPython's, it is the langlet's."""
        with suppress(SyntaxError):
            self._langlet.parse("".join(lines))
            return lines
        return self._expand_magics(lines)

    def check_complete(self, cell: str) -> tuple[str, int | None]:
        if cell.lstrip().startswith("%%"):
            status: tuple[str, int | None] = type(self._manager).check_complete(self._manager, cell)
            return status
        entry = self._manager.transform_cell(cell + "\n").removesuffix("\n")
        if is_complete(self._langlet, entry):
            return "complete", None
        return "incomplete", len(next_indentation(cell))


def _ending_with_its_value(cell: ast.Module) -> ast.Module:
    """IPython shows the last statement's value, but `hoist` deletes its temporaries after that."""
    count = len(cell.body)
    while count and _RELEASE.match(ast.unparse(cell.body[count - 1])):
        count -= 1
    if 0 < count < len(cell.body) and isinstance(last := cell.body[count - 1], ast.Expr):
        keep, show = ast.parse("_trail_shown = ...; globals().pop('_trail_shown')").body
        for node in (*ast.walk(keep), *ast.walk(show)):
            ast.copy_location(node, last)
        assert isinstance(keep, ast.Assign)
        keep.value = last.value
        cell.body[count - 1 :] = [keep, *cell.body[count:], show]
    return cell

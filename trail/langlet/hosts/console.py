"""A langlet's prompt, without the terminal: when to run an entry, and running it."""

from __future__ import annotations
import __future__

import re
import sys
from itertools import count
from types import ModuleType
from typing import Any

from trail.errors import ParseError
from trail.langlet.definition import Langlet
from trail.langlet.hosts.running import print_uncaught
from trail.langlet.importing.compiler import entry_code
from trail.langlet.importing.loader import show_in_tracebacks
from trail.tree.node import Node


class Console:
    """Entries run in `namespace`, which is that of a new `__main__`."""

    def __init__(self, langlet: Langlet) -> None:
        self.langlet = langlet
        main = sys.modules["__main__"] = ModuleType("__main__")
        self.namespace: dict[str, Any] = vars(main)
        self._numbers = count(1)
        self._future_flags = 0

    def is_complete(self, entry: str) -> bool:
        return is_complete(self.langlet, entry)

    def run(self, entry: str) -> None:
        """Show the values of its expressions and its traceback; a syntax error is raised."""
        text, filename = entry + "\n", f"<{self.langlet.name}-{next(self._numbers)}>"
        show_in_tracebacks(filename, text)
        code = entry_code(self.langlet, text, filename, self.namespace, self._future_flags)
        self._future_flags = code.co_flags & __future__.annotations.compiler_flag
        try:
            exec(code, self.namespace)
        except SystemExit:
            raise
        except BaseException as error:
            sys.stdout.flush()
            print_uncaught(error)


def is_complete(langlet: Langlet, entry: str) -> bool:
    """False if the entry is cut short, or could go on and has not ended with a blank line."""
    text = entry + "\n"
    outcome = _parse(langlet, text)
    if isinstance(outcome, int):
        return outcome < len(text) and not _is_in_string(langlet, text, outcome)
    if not entry.rpartition("\n")[2].strip():
        return True
    in_block = [token.kind for token in outcome.tokens()][-2:-1] == ["DEDENT"]
    return not in_block and langlet.parser.expected(text) <= langlet.parser.expected("")


def next_indentation(entry: str) -> str:
    line = entry.rpartition("\n")[2]
    indentation = line[: len(line) - len(line.lstrip())]
    return indentation + "    " if re.fullmatch(r"[^#]*:\s*(#.*)?", line) else indentation


def _parse(langlet: Langlet, text: str) -> Node | int:
    """The tree, or the position of the error."""
    try:
        return langlet.parse(text)
    except ParseError as error:
        return error.position


def _is_in_string(langlet: Langlet, text: str, position: int) -> bool:
    """An unfinished token fails where it starts, so see whether closing it gets further."""
    return any(_parse(langlet, text + quotes) != position for quotes in ('"""', "'''"))

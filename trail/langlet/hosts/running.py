"""Runs a langlet's file as `__main__`, in such a way that multiprocessing can do so again."""

from __future__ import annotations

import builtins
import os
import sys
import traceback
from collections.abc import Sequence
from importlib.machinery import ModuleSpec
from importlib.util import module_from_spec, spec_from_file_location
from types import CodeType
from typing import Any, NamedTuple

from trail.langlet.definition import Langlet
from trail.langlet.hosts.finding import find_langlet, langlet_for, shipped
from trail.langlet.importing.hook import Loader, show_in_tracebacks
from trail.support.decoding import decode, universal_newlines

_MAIN = "__langlet_main__"
_STDIN = "<stdin>"


class Program(NamedTuple):
    """A file, and the name of its langlet if the suffix does not tell. Also a finder of it."""

    path: str
    langlet: str | None = None
    encoding: str | None = None

    def spec(self) -> ModuleSpec:
        """Installs the program's langlet and the shipped ones, for the modules that it imports."""
        langlet = find_langlet(self.langlet) if self.langlet else langlet_for(self.path)
        for each in (*shipped().values(), langlet):
            if ".py" not in each.suffixes:
                each.install()
        loader = _MainLoader(self, langlet)
        spec = spec_from_file_location(_MainName(self), self.path, loader=loader)
        assert spec is not None
        return spec

    def find_spec(self, name: str, path: object = None, target: object = None) -> ModuleSpec | None:
        return self.spec() if name == _MAIN else None


def become_main(program: Program, arguments: Sequence[str]) -> tuple[CodeType, dict[str, Any]]:
    """Set up `sys` as `python FILE` would, and return the code and the namespace to run it in."""
    sys.argv = [program.path, *arguments]
    path = _STDIN if program.path == "-" else os.path.abspath(program.path)
    folder = os.path.dirname(os.path.realpath(path))
    sys.path[: 0 if sys.flags.safe_path else 1] = [folder]
    spec = program._replace(path=path).spec()
    assert isinstance(spec.loader, Loader)
    code = spec.loader.get_code(_MAIN)
    main = sys.modules["__main__"] = module_from_spec(spec)
    vars(main).update(__name__="__main__", __builtins__=builtins)
    return code, vars(main)


def print_uncaught(error: BaseException) -> None:
    """Report the error as Python would, from below the frame that caught it."""
    frames = error.__traceback__ and error.__traceback__.tb_next
    sys.last_type, sys.last_value, sys.last_traceback = type(error), error, frames
    # The built-in hook cannot show lines that only `linecache` holds.
    hook = traceback.print_exception if sys.excepthook is sys.__excepthook__ else sys.excepthook
    hook(type(error), error.with_traceback(frames), frames)


class _MainLoader(Loader):
    """As with Python's own scripts, nothing is cached."""

    def __init__(self, program: Program, langlet: Langlet) -> None:
        super().__init__(_MAIN, program.path, langlet)
        self.encoding = program.encoding

    def get_source(self, fullname: str) -> str:
        data = sys.stdin.buffer.read() if self.path == _STDIN else self.get_data(self.path)
        text = decode(data, filename=self.path, encoding=self.encoding, cookie=True)
        return universal_newlines(text)

    def get_code(self, fullname: str) -> CodeType:
        show_in_tracebacks(self.path, text := self.get_source(fullname))
        return self.langlet.compile(text, self.path)


class _MainName(str):
    """A spawned process is sent `__main__.__spec__.name`, and imports that module.

    This name brings its program along, which is the one chance to install a finder there first.
    """

    program: Program

    def __new__(cls, program: Program) -> _MainName:
        name = super().__new__(cls, _MAIN)
        name.program = program
        return name

    def __reduce__(self) -> tuple[Any, ...]:
        return _arrive, (self.program,)


def _arrive(program: Program) -> str:
    sys.meta_path.append(program)
    return _MAIN

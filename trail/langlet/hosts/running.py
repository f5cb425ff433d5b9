"""Runs a langlet's file or module as `__main__`, so that multiprocessing can do so again."""

from __future__ import annotations

import builtins
import os
import sys
import traceback
from collections.abc import Sequence
from importlib.machinery import ModuleSpec
from importlib.util import find_spec, module_from_spec, spec_from_file_location
from itertools import accumulate
from pathlib import Path
from types import CodeType
from typing import Any, NamedTuple

from trail.errors import Error
from trail.langlet.definition import Langlet
from trail.langlet.hosts.finding import by_suffix, find_langlet, langlet_for, shipped
from trail.langlet.importing.loader import Loader, show_in_tracebacks
from trail.support.decoding import decode, universal_newlines

_MAIN = "__langlet_main__"
_STDIN = "<stdin>"


class Script(NamedTuple):
    """A file, and the name of its langlet if the suffix does not tell. Also a finder of it."""

    path: str
    langlet: str | None = None
    encoding: str | None = None

    def spec(self) -> ModuleSpec:
        langlet = find_langlet(self.langlet) if self.langlet else langlet_for(self.path)
        _install(langlet)
        loader = _ScriptLoader(self, langlet)
        spec = spec_from_file_location(_MainName(_MAIN, self), self.path, loader=loader)
        assert spec is not None
        return spec

    def find_spec(self, name: str, path: object = None, target: object = None) -> ModuleSpec | None:
        return self.spec() if name == _MAIN else None


class Module(NamedTuple):
    """A module or package as `python -m` takes it, and the name of a langlet that it needs."""

    name: str
    langlet: str | None = None

    def spec(self) -> ModuleSpec:
        self._install()
        spec = self._found(self.name)
        if spec.submodule_search_locations is not None:
            spec = self._found(f"{self.name}.__main__")
        spec.name = _MainName(spec.name, self)
        return spec

    def find_spec(self, name: str, path: object = None, target: object = None) -> None:
        """Finds nothing, but installs the langlets in time for the other finders."""
        if name == self.name.partition(".")[0]:
            self._install()

    def _install(self) -> None:
        """Without a name, the langlets are those of its files under the current folder."""
        if self.langlet:
            return _install(find_langlet(self.langlet))
        stems = accumulate([*self.name.split("."), "__main__"], os.path.join)
        files = [
            file
            for stem in stems
            for pattern in (f"{stem}.*", f"{stem}/__init__.*")
            for file in Path().glob(pattern)
            if file.suffix != ".py"
        ]
        return _install(*filter(None, (by_suffix(file, nearby=True) for file in files)))

    def _found(self, name: str) -> ModuleSpec:
        try:
            spec = find_spec(name)
        except ModuleNotFoundError as error:
            if not f"{name}.".startswith(f"{error.name}."):
                raise
            spec = None
        if spec is None:
            raise Error(f"no module {name!r}; if it is written in a langlet, add --langlet")
        return spec


def become_main(
    program: Script | Module, arguments: Sequence[str]
) -> tuple[CodeType, dict[str, Any]]:
    """Set up `sys` as `python` would, and return the code and the namespace to run it in."""
    if isinstance(program, Script):
        sys.argv = [program.path, *arguments]
        path = _STDIN if program.path == "-" else os.path.abspath(program.path)
        program, folder = program._replace(path=path), os.path.dirname(os.path.realpath(path))
    else:
        sys.argv, folder = ["-m", *arguments], os.getcwd()
    sys.path[: 0 if sys.flags.safe_path else 1] = [folder]
    spec = program.spec()
    loader: Any = spec.loader
    if (code := loader.get_code(spec.name)) is None:
        raise Error(f"the module {spec.name} has no code that could be run")
    if isinstance(program, Module):
        sys.argv[0] = spec.origin or spec.name
    main = sys.modules["__main__"] = module_from_spec(spec)
    vars(main).update(__name__="__main__", __builtins__=builtins)
    return code, vars(main)


def print_uncaught(error: BaseException) -> None:
    """Report the error as Python would, from below the frame that caught it."""
    frames = error.__traceback__ and error.__traceback__.tb_next
    error = error.with_traceback(frames)
    # For `pdb.pm()`, which reads one or the other, by Python's version.
    vars(sys).update(last_exc=error, last_type=type(error), last_value=error, last_traceback=frames)
    # The built-in hook cannot show lines that only `linecache` holds.
    hook = traceback.print_exception if sys.excepthook is sys.__excepthook__ else sys.excepthook
    hook(type(error), error, frames)


def _install(*langlets: Langlet) -> None:
    """These and the shipped ones, for the modules that the program imports."""
    for each in (*shipped().values(), *langlets):
        if ".py" not in each.suffixes:
            each.install()


class _ScriptLoader(Loader):
    """As with Python's own scripts, nothing is cached."""

    def __init__(self, script: Script, langlet: Langlet) -> None:
        super().__init__(_MAIN, script.path, langlet)
        self.encoding = script.encoding

    def get_source(self, fullname: str) -> Any:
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

    program: Script | Module

    def __new__(cls, text: str, program: Script | Module) -> _MainName:
        name = super().__new__(cls, text)
        name.program = program
        return name

    def __reduce__(self) -> tuple[Any, ...]:
        return _arrive, (str(self), self.program)


def _arrive(name: str, program: Script | Module) -> str:
    sys.meta_path.insert(0, program)
    return name

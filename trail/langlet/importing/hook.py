"""The import hook, and its bytecode cache."""

from __future__ import annotations

import linecache
import marshal
import os
import sys
from collections.abc import Callable, Mapping
from contextlib import suppress
from hashlib import sha256
from importlib import machinery
from importlib.abc import FileLoader
from importlib.util import MAGIC_NUMBER, cache_from_source
from io import StringIO
from pathlib import Path
from threading import get_ident
from types import CodeType
from typing import Any

from trail.errors import Error, ParseError
from trail.langlet.importing.fingerprint import Compiler, fingerprint
from trail.support.decoding import read_text

_served: dict[str, Compiler] = {}

_PYTHON_LOADERS = (
    (machinery.ExtensionFileLoader, machinery.EXTENSION_SUFFIXES),
    (machinery.SourceFileLoader, machinery.SOURCE_SUFFIXES),
    (machinery.SourcelessFileLoader, machinery.BYTECODE_SUFFIXES),
)


def serve(langlets: Mapping[str, Compiler]) -> None:
    """From now on `import` finds the files with these suffixes, and no other langlet's."""
    for suffix, langlet in langlets.items():
        if suffix in machinery.all_suffixes():
            raise Error(f"cannot install {langlet.name}: the suffix {suffix} is Python's own")
    _served.clear()
    _served.update(langlets)
    if _folder_finder in sys.path_hooks:
        sys.path_hooks.remove(_folder_finder)
    if _served:
        sys.path_hooks.insert(0, _folder_finder)
    sys.path_importer_cache.clear()


def _folder_finder(path: str) -> machinery.FileFinder:
    """Python's own finder with more suffixes, so packages and the order of the path just work."""
    if not os.path.isdir(path or "."):
        raise ImportError("not a folder", path=path)
    ours: Any = [(_loader_of(langlet), [suffix]) for suffix, langlet in _served.items()]
    return machinery.FileFinder(path, *_PYTHON_LOADERS, *ours)


def _loader_of(langlet: Compiler) -> Callable[[str, str], Loader]:
    return lambda name, path: Loader(name, path, langlet)


class Loader(FileLoader):
    """Loads one file. It is no SourceFileLoader, which other tools would read as plain Python."""

    def __init__(self, name: str, path: str, langlet: Compiler) -> None:
        super().__init__(name, path)
        self.langlet = langlet

    def is_package(self, fullname: str) -> bool:
        return Path(self.path).name.startswith("__init__.")

    def get_source(self, fullname: str) -> str:
        return read_text(self.path, cookie=True)

    def get_code(self, fullname: str) -> CodeType:
        data = self.get_data(self.path)
        if b"\0" in data:  # UTF-16 or UTF-32
            show_in_tracebacks(self.path, self.get_source(fullname))
        key = sha256(repr((MAGIC_NUMBER, self.path, fingerprint(self.langlet))).encode() + data)
        cache = Path(cache_from_source(self.path + ".py"))
        if (code := _read(cache, key.digest())) is None:
            try:
                code = self.langlet.compile(data, self.path)
            except ParseError as error:
                raise error.with_traceback(None) from None  # the fault is in the file, not here
            if not sys.dont_write_bytecode:
                _write(cache, key.digest(), code)
        return code


def show_in_tracebacks(filename: str, text: str) -> None:
    """Give `linecache` a text that it could not read for itself."""
    # `traceback` counts on a line break at the end of every line when it places carets.
    lines = StringIO(text.removesuffix("\n") + "\n").readlines()
    linecache.cache[filename] = len(text), None, lines, filename


def _seal(key: bytes, body: bytes) -> bytes:
    """Covers the body too, since `marshal` may crash on damaged data."""
    return sha256(key + body).digest()


def _read(cache: Path, key: bytes) -> CodeType | None:
    with suppress(OSError):
        content = cache.read_bytes()
        seal, body = content[: len(key)], content[len(key) :]
        if seal == _seal(key, body):
            code: CodeType = marshal.loads(body)
            return code
    return None


def _write(cache: Path, key: bytes, code: CodeType) -> None:
    body = marshal.dumps(code)
    draft = cache.with_suffix(f".{os.getpid()}.{get_ident()}")
    with suppress(OSError):
        cache.parent.mkdir(parents=True, exist_ok=True)
        draft.write_bytes(_seal(key, body) + body)
        draft.replace(cache)

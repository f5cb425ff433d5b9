"""Loads a langlet's file, through a cache of its bytecode.

A cached file is a seal and then a marshalled pair: the files that the translation depended on, and
the code. The seal covers the source and the langlet as it is in memory. Reading one must stay
quick, so all that only writing needs is imported late.
"""

from __future__ import annotations

import marshal
import os
import sys
from _thread import get_ident
from contextlib import suppress
from importlib.machinery import SourcelessFileLoader
from importlib.util import MAGIC_NUMBER, cache_from_source, source_hash
from io import StringIO
from types import CodeType
from typing import Any

from trail.errors import ParseError
from trail.langlet.importing.compiler import Compiler, langlet_of_file
from trail.langlet.importing.fingerprint import Stamp, fingerprint, still_hold


class Loader(SourcelessFileLoader):
    """It is no SourceFileLoader, since other tools would read the file of one as plain Python."""

    def __init__(self, name: str, path: str, langlet: Compiler) -> None:
        super().__init__(name, path)
        self.langlet = langlet_of_file[path] = langlet

    def get_source(self, fullname: str) -> Any:
        from trail.support.decoding import read_text

        return read_text(self.path, cookie=True)

    def get_code(self, fullname: str) -> CodeType:
        data = self.get_data(self.path)
        if b"\0" in data:  # UTF-16 or UTF-32
            show_in_tracebacks(self.path, self.get_source(fullname))
        parts = self.langlet.parts
        key = repr((MAGIC_NUMBER, __file__, self.path, fingerprint(parts))).encode() + data
        cache = cache_from_source(self.path + ".py")
        stamps, code = _read(cache, key)
        if code is None or not still_hold(stamps, parts):
            try:
                code = self.langlet.compile(data, self.path)
            except ParseError as error:
                raise error.with_traceback(None) from None  # the fault is in the file, not here
            if not sys.dont_write_bytecode:
                from trail.langlet.importing.dependencies import dependencies

                with suppress(OSError):
                    _write(cache, key, (dependencies(parts), code), os.stat(self.path).st_mode)
        return code


def show_in_tracebacks(filename: str, text: str) -> None:
    """Give `linecache` a text that it could not read for itself."""
    import linecache

    # `traceback` counts on a line break at the end of every line when it places carets.
    lines = StringIO(text.removesuffix("\n") + "\n").readlines()
    linecache.cache[filename] = len(text), None, lines, filename


def _seal(key: bytes, body: bytes) -> bytes:
    """Covers the body too, since `marshal` may crash on damaged data."""
    return source_hash(key + body)


def _read(cache: str, key: bytes) -> tuple[list[Stamp], CodeType | None]:
    with suppress(OSError), open(cache, "rb") as file:
        seal, body = file.read(len(_seal(b"", b""))), file.read()
        if seal == _seal(key, body):
            stamps, code = marshal.loads(body)
            return stamps, code
    return [], None


def _write(cache: str, key: bytes, content: tuple[list[Stamp], CodeType], mode: int) -> None:
    """Whoever may not read the source, whose mode this is, may not read its bytecode."""
    body = marshal.dumps(content)
    draft = f"{cache}.{os.getpid()}.{get_ident()}"
    os.makedirs(os.path.dirname(cache), exist_ok=True)
    mode = mode & 0o666 | 0o200
    with open(draft, "wb", opener=lambda path, flags: os.open(path, flags, mode)) as file:
        file.write(_seal(key, body) + body)
    os.replace(draft, cache)

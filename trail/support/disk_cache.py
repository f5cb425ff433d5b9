"""The cache's folder: checksummed files, written atomically. No failure here reaches the caller."""

from __future__ import annotations

import os
import re
import sys
from collections.abc import Iterable
from contextlib import suppress
from hashlib import sha256
from importlib.util import find_spec
from typing import Any

from trail.support.packing import pack, unpack

MAX_ENTRIES = 400
MAX_BYTES = 64_000_000
_PACKAGE = os.path.dirname(os.path.dirname(os.path.abspath(__file__)))
_OWN_FILE = r"[0-9a-f]{64}\.trail(\.[0-9a-f]+)?"  # with the last part while it is being written
_CHECKSUM_SIZE = 32
_STAMP = "_cache_stamp"
_NOT_SOURCES = ("__pycache__", "cli", "display", "grammars")


def digest(text: str) -> str:
    return sha256(text.encode(errors="surrogatepass")).hexdigest()


def identity(value: object) -> object:
    """The input to give an Entry for `value`: its stamp if it has one, which is quicker to pack."""
    return vars(value).get(_STAMP) or value


class Entry:
    """The place in the cache for whatever this Trail computes from `inputs`."""

    def __init__(self, *inputs: object) -> None:
        self.path: str | None = None
        self._content = b""  # the checksum of what was last loaded or stored
        if _SOURCES is None or os.environ.get("TRAIL_NO_CACHE", "") not in ("", "0"):
            return
        # Inputs too deep or too large to be packed are simply not cached.
        with suppress(RecursionError, ValueError, TypeError):
            self._key = sha256(_SOURCES + pack(inputs))
            self.path = os.path.join(_folder(), f"{self._key.hexdigest()}.trail")

    def load(self, modules: Iterable[object]) -> Any:
        """The stored value, or None. Its dataclasses are those of `modules`."""
        if self.path is None:
            return None
        try:
            with open(self.path, "rb") as file:
                checksum, data = file.read(_CHECKSUM_SIZE), file.read(MAX_BYTES)
            if checksum != self._checksum(data):
                return None
            value = unpack(data, modules)
            self._content = checksum
        except (OSError, ValueError, LookupError, TypeError):
            return None
        with suppress(OSError):
            os.utime(self.path)  # so that it is among the last to be evicted
        return value

    def store(self, value: object, placeless: tuple[type, ...] = ()) -> None:
        self._content = b""
        # If Trail was edited while this process ran, the value may be of neither version.
        if self.path is None or _digest_sources() != _SOURCES:
            return
        folder, draft = os.path.dirname(self.path), f"{self.path}.{os.urandom(8).hex()}"
        try:
            data = pack(value, placeless)
            self._content = self._checksum(data)
            os.makedirs(folder, 0o700, exist_ok=True)
            with open(draft, "xb") as file:
                file.write(self._content + data)
            os.replace(draft, self.path)
            _evict(folder)
        except (OSError, RecursionError, ValueError, TypeError):
            with suppress(OSError):
                os.remove(draft)

    def has_folder(self) -> bool:
        """False if the folder has been deleted, as a temporary one is before Python exits."""
        return self.path is not None and os.path.isdir(os.path.dirname(self.path))

    def stamp(self, part: object) -> None:
        """Let the checksum stand for `part`, the one immutable object that the entry is for."""
        vars(part)[_STAMP] = self._content.hex()

    def _checksum(self, data: bytes) -> bytes:
        """It covers the key too, so a file under the wrong name is as good as damaged."""
        checksum = self._key.copy()
        checksum.update(data)
        return checksum.digest()


def _folder() -> str:
    if folder := os.environ.get("TRAIL_CACHE_DIR"):
        return os.path.expanduser(folder)
    from platformdirs import user_cache_dir

    return user_cache_dir("trail-parser", appauthor=False)


def _evict(folder: str) -> None:
    """Keep the files used last, as many as the bounds allow."""
    files = []
    for name in os.listdir(folder):
        if re.fullmatch(_OWN_FILE, name):
            with suppress(OSError):
                status = os.stat(path := os.path.join(folder, name))
                files.append((status.st_mtime_ns, status.st_size, path))
    total = 0
    for count, (_, size, path) in enumerate(sorted(files, reverse=True), 1):
        if count > MAX_ENTRIES or total + size > MAX_BYTES:
            with suppress(OSError):
                os.remove(path)
        else:
            total += size


def _digest_sources() -> bytes | None:
    """Stands for Trail's version, and unlike its number changes with each edit of a checkout."""
    sources = sha256(f"{sys.version} {_PACKAGE!a}".encode())
    if not __file__.endswith(".py") or not os.path.isfile(__file__):
        return None  # zipped or frozen: one version could not be told from another
    try:
        # Character classes are worked out with the Unicode tables of Python and of `regex`.
        if (regex := find_spec("regex")) and regex.origin:
            sources.update(f"{regex.origin!a} {os.path.getmtime(regex.origin)}".encode())
        for folder, subfolders, names in os.walk(_PACKAGE):
            subfolders[:] = sorted(each for each in subfolders if each not in _NOT_SOURCES)
            for name in sorted(names):
                if name.endswith((".py", ".lark")):
                    with open(os.path.join(folder, name), "rb") as file:
                        sources.update(file.read())
    except OSError:
        return None
    return sources.digest()


_SOURCES = _digest_sources()

"""Results kept on disk: in the user's cache, or prebuilt in the package when it was installed.

A file is a checksum, the length of a packed value, that value, and perhaps an array of cells. It
is written atomically, and no failure here reaches the caller.
"""

from __future__ import annotations

import os
import sys
from collections.abc import Iterable
from contextlib import suppress
from types import ModuleType
from typing import Any, BinaryIO

from trail.support.packing import canonical, defer, no_collection, pack, unpack

try:
    from _blake2 import blake2b  # what hashlib gives, without its slow loading of OpenSSL
except ImportError:
    from hashlib import blake2b

MAX_ENTRIES = 400
MAX_BYTES = 64_000_000
_PACKAGE = os.path.dirname(os.path.dirname(os.path.abspath(__file__)))
PREBUILT = os.path.join(_PACKAGE, "prebuilt")
_OWN_FILE = r"[0-9a-f]{64}\.trail(\.[0-9a-f]+)?"  # with the last part while it is being written
_CHECKSUM_SIZE = 32
_LENGTH_SIZE = 8  # values are padded to a multiple of it too, so that the cells are aligned
_SPARE_SHARE = 4  # prebuilt cells end in a quarter more, so that adding some does not copy them
_STAMP = "_cache_stamp"
_NOT_SOURCES = ("__pycache__", "cli", "display", "grammars", "prebuilt")

prebuilding = False
"""Set by the build, which fills PREBUILT in place of the cache."""


def digest(text: str) -> str:
    return _hash(text.encode(errors="surrogatepass")).hex()


def identity(value: object) -> object:
    """The input to give an Entry for `value`: its stamp if it has one, which is quicker to hash."""
    return vars(value).get(_STAMP) or value


class Entry:
    """The place on disk for whatever this Trail computes from `inputs`.

    `path` is its file in the cache, if there is a cache. `cells` are those last loaded.
    """

    def __init__(self, *inputs: object) -> None:
        self.path: str | None = None
        self.cells = memoryview(b"")
        self._key = b""
        self._content = b""  # the checksum of what was last loaded or stored
        if not _SOURCES:
            return
        try:
            self._key = _hash(_BUILD, canonical(inputs, _PACKAGE))
        except (RecursionError, AttributeError, ValueError):  # too deep, or not plain data
            return
        if prebuilding:
            self.path = self._prebuilt_path()
        elif folder := _folder():
            self.path = os.path.join(folder, f"{_hash(self._key, _INSTALLATION).hex()}.trail")

    def load(self, modules: Iterable[ModuleType]) -> Any:
        """The stored value, or None. Its classes are those of `modules`."""
        value = self.load_prebuilt(modules)
        return self.load_cached(modules) if value is None else value

    def load_prebuilt(self, modules: Iterable[ModuleType]) -> Any:
        """Its cells are mapped, and so cost nothing until they are used. Like the package's code,
        they are taken on trust."""
        with suppress(OSError, ValueError), open(self._prebuilt_path(), "rb") as file:
            checksum, data = _read_head(file)
            if (start := file.tell()) < os.fstat(file.fileno()).st_size:
                from mmap import ACCESS_COPY, mmap

                self.cells = memoryview(mmap(file.fileno(), 0, access=ACCESS_COPY))[start:]
            return self._unpack(checksum, data, modules)
        return None

    def load_cached(self, modules: Iterable[ModuleType]) -> Any:
        if self.path is None:
            return None
        with suppress(OSError, ValueError), open(self.path, "rb") as file:
            (checksum, data), squeezed = _read_head(file), file.read(MAX_BYTES)
            if checksum != self._checksum(data, squeezed):
                return None
            if squeezed:
                import zlib

                self.cells = memoryview(zlib.decompress(squeezed))
            with suppress(OSError):
                os.utime(self.path)  # so that it is among the last to be evicted
            return self._unpack(checksum, data, modules)
        return None

    def store(self, value: object, cells: bytes = b"") -> None:
        self._content = b""
        # If Trail was edited while this process ran, the value may be of neither version.
        if self.path is None or _list_sources() != _SOURCES:
            return
        folder, draft = os.path.dirname(self.path), f"{self.path}.{os.urandom(8).hex()}"
        try:
            with no_collection():
                data = pack(value, _PACKAGE if prebuilding else "")
            data += bytes(-len(data) % _LENGTH_SIZE)
            if cells:
                import zlib

                spare = len(cells) // _LENGTH_SIZE // _SPARE_SHARE * _LENGTH_SIZE
                cells = cells + bytes(spare) if prebuilding else zlib.compress(cells, 1)
            self._content = self._checksum(data, cells)
            os.makedirs(folder, 0o700, exist_ok=True)
            with open(draft, "xb") as file:
                file.writelines((self._content, len(data).to_bytes(_LENGTH_SIZE), data, cells))
            os.replace(draft, self.path)
            if not prebuilding:
                _evict(folder)
        except (OSError, ValueError):
            with suppress(OSError):
                os.remove(draft)

    def has_folder(self) -> bool:
        """False if the folder has been deleted, as a temporary one is before Python exits."""
        return self.path is not None and os.path.isdir(os.path.dirname(self.path))

    def stamp(self, part: object) -> None:
        """Let the checksum stand for `part`, the one immutable object that the entry is for.
        If it was not stored, any number that nothing else has will do."""
        vars(part)[_STAMP] = (self._content or os.urandom(_CHECKSUM_SIZE)).hex()

    def _prebuilt_path(self) -> str:
        return os.path.join(PREBUILT, f"{self._key.hex()}.trail")

    def _unpack(self, checksum: bytes, data: bytes, modules: Iterable[ModuleType]) -> Any:
        with no_collection():
            value = unpack(data, modules, _PACKAGE)
        self._content = checksum
        return value

    def _checksum(self, data: bytes, cells: bytes) -> bytes:
        """It covers the key too, so a file under the wrong name is as good as damaged."""
        return _hash(self._key, data, cells)


def defer_prebuilt(cls: type, name: str, *modules: ModuleType) -> None:
    """Leave this field of a prebuilt object packed until it is read, as parsing seldom does."""
    defer(cls, name, list(modules), _PACKAGE)


def stamp_variant(variant: object, original: object, changes: object) -> None:
    """Give a changed copy a stamp of its own, if the original has one."""
    if stamp := vars(original).get(_STAMP):
        with suppress(RecursionError, AttributeError, ValueError):
            vars(variant)[_STAMP] = _hash(canonical((stamp, changes), _PACKAGE)).hex()


def _read_head(file: BinaryIO) -> tuple[bytes, bytes]:
    checksum, length = file.read(_CHECKSUM_SIZE), int.from_bytes(file.read(_LENGTH_SIZE))
    if length > MAX_BYTES:
        raise ValueError("damaged")
    return checksum, file.read(length)


def _hash(*parts: bytes) -> bytes:
    hashed = blake2b(digest_size=_CHECKSUM_SIZE)
    for part in parts:
        hashed.update(part)
    return hashed.digest()


def _folder() -> str | None:
    """Where platformdirs would put it; importing that would take as long as loading a grammar."""
    variables = os.environ
    if variables.get("TRAIL_NO_CACHE", "") not in ("", "0"):
        return None
    if folder := variables.get("TRAIL_CACHE_DIR"):
        return os.path.expanduser(folder)
    if os.name == "nt":
        base, inside = variables.get("LOCALAPPDATA", ""), ["trail-parser", "Cache"]
    else:
        usual = "~/Library/Caches" if sys.platform == "darwin" else "~/.cache"
        base, inside = variables.get("XDG_CACHE_HOME", ""), ["trail-parser"]
        base = base if os.path.isabs(base) else os.path.expanduser(usual)
    return os.path.join(base, *inside) if os.path.isabs(base) else None  # a user with no home


def _evict(folder: str) -> None:
    """Keep the files used last, as many as the bounds allow."""
    import re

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


def _list_sources() -> list[tuple[str, int, int]]:
    """The name, size and time of each. They stand for Trail's version, and unlike its number change
    with each edit of a checkout."""
    if not __file__.endswith(".py") or not os.path.isfile(__file__):
        return []  # zipped or frozen: one version could not be told from another
    found, folders = [], [_PACKAGE]
    try:
        for folder in folders:
            with os.scandir(folder) as listing:
                for each in listing:
                    if each.name.endswith((".py", ".lark")):
                        found.append((each.name, each.stat().st_size, each.stat().st_mtime_ns))
                    elif each.name not in _NOT_SOURCES and each.is_dir():
                        folders.append(each.path)
    except OSError:
        return []
    return sorted(found)


def _regex_version() -> float:
    for folder in sys.path:
        with suppress(OSError, TypeError, ValueError):
            return os.path.getmtime(os.path.join(folder, "regex", "__init__.py"))
    return 0


_SOURCES = _list_sources()

# What is prebuilt has to outlast the copying of an installation, and so depends only on this.
_BUILD = _hash(ascii((sys.byteorder, [each[:2] for each in _SOURCES])).encode())
# Character classes beyond ASCII are worked out with the Unicode tables of Python and of `regex`,
# and nothing prebuilt holds any.
_INSTALLATION = _hash(ascii((_PACKAGE, _SOURCES, sys.version, _regex_version())).encode())

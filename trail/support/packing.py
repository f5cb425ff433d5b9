"""Trail's own objects as bytes and back, and a fingerprint of them.

The bytes are in pickle's format, for the speed of its C code. Unlike `pickle.loads`, `unpack` can
make only the classes of the modules that it is given, and can name no function of any module, so
what it reads cannot run code of its own choosing.
"""

from __future__ import annotations

import copyreg
import gc
from _pickle import PickleError, Pickler, Unpickler
from collections.abc import Iterable
from io import BytesIO
from types import FunctionType, MethodType, ModuleType
from typing import Any

from trail.support.memo import Memo, cached_property

_PROTOCOL = 5
_DEFERRED: dict[type, str] = {}
_STILL_PACKED = "_packed"
_ALWAYS_KNOWN = ("trail.errors", "trail.limits", "trail.support.memo")


def pack(value: object, home: str = "") -> bytes:
    """Raises ValueError if it cannot. Paths under the folder `home` are stored without it."""
    stream = BytesIO()
    pickler = _Relocator(stream, home) if home else Pickler(stream, _PROTOCOL)
    pickler.dispatch_table = _REDUCERS
    try:
        pickler.dump(value)
    except (PickleError, AttributeError, TypeError, RecursionError) as error:
        raise ValueError(error) from None
    return stream.getvalue()


def unpack(data: bytes, modules: Iterable[ModuleType], home: str = "") -> Any:
    """Raises ValueError unless all its classes are defined in these modules or packages."""
    unpickler = _Unpacker(BytesIO(data))
    unpickler.known = tuple([f"{name}." for name in (*_ALWAYS_KNOWN, *_names(modules))])
    unpickler.paths = Memo(home.__add__)
    try:
        return unpickler.load()
    except (PickleError, AttributeError, EOFError, ImportError, LookupError, TypeError) as error:
        raise ValueError(error) from None


def defer(cls: Any, name: str, modules: list[ModuleType], home: str) -> None:
    """Let this field, which has no default, stay packed until it is first read. That holds only
    for what is packed with a `home`. The field's classes are those of `modules`."""

    def unpacked(instance: object) -> Any:
        return unpack(vars(instance)[_STILL_PACKED], modules, home)

    def whole_state(instance: object) -> dict[str, Any]:
        """A user's own pickle or copy never holds the packed form."""
        getattr(instance, name)
        return {key: value for key, value in vars(instance).items() if key != _STILL_PACKED}

    unpacked.__name__ = _DEFERRED[cls] = name
    setattr(cls, name, cached_property(unpacked))
    cls.__getstate__ = whole_state


def canonical(value: object, home: str) -> bytes:
    """The same bytes for equal data in any process, wherever the folder `home` is.

    Equal parts are numbered and spelt once, so a line of text is not repeated for each place in it.
    """
    numbers: dict[object, int] = {}
    seen: dict[int, tuple[int, object]] = {}  # holding an object keeps its id from being reused

    def number(value: Any) -> int:
        if known := seen.get(id(value)):
            return known[0]
        row: object
        if isinstance(value, str):
            row = f"~{value[len(home) :]}" if value.startswith(home) else f"'{value}"
        elif value is None or isinstance(value, int | float):
            row = repr(value)
        else:
            row = (type(value).__name__, *map(number, _parts(value)))
        seen[id(value)] = known = numbers.setdefault(row, len(numbers)), value
        return known[0]

    number(value)
    return ascii(list(numbers)).encode()


class no_collection:
    """For making many objects that all stay alive, which the collector would visit many times."""

    def __enter__(self) -> None:
        self._was_enabled = gc.isenabled()
        gc.disable()

    def __exit__(self, *_: object) -> None:
        if self._was_enabled:
            gc.enable()


def _parts(value: Any) -> Iterable[Any]:
    if isinstance(value, tuple):
        return value
    if isinstance(value, frozenset):
        return sorted(value, key=str)
    if isinstance(value, dict):
        return value.items()
    return [getattr(value, name) for name in value.__dataclass_fields__ if name != "_"]


def _names(modules: Iterable[ModuleType]) -> list[str]:
    return [module.__name__ for module in modules]


def _method(owner: object, name: str) -> Any:
    """A method written in Python, of an object that has itself been unpacked."""
    function = getattr(type(owner), name)
    if not (isinstance(function, FunctionType) and function.__module__.startswith("trail.")):
        raise TypeError(f"{name} is not a method of Trail's")
    return MethodType(function, owner)


_REDUCERS: dict[type, Any] = {MethodType: lambda each: (_method, (each.__self__, each.__name__))}


class _Relocator(Pickler):
    def __init__(self, stream: BytesIO, home: str) -> None:
        super().__init__(stream, _PROTOCOL)
        self._home = home

    def reducer_override(self, value: Any) -> Any:
        if (name := _DEFERRED.get(type(value))) is None:
            return NotImplemented
        state = value.__getstate__()
        state[_STILL_PACKED] = pack(state.pop(name), self._home)
        return copyreg.__newobj__, (type(value),), state  # type: ignore[attr-defined]

    def persistent_id(self, value: Any) -> str | None:
        is_inside = type(value) is str and value.startswith(self._home)
        return value[len(self._home) :] if is_inside else None


class _Unpacker(Unpickler):
    known: tuple[str, ...]
    paths: Memo[str, str]

    def find_class(self, module: str, name: str) -> Any:
        if (module, name) == (__name__, _method.__name__):
            return _method
        if f"{module}.".startswith(self.known) and name.isidentifier():
            found = super().find_class(module, name)
            if isinstance(found, type) and found.__module__ == module:
                return found
        raise TypeError(f"{module}.{name} may not be unpacked")

    def persistent_load(self, path: str) -> str:
        return self.paths[path]

"""Values that are worked out once, when they are first wanted."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, Generic, TypeVar

Key = TypeVar("Key")
Value = TypeVar("Value")


class Memo(dict[Key, Value]):
    """A table that fills itself in: in a hot loop, looking up is much cheaper than calling."""

    def __init__(self, work_out: Callable[[Key], Value]) -> None:
        self._work_out = work_out

    def __missing__(self, key: Key) -> Value:
        return self.setdefault(key, self._work_out(key))


class cached_property(Generic[Value]):
    """As functools's, but without the lock that it has in Python 3.11, which a fork can copy while
    another OS thread holds it. Two may both work the value out; the first one's is kept."""

    def __init__(self, work_out: Callable[[Any], Value]) -> None:
        self._work_out = work_out
        self.__doc__ = work_out.__doc__

    def __get__(self, instance: object, owner: type | None = None) -> Value:
        if instance is None:
            return self  # type: ignore[return-value]
        value = self._work_out(instance)
        return vars(instance).setdefault(self._work_out.__name__, value)  # type: ignore[no-any-return]


def work_out_all(instance: object) -> None:
    """Give each of its cached properties its value now."""
    for name, member in vars(type(instance)).items():
        if isinstance(member, cached_property):
            getattr(instance, name)

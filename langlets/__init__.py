"""The langlets that come with Trail: `from langlets import pipe` gives the Langlet itself.

Each is imported when it is first named, so that a program pays only for those that it uses.
PYTEST_DONT_REWRITE, or pytest warns whenever this is imported before it starts.
"""

import sys
from importlib import import_module
from types import ModuleType
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from langlets.blocks import blocks
    from langlets.gallery import gallery
    from langlets.markup import markup
    from langlets.maybe import maybe
    from langlets.pipe import pipe
    from langlets.zero import zero

__all__ = ["blocks", "gallery", "markup", "maybe", "pipe", "zero"]


class _Package(ModuleType):
    def __getattr__(self, name: str) -> object:
        if name not in __all__:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return getattr(import_module(f"{__name__}.{name}"), name)

    def __setattr__(self, name: str, value: object) -> None:
        # `import` would bind each module here, under the name of its langlet.
        if name not in __all__ or not isinstance(value, ModuleType):
            super().__setattr__(name, value)

    def __dir__(self) -> list[str]:
        return [*super().__dir__(), *__all__]


sys.modules[__name__].__class__ = _Package

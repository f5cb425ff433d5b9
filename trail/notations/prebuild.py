"""The last step of a build: reads the shipped grammars and the notations' own, fills in their
tables, and leaves all that in the package, so that even the first run finds it ready.

    python -m trail.notations.prebuild
"""

from __future__ import annotations

import shutil
from collections.abc import Iterator
from contextlib import suppress
from importlib import import_module
from importlib.util import find_spec
from pathlib import Path

from trail.errors import Error
from trail.notations.context import shipped_grammars
from trail.notations.loading import load
from trail.runtime.parser import Parser
from trail.support import disk_cache
from trail.support.packing import no_collection
from trail.tables import snapshot
from trail.tables.analysis.rehearsal import rehearse
from trail.tables.caching import entry_of

_PACKAGE = Path(__file__).parent.parent
_BUILD_TOOLS = ("setuptools", "Cython")
_TOKENS_PER_LABEL = 150  # in a rehearsal's walk

# The modules that have a `_parser` for a notation, and the texts in that notation.
_NOTATIONS = {
    "trail_notation": "grammars/*.g",
    "lark.syntax": "notations/lark/library/*.lark",
    "antlr.syntax": "grammars/rehearsal/*.g4",
    "lingukit": "grammars/*.grammar",
}


def prebuild() -> None:
    shutil.rmtree(disk_cache.PREBUILT, ignore_errors=True)
    disk_cache.prebuilding = True
    python = load("python").grammar
    for parser, paths in list(_parsers()):
        texts = [path.read_text("utf-8") for path in sorted(paths)]
        samples = [[(each.kind, each.text) for each in parser.tokenize(text)] for text in texts]
        if parser.grammar == python:
            _practise(parser)
        tables = parser._tables
        rehearse(tables, samples, _TOKENS_PER_LABEL * len(tables.labels.symbol))
        entry_of(tables).store(*snapshot.take(tables))


def _practise(parser: Parser) -> None:
    """Parse the build's own tools, which are Python as several other people write it."""
    for tool in filter(None, map(find_spec, _BUILD_TOOLS)):
        for path in sorted(Path(tool.origin or "").parent.rglob("*.py")):
            if "_distutils" not in path.parts:  # the benchmark's corpus has a copy of that
                with suppress(Error, OSError):
                    parser.parse(path.read_bytes())


def _parsers() -> Iterator[tuple[Parser, list[Path]]]:
    """Each with the files of its sample texts."""
    for name, path in shipped_grammars().items():
        samples = [*path.parent.glob(f"*/{name}.*")]
        yield load(name), samples + ([*_PACKAGE.rglob("*.py")] if name == "python" else [])
    for module, pattern in _NOTATIONS.items():
        yield import_module(f"trail.notations.{module}")._parser(), [*_PACKAGE.glob(pattern)]


if __name__ == "__main__":
    with no_collection():
        prebuild()

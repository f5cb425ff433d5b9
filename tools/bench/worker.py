"""Measures one row and prints its figure as JSON. Trail is imported only once its build is set."""

from __future__ import annotations

import json
import sys
from importlib.machinery import FileFinder, SourceFileLoader
from importlib.util import find_spec
from pathlib import Path

from tools.bench.row import Settings, Unavailable


def pass_over_compiled_modules() -> None:
    """Import Trail's sources, as an installation made with no C compiler does."""
    spec = find_spec("trail")
    assert spec and spec.origin
    package = Path(spec.origin).parent

    def sources_only(folder: str) -> FileFinder:
        if not Path(folder).is_relative_to(package):
            raise ImportError("left to the usual finders")
        return FileFinder(folder, (SourceFileLoader, [".py"]))

    sys.path_hooks.insert(0, sources_only)


def main(name: str, interpreted: bool, runs: int, scale: float, java: str) -> None:
    if interpreted:
        pass_over_compiled_modules()
    import trail
    from tools.bench.rows import ROWS

    assert not (interpreted and trail.compiled)
    try:
        print(json.dumps(ROWS[name].measure(Settings(runs, scale, Path(java) if java else None))))
    except Unavailable as reason:
        print(json.dumps([None, str(reason)]))


if __name__ == "__main__":
    main(*json.loads(sys.argv[1]))

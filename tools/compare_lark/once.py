"""What a user's process does: import, make the parser, and parse each input once.

python -m tools.compare_lark.once lark|trail GRAMMAR CACHE_FOLDER
"""

from __future__ import annotations

import os
import sys
from importlib import import_module

from tools.compare_lark.published import CASES


def main(whose: str, name: str, cache: str) -> None:
    """Lark gets its `cache=` wherever it has one, whether or not the package asks for it."""
    os.environ["TRAIL_CACHE_DIR"] = cache
    case = CASES[name]()
    options = {"cache": os.path.join(cache, "lark")} if case.algorithm == "lalr" else {}
    parser = case.parser(
        import_module("trail.lark" if whose == "trail" else "lark").Lark, **options
    )
    for each in case.inputs():
        parser.parse(each.text, each.start)


if __name__ == "__main__":
    main(*sys.argv[1:])

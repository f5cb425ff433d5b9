"""The texts that are parsed: made-up JSON, Python's standard library, and the JDK's sources."""

from __future__ import annotations

import ast
import json
import os
import shutil
import sysconfig
import tokenize
import warnings
import zipfile
from collections.abc import Iterator
from pathlib import Path
from random import Random

from tools.bench.row import Settings, Unavailable

WORDS = ["trail", "harbour", "lantern", "copper", "meadow", "signal", "north", "café", '"quoted"']


def json_text(size: int) -> str:
    """About this many characters of records, as a web service would send them."""
    random = Random(0)

    def record(number: int) -> str:
        fields = {
            "id": number,
            "name": " ".join(random.choices(WORDS, k=2)),
            "active": random.random() < 0.5,
            "score": round(random.uniform(-100, 100), 3),
            "tags": random.choices(WORDS, k=random.randint(0, 4)),
            "place": {"x": random.randint(0, 9999), "y": random.random(), "parent": None},
            "note": " ".join(random.choices(WORDS, k=random.randint(0, 10))),
        }
        return json.dumps(fields, indent=2)

    records: list[str] = []
    while size > 0:
        records.append(record(len(records)))
        size -= len(records[-1]) + 2
    return "[" + ",\n".join(records) + "]"


def python_texts(settings: Settings, every: int) -> list[str]:
    """Every so-manyth file of the standard library, tests included, if `ast.parse` accepts it."""
    library = Path(sysconfig.get_path("stdlib"))
    paths = sorted(path for path in library.rglob("*.py") if "site-packages" not in path.parts)
    return list(_valid_python(paths[:: round(every / settings.scale)]))


def _valid_python(paths: list[Path]) -> Iterator[str]:
    warnings.simplefilter("ignore")
    for path in paths:
        try:
            with tokenize.open(path) as file:
                text = file.read()
            ast.parse(text)
        except (SyntaxError, ValueError):
            continue
        yield text


def java_texts(settings: Settings, every: int) -> list[str]:
    """Every so-manyth file of the module java.base."""
    with zipfile.ZipFile(settings.java or _java_sources()) as archive:
        names = [name for name in archive.namelist() if name.startswith("java.base/")]
        names = sorted(name for name in names if name.endswith(".java"))
        return [archive.read(name).decode() for name in names[:: round(every / settings.scale)]]


def _java_sources() -> Path:
    homes = sorted(Path("/usr/lib/jvm").glob("*-17*"))
    if home := os.environ.get("JAVA_HOME"):
        homes.append(Path(home))
    if compiler := shutil.which("javac"):
        homes.append(Path(compiler).resolve().parent.parent)
    for archive in (home / "lib" / "src.zip" for home in homes):
        if archive.is_file():
            return archive
    raise Unavailable("no src.zip of Java 17: install openjdk-17-source, or pass --java")

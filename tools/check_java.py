"""Parse every file of one module of the JDK's sources with the shipped Java grammar.

python -m tools.check_java /usr/lib/jvm/openjdk-17/src.zip
"""

from __future__ import annotations

import argparse
import sys
import time
from zipfile import BadZipFile, ZipFile

import trail


def check(archive: ZipFile, module: str, parser: trail.Parser) -> int:
    """Print each refusal and a summary, and give the exit code."""
    names = [
        name
        for name in archive.namelist()
        if name.startswith(f"{module}/") and name.endswith(".java")
    ]
    refused = size = 0
    seconds = 0.0
    for name in names:
        source = archive.read(name)
        size += len(source)
        began = time.perf_counter()
        try:
            parser.parse(source, filename=name)
        except trail.Error as error:
            refused += 1
            print(error, file=sys.stderr)
        seconds += time.perf_counter() - began
    parsed = len(names) - refused
    print(f"{module}: {parsed} of {len(names)} files parse, {size / 1e6:.1f} MB in {seconds:.1f} s")
    return int(refused > 0 or not names)


def main(arguments: list[str] | None = None) -> int:
    command = argparse.ArgumentParser(description="Parse a module of the JDK's sources.")
    command.add_argument("archive", help="the JDK's src.zip")
    command.add_argument("--module", default="java.base")
    command.add_argument("--lexing", choices=("each", "ranked", "longest"))
    options = command.parse_args(arguments)
    try:
        archive = ZipFile(options.archive)
    except (OSError, BadZipFile) as error:
        command.error(f"cannot read {options.archive}: {error}")
    with archive:
        return check(archive, options.module, trail.load("java", lexing=options.lexing))


if __name__ == "__main__":
    sys.exit(main())

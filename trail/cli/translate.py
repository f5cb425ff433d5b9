"""`trail translate`: a langlet's program, or a whole folder, as plain Python."""

from __future__ import annotations

import argparse
import os
import shutil
from pathlib import Path, PurePath

from trail.cli import shared_arguments
from trail.cli.failures import UsageError
from trail.cli.run import add_langlet, langlet_faults
from trail.langlet.hosts.finding import find_langlet, langlet_for, project_langlets
from trail.langlet.hosts.shipping import Shipment, as_utf_8, files_in


def configure(parser: argparse.ArgumentParser) -> None:
    parser.epilog = "FILE may be a folder: -o then names another, which gets a plain copy of it."
    shared_arguments.add_input(parser)
    add_langlet(parser)
    shared_arguments.add_output(parser)
    parser.set_defaults(limit=[])


@langlet_faults()
def run(arguments: argparse.Namespace) -> int:
    if arguments.input is not None and os.path.isdir(arguments.input):
        return _translate_folder(Path(arguments.input), arguments)
    if arguments.langlet:
        langlet = find_langlet(arguments.langlet)
    elif arguments.input in (None, "-"):
        raise UsageError("give a file whose suffix names a langlet, or --langlet")
    else:
        langlet = langlet_for(arguments.input)
    text = langlet.translate(*shared_arguments.read_input(arguments, langlet.parser))
    shared_arguments.write_document([as_utf_8(text)], arguments.output)
    return 0


def _translate_folder(folder: Path, arguments: argparse.Namespace) -> int:
    """Nothing is written unless every file translates."""
    if arguments.output in (None, "-"):
        raise UsageError(f"{folder} is a folder: name another with -o, for its translation")
    if arguments.text is not None or arguments.encoding is not None:
        raise UsageError("--text and --encoding are for one file, not a folder")
    output = Path(arguments.output).resolve()
    if folder.resolve().is_relative_to(output):
        raise UsageError(f"{arguments.output} holds the sources, which would be overwritten")
    files: dict[PurePath, Path] = {
        path.relative_to(folder): path
        for path in files_in(folder)
        if not path.resolve().is_relative_to(output)
    }
    named = [find_langlet(arguments.langlet)] if arguments.langlet else []
    shipment = Shipment(files, named + project_langlets(Path()))
    if not shipment.dropped:
        raise UsageError(f"no file in {folder} has the suffix of a known langlet; try --langlet")
    for place in files.keys() - shipment.dropped - shipment.written.keys():
        (output / place).parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(files[place], output / place)
    shipment.write(output)
    return 0

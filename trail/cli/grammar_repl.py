"""The grammar REPL's terminal: its prompt, what Tab does, and reloading while it waits."""

from __future__ import annotations

import argparse
import asyncio
import os
import re
import shutil
import textwrap
from contextlib import suppress

from prompt_toolkit.application import get_app, run_in_terminal
from prompt_toolkit.key_binding import KeyBindings, KeyPressEvent

from trail.cli.colouring import STYLE, Colours
from trail.cli.failures import BAD_INPUT
from trail.cli.prompt import entries, is_interactive
from trail.cli.workbench import COMMANDS, Workbench, split_entry
from trail.display.terminal import write_lines
from trail.errors import Error
from trail.excerpt import printable
from trail.grammar.expressions import Literal, walk
from trail.grammar.model import Grammar
from trail.tables.lexer.alphabet import spells

_POLL_SECONDS = 0.2


def start(arguments: argparse.Namespace) -> int:
    bench = Workbench(arguments)
    if is_interactive():
        greeting = "Type a text to parse. Tab lists what may come next, and :help the commands."
        write_lines([[(greeting, "note")]])
    keys = KeyBindings()
    keys.add("tab")(lambda event: _complete(bench, event))
    for entry in entries(
        "grammar",
        bench.is_complete,
        prompt=bench.prompt,
        key_bindings=keys,
        lexer=Colours(lambda: bench.parser, _text_start),
        style=STYLE,
        pre_run=lambda: get_app().create_background_task(_reload_when_saved(bench)),
    ):
        if entry.strip() in (":quit", ":q"):
            break
        if bench.is_stale():
            bench.reload(show=False)
        bench.enter(entry)
    return BAD_INPUT if bench.has_failed and not is_interactive() else 0


def _text_start(entry: str) -> int:
    command, text = split_entry(entry)
    return len(entry) - len(text) * (command in (None, "tree", "tokens", "all", "trace", "step"))


async def _reload_when_saved(bench: Workbench) -> None:
    while True:
        await asyncio.sleep(_POLL_SECONDS)
        if bench.is_stale():
            await asyncio.sleep(_POLL_SECONDS)  # for an editor that saves in several steps
            await run_in_terminal(lambda: bench.reload(show=True))


def _complete(bench: Workbench, event: KeyPressEvent) -> None:
    """Finish the word where that can be done one way, and otherwise list what may come."""
    buffer = event.current_buffer
    addition, choices = _choices(bench, buffer.document.text_before_cursor)
    if addition:
        buffer.insert_text(addition)
        return
    width = shutil.get_terminal_size().columns - 1
    listing = printable("  ".join(choices)) or "Nothing may come here."
    lines = textwrap.wrap(listing, width, break_on_hyphens=False)
    run_in_terminal(lambda: write_lines([(line, "token")] for line in lines))


def _choices(bench: Workbench, before: str) -> tuple[str, list[str]]:
    command, text = split_entry(before)
    if command is not None and " " not in before:
        return _finishing(command, [f"{name} " for name in COMMANDS])
    if command in ("start", "explain"):
        return _finishing(text, list(bench.parser.grammar.rules))
    expected = _expected(bench, text)
    if word := re.search(r"\w+\Z", text):
        literals = _literals(bench.parser.grammar)
        words = [
            literals[kind] for kind in _expected(bench, text[: word.start()]) & literals.keys()
        ]
        texts = [_as_typed(each, word[0]) for each in words]
        addition, longer = _finishing(word[0], [each for each in texts if each != word[0]])
        # A word that is complete as it stands, such as a name, is not to be lengthened unasked.
        if addition and not _expected(bench, text + " "):
            return addition, longer
        expected |= {repr(each) for each in longer}
    return "", sorted(expected)


def _as_typed(literal: Literal, typed: str) -> str:
    """A literal of any case goes on in the case in which it was begun."""
    begun, rest = literal.text[: len(typed)], literal.text[len(typed) :]
    if not (literal.ignore_case and spells(Literal(begun, ignore_case=True), typed)):
        return literal.text
    return typed + (rest.upper() if typed.isupper() else rest.lower())


def _finishing(word: str, candidates: list[str]) -> tuple[str, list[str]]:
    """What all the candidates that start with the word go on with, and those candidates."""
    fitting = sorted(each for each in candidates if each.startswith(word))
    shared = os.path.commonprefix(fitting)  # noqa: RUF071 (these are not paths)
    return shared[len(word) :], fitting


def _expected(bench: Workbench, text: str) -> frozenset[str]:
    with suppress(Error):
        return bench.parser.expected(text)
    return frozenset()


def _literals(grammar: Grammar) -> dict[str, Literal]:
    """Each kind that is just a literal."""
    bodies = [each.body for each in grammar.definitions if each.body]
    unnamed = (part for body in bodies for part in walk(body) if isinstance(part, Literal))
    return {repr(part.text) + "i" * part.ignore_case: part for part in unnamed} | {
        name: each.body
        for name, each in grammar.terminals.items()
        if isinstance(each.body, Literal)
    }

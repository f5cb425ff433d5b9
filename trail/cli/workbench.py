"""What the grammar REPL does with each entry. Knows nothing of keys or prompts."""

from __future__ import annotations

import argparse
import os
from collections import deque
from collections.abc import Callable
from contextlib import suppress

from trail.cli import shared_arguments
from trail.cli.failures import UsageError, report
from trail.display import pprint
from trail.display.explanation import grammar_report, step_detail, step_line
from trail.display.terminal import write_lines
from trail.errors import Error, ParseError
from trail.excerpt import printable
from trail.notations.context import Context
from trail.runtime.inspection import Inspector, TraceStep
from trail.runtime.options import unknown

COMMANDS = {
    "tree": ("[TEXT]", "show the tree"),
    "tokens": ("[TEXT]", "show the tokens"),
    "all": ("[TEXT]", "show where the readings part"),
    "trace": ("[TEXT]", "show every step of the parse"),
    "step": ("[TEXT]", "show one step, and the next at each Enter"),
    "expected": ("[TEXT]", "list what may come next, as Tab does"),
    "start": ("[RULE]", "change the start rule, or show it"),
    "explain": ("[RULE]", "show the tables and conflicts"),
    "help": ("", "show this"),
    "quit": ("", "leave, as Ctrl-D does"),
}
_HELP = """\
With no TEXT, :tree, :tokens, :all and :trace show the last text again and stay in force.
An unfinished text goes on until an empty line. Write :: for a text that starts with a colon."""


def split_entry(entry: str) -> tuple[str | None, str]:
    """The command, if the entry is one, and its text."""
    if not entry.startswith(":") or entry.startswith("::"):
        return None, entry.removeprefix(":")
    name, _, text = entry[1:].partition(" ")
    return name, text


class Workbench:
    """One grammar, kept as fresh as its files, and the text that was last tried on it."""

    def __init__(self, arguments: argparse.Namespace) -> None:
        self._arguments = arguments
        self._stamps = self._files_as_they_are()
        self.parser = shared_arguments.load_parser(arguments)
        self.has_failed = False
        self._views: dict[str, Callable[[str], None]] = {
            "tree": lambda text: pprint(self.parser.parse(text)),
            "tokens": lambda text: pprint(self.parser.tokenize(text)),
            "all": lambda text: pprint(self.parser.parse_all(text)),
            "trace": self._trace,
        }
        self._view = "tree"
        self._text: str | None = None
        self._steps: deque[tuple[int, TraceStep] | ParseError] = deque()

    @property
    def start(self) -> str:
        return self.parser.grammar.start or next(iter(self.parser.grammar.rules))

    def prompt(self) -> str:
        return "step> " if self._steps else f"{printable(self.start)}> "

    def is_complete(self, entry: str) -> bool:
        command, text = split_entry(entry)
        takes_text = command is None or command in self._views or command == "step"
        if not takes_text or not text.rpartition("\n")[2].strip():
            return True
        if "\n" in text and self.parser.grammar.layout:  # a block can always go on
            return False
        try:
            self.parser.parse(text)
        except Error as error:
            return not (isinstance(error, ParseError) and error.position == len(text))
        return True

    def enter(self, entry: str) -> None:
        """Carry out one entry, and report whatever goes wrong."""
        self._guarded(lambda: self._carry_out(*split_entry(entry)))

    def is_stale(self) -> bool:
        return any(_stamp(path) != stamp for path, stamp in self._stamps.items())

    def reload(self, *, show: bool) -> None:
        """Read the grammar again, and maybe `show` the last text. A faulty one changes nothing."""
        self._stamps = self._files_as_they_are()
        try:
            self.parser = shared_arguments.load_parser(self._arguments)
        except Error as error:
            report(error)
            write_lines([[("The last good grammar stays in use.", "note")]])
            return
        self._steps.clear()
        write_lines([[(f"Reloaded {printable(self._arguments.grammar)}", "note")]])
        if show:
            self._guarded(self._show_again)

    def _files_as_they_are(self) -> dict[str, object]:
        arguments = self._arguments
        stamp = _stamp(arguments.grammar)  # first, so that a save while it is read is noticed
        context = Context(limits=shared_arguments.limits_of(arguments), encoding=arguments.encoding)
        with suppress(Error):  # the files read up to a fault are those that can mend it
            context.load(arguments.grammar)
        return {path: _stamp(path) for path in context.files} | {arguments.grammar: stamp}

    def _guarded(self, action: Callable[[], None]) -> None:
        try:
            action()
        except Error as error:
            self.has_failed = True
            report(error)
        except KeyboardInterrupt:
            write_lines([[], [("Interrupted", "note")]])

    def _carry_out(self, command: str | None, text: str) -> None:
        if command is None and not text.strip():
            self._next_step()
            return
        self._steps.clear()
        if "\n" in text and not self.parser.grammar.layout:
            text = text.rstrip(" ").removesuffix("\n")  # the empty line that ended the entry
        if command is None or (command in self._views and text):
            self._text = text
            self._views[command or self._view](text)
        elif command in self._views:
            self._view = command
            self._show_again()
        elif command == "step":
            self._begin_steps(text or self._text or "")
        elif command == "expected":
            write_lines([[(printable("  ".join(sorted(self.parser.expected(text)))), "token")]])
        elif command == "start":
            self._change_start(text.strip() or self.start)
        elif command == "explain":
            inspector = Inspector(self.parser)
            write_lines(grammar_report(inspector, self.parser.grammar, text.strip() or None))
        elif command == "help":
            for name, (argument, summary) in COMMANDS.items():
                write_lines([[(f":{name} {argument}".ljust(18), "heading"), (summary, "plain")]])
            print(_HELP)
        else:
            raise UsageError(f"{unknown('command', command, list(COMMANDS))} (:help lists them)")

    def _show_again(self) -> None:
        if self._text is not None:
            self._views[self._view](self._text)

    def _change_start(self, rule: str) -> None:
        arguments = argparse.Namespace(**vars(self._arguments) | {"start": rule})
        self.parser = shared_arguments.load_parser(arguments)
        self._arguments = arguments
        write_lines([[("The start rule is ", "note"), (printable(rule), "rule")]])

    def _trace(self, text: str) -> None:
        steps, error = Inspector(self.parser).steps(text)
        write_lines(step_line(number, step, text) for number, step in enumerate(steps, 1))
        if error:
            raise error

    def _begin_steps(self, text: str) -> None:
        self._text = text
        steps, error = Inspector(self.parser).steps(text)
        self._steps.extend([*enumerate(steps, 1), *filter(None, [error])])
        self._next_step()

    def _next_step(self) -> None:
        if self._steps:
            step = self._steps.popleft()
            if isinstance(step, ParseError):
                raise step
            write_lines(step_detail(*step, self._text or ""))


def _stamp(path: str) -> object:
    try:
        status = os.stat(path)
    except OSError:
        return None
    return status.st_mtime_ns, status.st_size, status.st_ino

"""Reading entries for a REPL: from a terminal with history and editing, or from a pipe."""

from __future__ import annotations

import os
import sys
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

from platformdirs import user_state_path
from prompt_toolkit import PromptSession
from prompt_toolkit.application import get_app
from prompt_toolkit.filters import Condition, has_completions, is_searching
from prompt_toolkit.history import FileHistory, History, InMemoryHistory
from prompt_toolkit.key_binding import KeyBindings, KeyPressEvent, merge_key_bindings

_INDENT = "    "


def is_interactive() -> bool:
    return sys.stdin.isatty() and sys.stdout.isatty()


def entries(
    name: str,
    is_complete: Callable[[str], bool],
    *,
    prompt: str | Callable[[], str] = ">>> ",
    indent: Callable[[str], str] | None = None,
    key_bindings: KeyBindings | None = None,
    **prompt_options: Any,
) -> Iterator[str]:
    """Each entry, until the input ends. Ctrl-C drops the entry being typed.

    After each line, `is_complete` is given the entry so far, without a final newline. In a
    terminal, `indent` gives the start of the next line, `name` picks the history, and the other
    options (`completer`, `lexer`, `pre_run`, ...) go to prompt_toolkit's `prompt`.
    """
    if not is_interactive():
        yield from _piped_entries(is_complete)
        return
    bindings = [key_bindings or KeyBindings(), _editing_keys(is_complete, indent)]
    session: PromptSession[str] = PromptSession(
        prompt,
        multiline=True,
        prompt_continuation=lambda width, _line, _wrapped: "... ".rjust(width),
        history=_history(name),
        key_bindings=merge_key_bindings(bindings),
        complete_while_typing=False,
    )
    while True:
        try:
            entry = session.prompt(**prompt_options)
        except KeyboardInterrupt:
            continue
        except EOFError:
            return
        yield entry


def _piped_entries(is_complete: Callable[[str], bool]) -> Iterator[str]:
    lines: list[str] = []
    for line in sys.stdin:
        lines.append(line.rstrip("\r\n"))
        if is_complete(entry := "\n".join(lines)):
            lines.clear()
            yield entry
    if lines:
        yield "\n".join(lines)


def _editing_keys(
    is_complete: Callable[[str], bool], indent: Callable[[str], str] | None
) -> KeyBindings:
    keys = KeyBindings()

    @Condition
    def in_margin() -> bool:
        document = get_app().current_buffer.document
        return document.cursor_position_row > 0 and not document.current_line_before_cursor.strip()

    @keys.add("enter", filter=~is_searching)
    def submit_or_go_on(event: KeyPressEvent) -> None:
        buffer = event.current_buffer
        document = buffer.document
        if buffer.complete_state and buffer.complete_state.current_completion:
            buffer.complete_state = None
        elif document.on_last_line and is_complete(buffer.text):
            buffer.validate_and_handle()
        else:
            buffer.insert_text("\n" + (indent(document.text_before_cursor) if indent else ""))

    @keys.add("tab", filter=in_margin & ~has_completions)
    def add_indentation(event: KeyPressEvent) -> None:
        event.current_buffer.insert_text(_INDENT)

    return keys


def _history(name: str) -> History:
    try:
        folder = Path(os.environ.get("TRAIL_HISTORY_DIR") or user_state_path("trail")).expanduser()
        path = folder / f"{Path(name).name}.history"
        folder.mkdir(parents=True, exist_ok=True)
        path.touch(mode=0o600)
        path.open("a+").close()
    except (OSError, RuntimeError):  # the second, for a user with no home folder
        return InMemoryHistory()
    return FileHistory(path)

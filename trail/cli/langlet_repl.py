"""`trail repl LANGLET`: Python's prompt, with a langlet's syntax."""

from __future__ import annotations

import re
import rlcompleter
import sys
from collections.abc import Iterator
from contextlib import suppress
from typing import Any

from prompt_toolkit.application import get_app
from prompt_toolkit.completion import CompleteEvent, Completer, Completion
from prompt_toolkit.document import Document
from prompt_toolkit.filters import Condition, has_selection
from prompt_toolkit.key_binding import KeyBindings, KeyPressEvent

import trail
from trail.cli.colouring import KEYWORD_KIND, STYLE, Colours
from trail.cli.failures import report
from trail.cli.prompt import entries, is_interactive
from trail.cli.run import langlet_faults
from trail.errors import ParseError
from trail.langlet.definition import Langlet
from trail.langlet.hosts.console import Console, next_indentation


def start(langlet: Langlet) -> int:
    """Run entries until the input ends or one of them exits."""
    if ".py" not in langlet.suffixes:
        langlet.install()
    sys.path.insert(0, "")
    console = Console(langlet)
    console.namespace.update(_tools(langlet))
    if is_interactive():
        print(f"{langlet.name} on Python {sys.version.split()[0]}. Ctrl-D exits.")
        print("Try tokenize(text), parse(text), pprint(tree) and translate(text).")
    for entry in entries(
        langlet.name,
        console.is_complete,
        indent=next_indentation,
        key_bindings=_dedent_key(),
        completer=_Completer(console),
        lexer=Colours(lambda: langlet.parser),
        style=STYLE,
    ):
        try:
            with langlet_faults():
                console.run(entry)
        except Exception as error:
            report(error)
        sys.stdout.flush()
    return 0


def _tools(langlet: Langlet) -> dict[str, Any]:
    def pprint(tree: Any, **options: Any) -> None:
        """Show a tree, a list of tokens, or the tree of a text."""
        trail.pprint(langlet.parse(tree) if isinstance(tree, str) else tree, **options)

    def translate(source: str) -> str:
        """The same program in plain Python."""
        return _Program(langlet.translate(source))

    return {
        "tokenize": langlet.tokenize,
        "parse": langlet.parse,
        "pprint": pprint,
        "translate": translate,
    }


class _Program(str):
    """A str that the prompt shows as the lines that it is."""

    def __repr__(self) -> str:
        return self.rstrip("\n")


def _dedent_key() -> KeyBindings:
    keys = KeyBindings()

    @Condition
    def in_margin() -> bool:
        before = get_app().current_buffer.document.current_line_before_cursor
        return set(before) == {" "}

    @keys.add("backspace", filter=in_margin & ~has_selection)
    def dedent(event: KeyPressEvent) -> None:
        buffer = event.current_buffer
        buffer.delete_before_cursor(buffer.document.cursor_position_col % 4 or 4)

    return keys


class _Completer(Completer):
    """Names and attributes in the namespace, and the keywords that the grammar allows here."""

    def __init__(self, console: Console) -> None:
        self._parser = console.langlet.parser
        self._names = rlcompleter.Completer(console.namespace)

    def get_completions(self, document: Document, event: CompleteEvent) -> Iterator[Completion]:
        before = document.text_before_cursor
        word = re.split(r"[^\w.]", before)[-1]
        found = set(self._names.attr_matches(word) if "." in word else ())
        if word and "." not in word:
            found |= {each for each in self._names.global_matches(word) if each[-1] not in " :"}
            found.update(self._keywords(before.removesuffix(word), word))
        for each in sorted(name.rstrip("()") for name in found if name.startswith(word)):
            yield Completion(each, -len(word))

    def _keywords(self, before: str, start: str) -> Iterator[str]:
        """Each is tried in place, since `expected` would stop at a DEDENT that comes first."""
        kinds = self._parser.parse("").store.vocabulary.names
        for match in filter(None, map(KEYWORD_KIND.fullmatch, kinds)):
            with suppress(ParseError):
                if match[1].startswith(start) and self._parser.expected(f"{before}{match[1]} "):
                    yield match[1]

"""What every notation's reader is given: where its text came from, and the files it may import."""

from __future__ import annotations

from importlib import import_module
from pathlib import Path

from trail.errors import Error, GrammarError, ParseError, Place
from trail.grammar import expressions, model
from trail.grammar.model import Grammar
from trail.grammar.record import field, record, replace
from trail.limits import Limits
from trail.support.decoding import decode, universal_newlines
from trail.support.disk_cache import Entry, digest
from trail.support.packing import no_collection

_READERS = {
    "trail": "trail.notations.trail_notation",
    "lark": "trail.notations.lark",
    "antlr": "trail.notations.antlr",
    "lingukit": "trail.notations.lingukit",
    "json": "trail.notations.json_notation",
}
_SUFFIXES = {
    ".g": "trail",
    ".lark": "lark",
    ".g4": "antlr",
    ".grammar": "lingukit",
    ".json": "json",
}
_BLOCK_SIZE = 1 << 20
_MAX_IMPORT_DEPTH = 30  # each level of imports takes a few frames of Python's stack


def shipped_grammars() -> dict[str, Path]:
    """The file of each grammar that comes with Trail, by name."""
    package = Path(__file__).parent.parent
    folder = package / "grammars"
    if not folder.is_dir():
        folder = package.parent / "grammars"
    return {path.stem: path for path in sorted(folder.iterdir()) if path.suffix in _SUFFIXES}


def notation_of(path: Path) -> str:
    """The notation that a file's suffix stands for; any other suffix means Trail's."""
    return _SUFFIXES.get(path.suffix.lower(), "trail")


@record
class Context:
    """One grammar text being read.

    A reader touches the disk only through its context. `files` is shared by a grammar and all
    that it imports: it holds the text of each file read, and None for each looked for in vain,
    which is all that the cache needs to tell whether a stored result still holds.
    """

    filename: str = "<grammar>"
    limits: Limits = field(default_factory=Limits)
    folder: Path = Path()  # where relative imports start
    encoding: str | None = None  # of the files that are not UTF-8 and have no byte-order mark
    chain: tuple[Path, ...] = ()  # the files being read, outermost first
    files: dict[str, str | None] = field(default_factory=dict)

    def read(self, text: str, notation: str) -> Grammar:
        """The grammar that this context's text spells."""
        if notation not in _READERS:
            raise GrammarError(f"unknown notation {notation!r}: use one of {', '.join(_READERS)}")
        if len(text) > self.limits.grammar_size:
            cause = f"{self.filename} has {len(text):,} characters"
            raise self.limits.exceeded("grammar_size", cause)
        settings = (self.filename, str(self.folder), self.encoding, self.limits)
        entry = Entry("grammar", text, notation, *settings, *shipped_grammars())
        imported, grammar = entry.load([expressions, model]) or ({}, None)
        own = replace(self, files={})
        try:
            if grammar is None or not own._unchanged(imported):
                own.files.clear()
                with no_collection():
                    grammar = import_module(_READERS[notation]).read(text, own)
                entry.store((own._digests(), grammar))
        except RecursionError:  # composing can nest what each file alone does not
            cause = f"{self.filename} is nested too deeply"
            raise self.limits.exceeded("grammar_nesting", cause) from None
        finally:
            self.files.update(own.files)
        assert isinstance(grammar, Grammar)
        entry.stamp(grammar)
        return grammar

    def load(self, name: str, place: Place | None = None) -> Grammar:
        """The grammar at a relative path or of a shipped name, in any notation."""
        path = self.find(name, place)
        text, context = self.open(path, place)
        return context.read(text, notation_of(path))

    def find(self, name: str, place: Place | None = None) -> Path:
        """The file that `name` stands for. A shipped name always means the shipped grammar."""
        shipped = shipped_grammars()
        if name in shipped:
            return shipped[name]
        for suffix in ("", *_SUFFIXES):
            if self.exists(path := self.folder / (name + suffix)):
                return path
        path = self.folder / name
        if _is(path, folder=True):
            raise GrammarError(f"{str(path)!r} is a folder, not a grammar", place)
        if "\n" in name or ": " in name:
            message = "no such grammar file; for a grammar's text, use trail.compile"
            raise GrammarError(message, place)
        hint = "" if path.suffix else f"; the shipped grammars are {', '.join(shipped)}"
        raise GrammarError(f"no such grammar file: {str(path)!r}{hint}", place)

    def exists(self, path: Path) -> bool:
        """Whether there is such a file."""
        if not (found := _is(path, folder=False)):
            self.files[str(path)] = None
        return found

    def open(self, path: Path, place: Place | None = None) -> tuple[str, Context]:
        """A file's text, and the context in which to read it. `place` is where it is named."""
        identities = [each.resolve() for each in self.chain]
        if path.resolve() in identities:
            cycle = (*self.chain[identities.index(path.resolve()) :], path)
            raise GrammarError(f"a cycle of imports: {' -> '.join(map(str, cycle))}", place)
        if len(self.chain) >= _MAX_IMPORT_DEPTH:
            raise GrammarError(f"imports are nested more than {_MAX_IMPORT_DEPTH} deep", place)
        try:
            text = self.files[str(path)] = self._text_of(path, place)
        except OSError as error:
            raise GrammarError(f"cannot read {str(path)!r}: {error.strerror}", place) from None
        except ParseError as error:
            raise GrammarError(error.message, error.place) from None
        chain = (*self.chain, path)
        return text, replace(self, filename=str(path), folder=path.parent, chain=chain)

    def _text_of(self, path: Path, place: Place | None) -> str:
        most = 4 * (self.limits.grammar_size + 1)  # as UTF-32, with its mark
        data = b""
        with path.open("rb") as file:
            while len(data) <= most and (block := file.read(_BLOCK_SIZE)):
                data += block
        if len(data) > most:
            raise self.limits.exceeded("grammar_size", f"{path} is too large", place)
        try:
            text = decode(data, filename=str(path))
        except ParseError:
            if self.encoding is None:
                raise
            text = decode(data, filename=str(path), encoding=self.encoding)
        return universal_newlines(text)

    def _digests(self) -> dict[str, str | None]:
        return {path: None if text is None else digest(text) for path, text in self.files.items()}

    def _unchanged(self, digests: dict[str, str | None]) -> bool:
        """Whether looking for those files again gives the same."""
        try:
            for path in filter(self.exists, map(Path, digests)):
                self.open(path)
        except Error:
            return False
        return self._digests() == digests


def _is(path: Path, *, folder: bool) -> bool:
    try:
        return path.exists() and path.is_dir() == folder
    except OSError:  # a name too long, or a folder that may not be searched
        return False

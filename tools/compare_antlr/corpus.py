"""The grammars in a folder laid out as antlr/grammars-v4 is, with their start rules and examples.

A grammar is a folder of .g4 files. Its desc.xml or pom.xml, if it has one, says which file is the
parser, where to start and which files are examples. Nothing here uses Trail: the oracle needs it.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from xml.etree import ElementTree

_NOT_EXAMPLES = (".errors", ".tree", ".trq")
_NOT_SYNTAX = r"(?s)/\*.*?\*/|//[^\n]*|'(?:[^'\\\n]|\\.)*'|\[(?:[^\]\\\n]|\\.)*\]"
_BLOCK = r"\b(?:options|tokens|channels)\s*\{[^}]*\}"


@dataclass(frozen=True)
class Entry:
    """A grammar, one of its start rules, and the examples for that rule."""

    name: str
    grammar: Path
    lexer: Path | None
    start: str
    examples: tuple[Path, ...]
    encoding: str
    embedded_code: bool

    def text(self, example: Path) -> str:
        """The example as both parsers are given it."""
        return example.read_bytes().decode(self.encoding, "replace").removeprefix("\ufeff")

    def size(self) -> int:
        return sum(each.stat().st_size for each in self.examples)

    def sample(self, most_bytes: int) -> list[Path]:
        """Examples from all over the list, as many as fit; the smallest if none does."""
        stride = max(1, self.size() // most_bytes)
        chosen, room = [], most_bytes
        for example in (each for first in range(stride) for each in self.examples[first::stride]):
            if (size := example.stat().st_size) <= room:
                chosen.append(example)
                room -= size
        return chosen or sorted(self.examples, key=lambda each: each.stat().st_size)[:1]


def entries(root: Path) -> Iterator[Entry]:
    """Those described by a desc.xml; with none, each folder that has .g4 files."""
    folders = {each.parent for each in root.rglob("desc.xml")}
    folders = folders or {each.parent for each in root.rglob("*.g4")}
    for folder in sorted(folders):
        name = folder.relative_to(root).as_posix() if folder != root else root.name
        tests = _tests(folder)
        for (grammar, start), settings in tests.items():
            label = name if len(tests) == 1 else f"{name}:{grammar.stem}.{start}"
            yield _entry(label, grammar, start, settings)


def _entry(name: str, grammar: Path, start: str, tests: list[dict[str, str]]) -> Entry:
    found = (_examples(grammar.parent, test.get("inputs", "examples")) for test in tests)
    examples = sorted({example for each in found for example in each})
    vocabulary = re.search(r"tokenVocab\s*=\s*(\w+)", _syntax(grammar))
    lexer = grammar.with_stem(vocabulary[1]) if vocabulary else None
    files = [each for path in (grammar, lexer) if path for each in _with_imports(path)]
    code = any(_has_code(_syntax(each)) for each in files)
    encoding = tests[0].get("file-encoding", "utf-8")
    return Entry(name, grammar, lexer, start, tuple(examples), encoding, code)


def _tests(folder: Path) -> dict[tuple[Path, str], list[dict[str, str]]]:
    """The settings of each test that is meant for Java, by its grammar and start rule."""
    pom = _settings(_xml(folder / "pom.xml").iter())
    description = _xml(folder / "desc.xml")
    common = _settings(iter(description))
    tests = [common | _settings(iter(each)) for each in description.findall("test")]
    tests = [each for each in tests if "Java" in each.get("targets", "Java").split(";")] or tests
    found: dict[tuple[Path, str], list[dict[str, str]]] = {}
    for test in tests or [common]:
        grammar = _parser_file(folder, test.get("grammar-name") or pom.get("grammarName", ""))
        start = test.get("entry-point") or _start(_rules(grammar), pom.get("entryPoint", ""))
        found.setdefault((grammar, start), []).append(test)
    return found


def _start(rules: dict[str, str], named: str) -> str:
    """A pom.xml may name a rule that reads only a part of each example, or no rule at all."""
    words = {name: set(re.findall(r"\w+", body)) for name, body in rules.items()}
    used = {word for name, each in words.items() for word in each - {name}}
    ending = [
        name for name in rules if "EOF" in words[name] and (name == named or name not in used)
    ]
    candidates = ending or list(rules)
    return named if named in candidates else next(iter(candidates), "")


def _xml(path: Path) -> ElementTree.Element:
    try:
        return ElementTree.parse(path).getroot()
    except (OSError, ElementTree.ParseError):
        return ElementTree.Element("none")


def _settings(elements: Iterator[ElementTree.Element]) -> dict[str, str]:
    pairs = [(each.tag.rpartition("}")[2], (each.text or "").strip()) for each in elements]
    return {tag: text for tag, text in reversed(pairs) if text}


def _parser_file(folder: Path, name: str) -> Path:
    files = sorted(folder.glob("*.g4"))
    imported = {each for path in files for each in _with_imports(path)[1:]}

    def unfitness(path: Path) -> tuple[bool, ...]:
        is_lexer = bool(re.match(r"\W*lexer\b", _syntax(path)))
        named = path.stem in (name, f"{name}Parser")
        return is_lexer, not named, path in imported, "EOF" not in _syntax(path)

    return min(files, key=unfitness)


def _syntax(path: Path) -> str:
    """The grammar without its comments, literals and sets."""
    text = path.read_text("utf-8", "replace") if path.is_file() else ""
    return re.sub(_NOT_SYNTAX, " ", text)


def _with_imports(path: Path) -> list[Path]:
    files = [path]
    for file in files:
        for listed in re.findall(r"(?m)^\s*import\s+([\w\s,]+);", _syntax(file)):
            named = (path.with_stem(name) for name in re.findall(r"\w+", listed))
            files += [each for each in named if each not in files]
    return files


def _rules(path: Path) -> dict[str, str]:
    syntax = "\n".join(re.sub(_BLOCK, "", _syntax(each)) for each in _with_imports(path))
    head = r"(?:^|[;}])\s*([a-z]\w*)\s*(?:(?:returns|locals)\b[^:;@]*|@\w+\s*\{[^}]*\}\s*)*:"
    return dict(re.findall(head + r"([^;]*)", syntax))


def _has_code(syntax: str) -> bool:
    return "superClass" in syntax or "{" in re.sub(_BLOCK, "", syntax)


def _examples(folder: Path, inputs: str) -> list[Path]:
    pattern = inputs if "*" in inputs or (folder / inputs).is_file() else f"{inputs}/**/*"
    files = (each.resolve() for each in folder.glob(pattern) if each.is_file())
    return [each for each in files if each.suffix not in _NOT_EXAMPLES]

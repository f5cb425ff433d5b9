"""From a langlet's tree to plain Python: expand, lay out, check, hoist, polish.

Each stage gives a *draft*: a translation of the user's text, which is parsed for the next stage.
"""

from __future__ import annotations

from collections.abc import Container, Iterator, Sequence
from difflib import get_close_matches

from trail.errors import GrammarError, ParseError
from trail.grammar import Grammar
from trail.langlet.source_map import Translation, error_at
from trail.langlet.syntax.grammars import HOIST, draft_parser, ignores_more, python_parser
from trail.langlet.syntax.source import Source, is_suite
from trail.langlet.templates import FreshNames, fresh_names
from trail.langlet.transforms.drafts import traced_back, with_prologues
from trail.langlet.transforms.fragments import lay_out
from trail.langlet.transforms.polish import polished
from trail.langlet.transforms.transforming import Expansion, Transforms
from trail.langlet.transforms.values import Spelling
from trail.tree.node import Node


def translate(
    tree: Node, grammar: Grammar, sides: Sequence[Transforms], taken: Container[str]
) -> Translation:
    """`sides` has the transforms of each langlet of a sum. No fresh name will be one `taken`."""
    kinds = {kind for transforms in sides for kind in transforms}
    _check_kinds(kinds, tree.store.vocabulary.names)
    names = FreshNames(tree.source, taken)
    outer_names = fresh_names.set(names)
    try:
        return _Translator(tree, grammar, kinds, names).run([each for each in sides if each])
    finally:
        fresh_names.reset(outer_names)


class _Translator:
    def __init__(self, tree: Node, grammar: Grammar, kinds: set[str], names: FreshNames) -> None:
        self._source = Source(tree, foreign=ignores_more(grammar))
        self._grammar = grammar
        self._kinds = kinds
        self._names = names
        self._spelling = Spelling(names)

    def run(self, sides: Sequence[Transforms]) -> Translation:
        draft = self._together(sides) or self._in_turn(sides)
        output = self._parsed(draft)
        if next(output.tree.find_all("hoisted"), None):
            from trail.langlet.hoisting.out_of_statements import Statements

            try:
                draft = traced_back(Statements(output, self._names).pieces(), draft)
            except ParseError as error:
                raise _traced_back(error, draft) from None
            output = self._parsed(draft)
        return polished(draft, output, self._source, self._spelling.imports.values(), self._names)

    def _together(self, sides: Sequence[Transforms]) -> Translation | None:
        """One pass for all sides; None if one takes apart what another has to transform."""
        expansion = Expansion(self._source, sides, self._spelling)
        try:
            draft = self._expanded(expansion, self._source, None)
        except Exception:  # which may come of a transform that has been bypassed
            if len(sides) < 2 or not expansion.bypassed_a_side():
                raise
            return None
        return None if len(sides) > 1 and expansion.bypassed_a_side() else draft

    def _in_turn(self, sides: Sequence[Transforms]) -> Translation:
        """Each side translates what the one before it has written."""
        source, grammar = self._source, self._grammar
        draft = self._expanded(Expansion(source, sides[:1], self._spelling), source, grammar)
        for side in sides[1:]:
            source = self._parsed(draft, grammar)
            try:
                step = self._expanded(Expansion(source, [side], self._spelling), source, grammar)
            except ParseError as error:
                raise _traced_back(error, draft) from None
            draft = traced_back(step.pieces, draft)
        return draft

    def _expanded(
        self, expansion: Expansion, source: Source, grammar: Grammar | None
    ) -> Translation:
        text, filename = source.tree.source, source.tree.filename
        draft = Translation(text, filename, lay_out(expansion.run()))
        if not expansion.prologues:
            return draft
        pieces = with_prologues(draft, self._parsed(draft, grammar), expansion.prologues)
        return Translation(text, filename, pieces)

    def _parsed(self, draft: Translation, grammar: Grammar | None = None) -> Source:
        """As Python, unless it may still have the syntax of this grammar."""
        parser = python_parser()
        if grammar or f"{HOIST}(" in draft.text:
            parser = draft_parser(grammar or parser.grammar)
        try:
            return Source(parser.parse(draft.text, filename=draft.filename))
        except ParseError as error:
            raise _not_python(error, draft, self._source.tree, self._kinds) from None


def _traced_back(error: ParseError, draft: Translation) -> ParseError:
    """An error in the draft's text, as one in its source."""
    if (error.filename, error.text) != (draft.filename, _line_at(draft.text, error.position)):
        return error
    length = max((error.end_offset or 0) - (error.offset or 0), 0)
    return draft.error(error.position, error.position + length, error.message)


def _line_at(text: str, position: int) -> str:
    return text[text.rfind("\n", 0, position) + 1 :].partition("\n")[0]


def _check_kinds(transformed: set[str], kinds: list[str]) -> None:
    for kind in sorted(transformed.difference(kinds)):
        hint = "".join(f"; did you mean {name!r}?" for name in get_close_matches(kind, kinds, 1))
        raise GrammarError(f"there is a transform for {kind!r}, but no such kind of node{hint}")


def _not_python(
    error: ParseError, draft: Translation, tree: Node, transforms: Container[str]
) -> ParseError:
    """Blames a node on that line which has no transform, or else shows what a transform wrote."""
    position, _ = draft.origin(error.position, error.position)
    line_start = tree.source.rfind("\n", 0, position) + 1
    python_kinds = python_parser().parse("").store.vocabulary.names
    for node in tree.walk():
        if line_start <= node.start <= position and node.kind not in python_kinds:
            owner = (node.is_token and node.parent) or node
            if (
                node.kind not in transforms
                and owner.kind not in transforms
                and draft.copies(node.start)
            ):
                message = f"no transform turns this {owner.kind} into Python"
                return error_at(tree.source, tree.filename, node.start, node.end, message)
    for node in _after_inner_blocks(tree):
        owner = node.parent or node
        if owner.kind in python_kinds and owner.start <= position <= node.start:
            message = "a line cannot go on after a block; put brackets around the expression"
            return error_at(tree.source, tree.filename, node.start, node.end, message)
    message = f"the translation is not Python: {error.message}"
    if error.expected == {"INDENT"}:
        opening = draft.text[: error.position].rstrip().rpartition("\n")[2].strip()
        message = f"the translation is not Python: a transform left nothing under {opening!r}"
    elif error.text and error.text.strip():
        message += f", in {error.text.strip()!r}"
    return draft.error(error.position, error.position, message)


def _after_inner_blocks(tree: Node) -> Iterator[Node]:
    """What goes on with a line, outside brackets, after a block inside that line."""
    depths, previous = [0], ""  # of brackets, in each open block
    for node in tree.walk():
        if previous == "DEDENT" and not depths[-1] and not is_suite(node):
            yield node
        previous = node.kind
        if node.kind == "INDENT":
            depths.append(0)
        elif node.kind == "DEDENT":
            depths.pop()
        elif node.kind.startswith("'"):
            depths[-1] += sum((each in "([{") - (each in ")]}") for each in node.text)

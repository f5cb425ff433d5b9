"""Whether folding lookaheads into tokens leaves the order of readings as it is.

A lookahead is an empty token, and a child of its rule; the order of readings counts both. So all
readings of a text must have the folded tokens at the same places, and no two may differ just in
whether such a token is a node's own child. Every doubt counts against folding.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Set
from itertools import combinations, product

from trail.grammar.analysis import reachable
from trail.grammar.expressions import Chars, Expression, Ref, walk
from trail.grammar.litsets import EVERYTHING, union
from trail.lowering.core import Regular
from trail.lowering.draft import INSIDE, Draft
from trail.lowering.paths import ANYTHING, LONGEST, Moves, Paths
from trail.lowering.patterns.regular import in_characters
from trail.lowering.pyramid.rivalry import Rivalry


def keeps_the_order(draft: Draft, folded: Mapping[str, Set[str]], keywords: Set[str]) -> bool:
    """The draft has no forms left. With each folded terminal come the tokens that it rules out."""
    return _Readings(draft, folded, keywords).agree()


class _Readings:
    def __init__(self, draft: Draft, folded: Mapping[str, Set[str]], keywords: Set[str]) -> None:
        self._draft, self._folded, self._keywords = draft, folded, keywords
        self._rivalry = rivalry = Rivalry(draft)
        self._paths = paths = Paths(empty=rivalry.tokenless)  # rules are leaves too
        self._first = {
            key: reachable(rivalry.starts, [key]).keys() - draft.rules.keys() for key in draft.rules
        }
        self._openings: dict[str, Moves] = {}
        self._children: dict[str, list[tuple[str, Moves]]] = {}  # and what may follow each
        for rule, body in draft.bodies().items():
            if draft.languages[rule] != INSIDE:
                self._openings[rule] = paths.moves(paths.then(body, LONGEST))
                self._children[rule] = [
                    (part.name, paths.moves(rest))
                    for part, rest in paths.walk(body, LONGEST)
                    if isinstance(part, Ref)
                ]
        self._next: dict[str, set[str]] = {}  # the tokens after a symbol, within a rule
        self._ends: dict[str, list[str]] = {}  # the rules that may end with a symbol
        for rule, children in self._children.items():
            for name, moves in children:
                self._next.setdefault(name, set()).update(self._tokens(moves))
                if moves.ends:
                    self._ends.setdefault(name, []).append(rule)

    def agree(self) -> bool:
        terminals = self._draft.terminals
        tokens = self._next.keys() & terminals.keys()
        if any(terminals[key].synthetic or key in self._rivalry.empty for key in tokens):
            return False  # it counts which of two empty tokens comes first
        later = (moves for children in self._children.values() for _, moves in children)
        if any(ANYTHING in moves.ends for moves in (*self._openings.values(), *later)):
            return False
        disputed = self._disputed(tokens)
        return disputed.isdisjoint(self._folded) and all(
            self._has_one_parent(key, disputed) for key in self._folded
        )

    def _tokens(self, moves: Moves) -> set[str]:
        names = [leaf.name for leaf, _ in moves.steps if isinstance(leaf, Ref)]
        return {token for name in names for token in self._first.get(name, (name,))}

    def _after(self, tokens: Iterable[str]) -> frozenset[str]:
        ended = reachable(self._ends, tokens)
        return frozenset(token for name in ended for token in self._next.get(name, ()))

    def _disputed(self, tokens: Set[str]) -> set[str]:
        """The terminals that one reading of a text may have where another has not."""
        terminals = self._draft.terminals
        ignored = {key for key, each in terminals.items() if each.ignored}
        lexed = (tokens | ignored) - self._draft.injected
        # Any rule can be the start. Where readings first part, the token before is the same.
        places = {frozenset(self._first[rule]) for rule in self._openings}
        places |= {self._after([key]) for key in tokens}
        found = {key for key in lexed if terminals[key].lexing == "all"}
        while True:
            count = len(found)
            rivals = (sorted((place | ignored) & lexed) for place in places)
            for pair in {pair for each in rivals for pair in combinations(each, 2)}:
                if self._rivalry.overlap(*pair) and not self._exclusive(*pair):
                    found.update(pair)
            # What is left of the longer token is cut up anew, until the readings meet again.
            inside = Chars(union(span for key in found for span in self._characters(key)))
            found |= {key for key in lexed if found and self._rivalry.begins(key, inside)}
            meeting = self._after(found)
            if len(found) == count and meeting in places:
                return found
            places = {meeting}

    def _exclusive(self, one: str, other: str) -> bool:
        """Whether a lookahead or a guard sees to it that only one of the two is taken."""
        terminals = self._draft.terminals
        words = [terminals[key].literal for key in (one, other) if key in self._keywords]
        if len({word.text.casefold() for word in words if word}) == 2:
            return True
        return any(
            key in self._folded.get(rival, ()) or self._yields_to_comment(key, rival)
            for key, rival in ((one, other), (other, one))
        )

    def _yields_to_comment(self, key: str, rival: str) -> bool:
        own, comment = self._draft.terminals[key], self._draft.terminals[rival]
        if not (own.literal and own.literal.text.strip() and isinstance(comment.matcher, Regular)):
            return False
        if (
            own.ignored
            or not comment.ignored
            or not own.comment_guard
            or own.weight
            or comment.weight
        ):
            return False
        paths = Paths()
        literal = paths.then(in_characters(own.literal), LONGEST)
        return not paths.overlap(in_characters(comment.matcher.body), literal, loses=True)

    def _characters(self, key: str) -> list[tuple[int, int]]:
        matcher = self._draft.terminals[key].matcher
        body: Expression = matcher.body if isinstance(matcher, Regular) else Chars(EVERYTHING)
        found = (part for part in walk(in_characters(body)) if isinstance(part, Chars))
        return [span for part in found for span in part.ranges]

    def _has_one_parent(self, key: str, disputed: Set[str]) -> bool:
        """Whether no rule can have, as the same child, the token or a rule of just that token."""
        holders: dict[str, list[str]] = {}
        for rule, opening in self._openings.items():
            for leaf, rest in opening.steps:
                if isinstance(leaf, Ref) and self._paths.moves(rest).ends:
                    holders.setdefault(leaf.name, []).append(rule)
        wrappers = set(reachable(holders, holders.get(key, ())))
        for ours, theirs in self._same_places(key, disputed):
            for own, other in product(self._sequels(ours, {key}), self._sequels(theirs, wrappers)):
                one, two = self._tokens(own), self._tokens(other)
                if one & two or (one & disputed and two & disputed) or (own.ends and other.ends):
                    return False
        return True

    def _same_places(self, key: str, disputed: Set[str]) -> Iterator[tuple[Moves, Moves]]:
        """Places in one rule that two readings may reach together, the first before the token."""
        terminals = self._draft.terminals.keys()
        for rule, children in self._children.items():
            yield self._openings[rule], self._openings[rule]
            ours = [child for child in children if self._sequels(child[1], {key})]
            for (name, moves), (other, other_moves) in product(ours, children):
                if name == other or not {name, other} <= terminals or {name, other} <= disputed:
                    yield moves, other_moves

    def _sequels(self, moves: Moves, names: Set[str]) -> list[Moves]:
        rests = {rest for leaf, rest in moves.steps if isinstance(leaf, Ref) and leaf.name in names}
        return [self._paths.moves(rest) for rest in rests]

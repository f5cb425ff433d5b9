"""The first half of the order of readings: which tokens. Leaves only the links that have them.

The best derivation of an item has the fewest empty tokens, then the greatest weight of rules, then
the greatest tokens from the left. That is worked out bottom up, in rounds if the forest has cycles.
"""

from __future__ import annotations

from trail.runtime.earley.chart_cells import LABEL, NOTHING, PAST, POSITION, SEED, SET, START
from trail.runtime.earley.recognizer import Cut, Earley
from trail.tables.nfa.labels import END

Link = tuple[int, int]

_EMPTY_TOKEN = 1 << 80  # outweighs any total of rules
_DIGEST = (1 << 60) - 1
_SHARED: Cut = ((1 << 80, 0, 0),)  # tokens that both have; only an empty one can stand against them


class Score:
    """`digest` is a sum of hashes of the tokens: where it is equal they need not be compared."""

    def __init__(self, cost: int, tokens: int, digest: int, link: Link) -> None:
        self.cost = cost
        self.tokens = tokens
        self.digest = digest
        self.link = link


class Ranking:
    def __init__(self, earley: Earley) -> None:
        self.earley = earley
        self.chart = earley.chart
        self.corners = earley.scanner.tables.corners
        # START and NOTHING have no tokens. SEED and PAST each stand for one.
        self.scores = {0: Score(0, 0, 0, (0, 0)), START: Score(0, 0, 0, (0, 0))}
        self.scores[SEED] = Score(0, 1, 0, (0, 0))
        self.best: dict[int, list[Link]] = {}

    def links(self, item: int) -> list[Link]:
        if item not in self.best:
            self._rank(item)
        return self.best[item]

    def count(self, item: int) -> int:
        """How many tokens there are from the start of the item's rule to its end."""
        if item not in self.scores:
            self._rank(item)
        score = self.scores[item]
        return score.tokens

    def _rank(self, root: int) -> None:
        links: dict[int, list[Link]] = {}
        order: list[int] = []
        pending = [root]
        while pending:
            item = pending.pop()
            if item < 0:
                order.append(~item)
            elif item not in links:
                links[item] = self.chart.links(item)
                pending.append(~item)
                for link in links[item]:
                    for part in link:
                        if part < 0:
                            self._score_token(part)
                        elif part not in self.scores:
                            pending.append(part)
        while self._round(order, links):
            pass

    def _round(self, order: list[int], links: dict[int, list[Link]]) -> bool:
        """True if a cycle made it use a score before its time, and something has changed."""
        changed = early = False
        done: set[int] = set()
        for item in order:
            self.chart.work += 5 * len(links[item])
            if self.chart.work > self.chart.next_check:
                self.chart.check()
            weight = self._weight(item)
            best = known = self.scores.get(item)
            if known is not None:
                best = self._score(known.link, weight)
            tied: list[Link] = []
            for link in links[item]:
                for part in link:
                    early = early or (part in links and part not in done)
                if link[0] in self.scores and link[1] in self.scores:
                    score = self._score(link, weight)
                    order_of_two = 1 if best is None else self._compare(score, best)
                    if order_of_two > 0:
                        best, tied = score, []
                    if order_of_two >= 0:
                        tied.append(link)
            done.add(item)
            if best is not None:
                same = known is not None and (known.cost, known.digest) == (best.cost, best.digest)
                changed = changed or not same
                self.scores[item], self.best[item] = best, tied
        return changed and early

    def _weight(self, item: int) -> int:
        rule = self.chart.cells[item + LABEL] - self.chart.label_count
        if rule < 0 or not self.corners.weighted >> rule & 1:
            return 0
        return self.corners.labels.rules[rule].weight

    def _score(self, link: Link, weight: int) -> Score:
        left, right = self.scores[link[0]], self.scores[link[1]]
        digest = (left.digest + right.digest) & _DIGEST
        return Score(left.cost + right.cost - weight, left.tokens + right.tokens, digest, link)

    def _score_token(self, token: int) -> None:
        lexeme = self.earley.tokens[~token][0]
        empty = lexeme.start == lexeme.end and lexeme.terminal != END
        # Squared, because sums of the hashes of similar tuples can be equal.
        digest = hash(
            (lexeme.start, lexeme.end, self.earley.scanner.terminals[lexeme.terminal].rank)
        )
        digest = digest * digest >> 30 & _DIGEST
        self.scores[token] = Score(_EMPTY_TOKEN if empty else 0, 1, digest, (0, 0))

    def _compare(self, one: Score, other: Score) -> int:
        if one.cost != other.cost:
            return 1 if one.cost < other.cost else -1
        if one.digest == other.digest:
            return 0
        mine, theirs = self._differences(list(one.link), list(other.link))
        return 0 if mine == theirs else 1 if mine > theirs else -1

    def _differences(self, one: list[int], other: list[int]) -> tuple[list[Cut], list[Cut]]:
        """The tokens of two derivations, less the parts that they share.

        It goes from the right, so that a long common beginning is recognised whole.
        """
        mine: list[Cut] = []
        theirs: list[Cut] = []
        while one or other:
            self.chart.work += 5
            if one and other and one[len(one) - 1] == other[len(other) - 1]:
                if one == other:
                    break
                score = self.scores[one[len(one) - 1]]
                if score.cost < _EMPTY_TOKEN // 2:
                    one.pop()
                    other.pop()
                    if score.tokens:
                        mine.append(_SHARED)
                        theirs.append(_SHARED)
                    continue
            parts, tokens = (
                (one, mine) if self._extent(one) >= self._extent(other) else (other, theirs)
            )
            part = parts.pop()
            if part < 0:
                lexeme, cut, _ = self.earley.tokens[~part]
                tokens.append((*cut, self.earley.scanner.standing(lexeme)))
            elif part > PAST:
                score = self.scores[part]
                parts += score.link
        return mine[::-1], theirs[::-1]

    def _extent(self, parts: list[int]) -> tuple[int, int]:
        """Orders the last parts of two lists: the one that ends later, or else the larger."""
        if not parts:
            return -1, 0
        part = parts[len(parts) - 1]
        if part < 0:
            return self.earley.tokens[~part][0].resume, 0
        if part in (0, NOTHING, PAST):
            return 1 << 40, 0
        score = self.scores[part]
        return self.chart.cells[self.chart.cells[part + SET] + POSITION], score.tokens

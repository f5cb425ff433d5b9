"""Earley sets over the labels of the NFAs, with the links that make them a shared forest.

Predicted items are implied by each set's Prediction, empty rules are stepped over (Aycock and
Horspool), and right recursion is cut short by Leo's items.

A *virtual* set stands for a level of the trace parser's stack.
Its caller is loaded from that stack only when a token needs to return to it.
Knows nothing of text or lexing. Everything lives in one array, and is named by its offset there.
"""

from __future__ import annotations

from trail.runtime.earley.chart_cells import (
    AWAITED,
    BELOW,
    CALLER,
    CHILD,
    FORKED,
    GOAL,
    ITEM_SIZE,
    LABEL,
    LEO,
    LEO_SIZE,
    LINK,
    LINK_SIZE,
    MORE,
    NEXT,
    NOTHING,
    ORIGIN,
    OTHERS,
    PAST,
    PENDING,
    POSITION,
    PREDICTION,
    PREVIOUS,
    RETURNING,
    RULE,
    SEED,
    SET,
    SET_SIZE,
    SIBLING,
    START,
    TOP,
    UP,
    WAITER_LABEL,
    WAITER_ORIGIN,
    WAITER_PREVIOUS,
    WAITING,
)
from trail.support.ints import scratch, zeros
from trail.support.pause import pause
from trail.tables.parser.predictions import EarleyTables, Prediction

_FIRST_OFFSET = 8
_TOKENS_PER_LIMIT = 5000  # so many tokens earn the limit of work once more: long is not ambiguous
_BETWEEN_CHECKS = 1 << 16  # units of work
_REREADING = 20  # the work of a token at a position that has been passed before
_ENDLESS = 1 << 60


class Overworked(Exception):
    """The chart has passed the limit of this name."""


class Chart:
    def __init__(self, predictions: EarleyTables, most_work: int, most_bytes: int) -> None:
        self.tables = predictions
        self.label_count = predictions.label_count
        self.symbol, self.rule, self.final = predictions.symbol, predictions.rule, predictions.final
        self.follow_starts, self.follows = predictions.follow_starts, predictions.follows
        self.entry_starts, self.entries = predictions.entry_starts, predictions.entries
        self.nullable, self.right_recursive = predictions.nullable, predictions.right_recursive
        self.sees, self.awaits, self.calls = predictions.sees, predictions.awaits, predictions.calls
        self.capacity = 1 << 10
        self.cells = zeros(self.capacity)
        self.top = _FIRST_OFFSET
        self.predictions: list[Prediction] = []
        # The items of the current set: a hash table, whose slots count only with today's stamp.
        self.current = self.stamp = self.filled = 0
        self.slot_mask = 63
        self.slots, self.stamps = zeros(64), zeros(64)
        self.pending = 0  # the first of a chain
        self.revisiting = False  # links may be found again: some set is being gone over
        self.prunes, self.may_prune = False, True  # what the fallback has learnt about this text
        self.work = 0
        self.next_check = min(most_work, _BETWEEN_CHECKS)
        self.most_work = min(most_work, _ENDLESS)
        self.allowance = self.most_work // _TOKENS_PER_LIMIT
        self.reached = -1  # the position up to which tokens have earned it
        self.most_cells = min(most_bytes // 4, (1 << 31) - 1)
        self.waiter_label = self.waiter_origin = self.waiter_previous = 0

    def _allocate(self, count: int) -> int:
        offset = self.top
        if offset + count > self.capacity:
            if offset + count > self.most_cells:
                raise Overworked("fallback_memory")
            self.capacity = min(2 * self.capacity, self.most_cells)
            self.cells = scratch(self.capacity, self.cells)
        self.top += count
        return offset

    def release(self, top: int, sets: int) -> None:
        """Forget all that was made since `top` and `predictions` had these sizes."""
        self.top, self.current = max(top, _FIRST_OFFSET), 0
        del self.predictions[sets:]
        self.pending = 0

    def new_set(self, position: int, goal: int) -> int:
        """With a `goal`, a virtual set in which that rule is called."""
        made = self._allocate(SET_SIZE)
        for cell in range(made, made + SET_SIZE):
            self.cells[cell] = 0
        self.cells[made + POSITION], self.cells[made + GOAL] = position, goal
        self.cells[made + PREDICTION] = len(self.predictions)
        self.predictions.append(self.calls[goal] if goal else self.tables.blind)
        return made

    def prediction(self, earley_set: int) -> Prediction:
        return self.predictions[self.cells[earley_set + PREDICTION]]

    def open(self, earley_set: int) -> None:
        """Make this the set to which items are added."""
        if earley_set != self.current:
            self.current = earley_set
            self._rehash()

    def _rehash(self) -> None:
        self.stamp += 1
        self.filled = 0
        for chain in range(WAITING, OTHERS + 1):
            item = self.cells[self.current + chain]
            while item:
                slot = self._slot(self.cells[item + LABEL], self.cells[item + ORIGIN])
                self.slots[slot], self.stamps[slot] = item, self.stamp
                self.filled += 1
                item = self.cells[item + NEXT]

    def _slot(self, label: int, origin: int) -> int:
        slot = (label * 40503 + origin * 30011 + (origin >> 7)) & self.slot_mask
        while self.stamps[slot] == self.stamp:
            item = self.slots[slot]
            if self.cells[item + LABEL] == label and self.cells[item + ORIGIN] == origin:
                break
            slot = (slot + 1) & self.slot_mask
        return slot

    def add(self, label: int, origin: int, previous: int, child: int) -> None:
        self.work += 1
        slot = self._slot(label, origin)
        if self.stamps[slot] == self.stamp:
            self._link(self.slots[slot], previous, child)
            return
        item = self._item(label, origin, self.current, previous, child)
        waits = (
            label < self.label_count and self.follow_starts[label] < self.follow_starts[label + 1]
        )
        if waits:
            self.cells[self.current + AWAITED] |= self.awaits[label]
        chain = self.current + (WAITING if waits else OTHERS)
        self.cells[item + NEXT], self.cells[chain] = self.cells[chain], item
        self.slots[slot], self.stamps[slot] = item, self.stamp
        self.cells[item + PENDING], self.pending = self.pending, item
        self.filled += 1
        if 2 * self.filled > self.slot_mask:
            self.slot_mask = 4 * self.slot_mask + 3
            self.slots, self.stamps = zeros(self.slot_mask + 1), zeros(self.slot_mask + 1)
            self._rehash()

    def _item(self, label: int, origin: int, earley_set: int, previous: int, child: int) -> int:
        item = self._allocate(ITEM_SIZE)
        self.cells[item + LABEL] = label
        self.cells[item + ORIGIN] = origin
        self.cells[item + SET] = earley_set
        self.cells[item + LINK + PREVIOUS] = previous
        self.cells[item + LINK + CHILD] = child
        self.cells[item + LINK + MORE] = 0
        return item

    def _link(self, item: int, previous: int, child: int) -> None:
        link = item + LINK if self.revisiting else 0
        while link:
            if self.cells[link + PREVIOUS] == previous and self.cells[link + CHILD] == child:
                return
            self.work += 1
            link = self.cells[link + MORE]
        link = self._allocate(LINK_SIZE)
        self.cells[link + PREVIOUS] = previous
        self.cells[link + CHILD] = child
        self.cells[link + MORE] = self.cells[item + LINK + MORE]
        self.cells[item + LINK + MORE] = link

    def advance(self, earley_set: int, symbol: int, child: int) -> None:
        """Move all that waits for the symbol in that set past the child: scan, and complete."""
        item = self.cells[earley_set + WAITING] if child < 0 else self._waiting(earley_set, symbol)
        while item:
            label = self.cells[item + LABEL]
            self.work += 1
            for index in range(self.follow_starts[label], self.follow_starts[label + 1]):
                if self.symbol[self.follows[index]] == symbol:
                    self.add(self.follows[index], self.cells[item + ORIGIN], item, child)
            item = self.cells[item + NEXT]
        predicted = self.prediction(earley_set).predicted
        for index in range(self.entry_starts[symbol], self.entry_starts[symbol + 1]):
            if predicted[self.rule[self.entries[index]]]:
                self.add(self.entries[index], earley_set, START, child)
        if self.cells[earley_set + GOAL] == symbol and symbol:
            self.return_to_caller(child)

    def _waiting(self, earley_set: int, rule: int) -> int:
        """The chain of the set's waiting items, unless none of them can be waiting for the rule."""
        awaited = self.cells[earley_set + AWAITED] >> rule % 31 & 1
        return self.cells[earley_set + WAITING] if awaited else 0

    def return_to_caller(self, node: int) -> None:
        level = self.cells[node + ORIGIN]
        if self.cells[level + BELOW]:
            self.add(self.cells[level + CALLER], self.cells[level + BELOW], SEED, node)
        else:
            self.cells[self.current + RETURNING] = node

    def close(self) -> None:
        """Add all that follows from the items added so far."""
        symbols = self.prediction(self.current).symbols
        while self.pending:
            if self.work > self.next_check:
                self.check()
            item = self.take_pending()
            label, origin = self.cells[item + LABEL], self.cells[item + ORIGIN]
            if label >= self.label_count:
                self._complete(item, label - self.label_count, origin)
                continue
            if self.follow_starts[label] < self.follow_starts[label + 1]:
                symbols |= self.sees[label]
            for index in range(self.follow_starts[label], self.follow_starts[label + 1]):
                if self.nullable[self.symbol[self.follows[index]]]:
                    self.add(self.follows[index], origin, item, NOTHING)
            if self.final[label]:
                self.add(self.label_count + self.rule[label], origin, item, 0)
        self.predictions[self.cells[self.current + PREDICTION]] = self.tables.prediction(symbols)

    def take_pending(self) -> int:
        item = self.pending
        self.pending = self.cells[item + PENDING]
        return item

    def reach(self, position: int) -> None:
        """A token ends here."""
        if position > self.reached:
            self.reached, self.most_work = position, min(self.most_work + self.allowance, _ENDLESS)
        else:
            self.work += _REREADING

    def check(self) -> None:
        pause()
        self.next_check = min(self.most_work, self.work + _BETWEEN_CHECKS)
        if self.work > self.most_work:
            raise Overworked("fallback_work")

    def complete_again(self, one: int, other: int) -> None:
        """After empty tokens, more may wait in these sets than did when their nodes were made."""
        item = self.cells[self.current + OTHERS]
        while item:
            origin = self.cells[item + ORIGIN]
            if self.cells[item + LABEL] >= self.label_count and origin in (one, other):
                self.cells[item + PENDING], self.pending = self.pending, item
            item = self.cells[item + NEXT]

    def _complete(self, node: int, rule: int, origin: int) -> None:
        if self.right_recursive[rule] and origin != self.current and not self.revisiting:
            leo = self._leo(origin, rule)
            if leo and self.cells[leo + UP]:
                top = self.cells[leo + TOP]
                self.add(
                    self.cells[top + WAITER_LABEL], self.cells[top + WAITER_ORIGIN], -leo, node
                )
                return
        self.advance(origin, rule, node)

    def _leo(self, earley_set: int, rule: int) -> int:
        """The Leo item for the rule in that set, or 0."""
        chain: list[int] = []
        above = 0
        while self.right_recursive[rule]:
            above = self.cells[earley_set + LEO]
            while above and self.cells[above + RULE] != rule:
                above = self.cells[above + SIBLING]
            if above or not self._sole_waiter(earley_set, rule):
                break
            leo = self._allocate(LEO_SIZE)
            self.cells[leo + RULE] = rule
            self.cells[leo + WAITER_LABEL] = self.waiter_label
            self.cells[leo + WAITER_ORIGIN] = self.waiter_origin
            self.cells[leo + WAITER_PREVIOUS] = self.waiter_previous
            self.cells[leo + SIBLING], self.cells[earley_set + LEO] = (
                self.cells[earley_set + LEO],
                leo,
            )
            chain.append(leo)
            earley_set, rule = self.waiter_origin, self.rule[self.waiter_label]
        while chain:
            leo = chain.pop()
            self.cells[leo + UP] = above
            self.cells[leo + TOP] = self.cells[above + TOP] if above else leo
            above = leo
        return above

    def _sole_waiter(self, earley_set: int, rule: int) -> bool:
        """Whether just one label waits for the rule there, and has nothing after it."""
        count = 0
        item = self._waiting(earley_set, rule)
        while item and count < 2:
            label = self.cells[item + LABEL]
            for index in range(self.follow_starts[label], self.follow_starts[label + 1]):
                if self.symbol[self.follows[index]] == rule:
                    count += self._waiter(self.follows[index], self.cells[item + ORIGIN], item)
            item = self.cells[item + NEXT]
        predicted = self.prediction(earley_set).predicted
        for index in range(self.entry_starts[rule], self.entry_starts[rule + 1]):
            if predicted[self.rule[self.entries[index]]]:
                count += self._waiter(self.entries[index], earley_set, START)
        if self.cells[earley_set + GOAL] == rule:
            below = self.cells[earley_set + BELOW]
            count += self._waiter(self.cells[earley_set + CALLER], below, SEED) if below else 2
        return count == 1

    def _waiter(self, label: int, origin: int, previous: int) -> int:
        self.waiter_label, self.waiter_origin, self.waiter_previous = label, origin, previous
        return 1 if self.follow_starts[label] == self.follow_starts[label + 1] else 2

    def links(self, item: int) -> list[tuple[int, int]]:
        """Each way to make the item, as (previous, child), with what Leo's items skipped put in."""
        found = []
        skipped = False
        link = item + LINK
        while link:
            found.append((self.cells[link + PREVIOUS], self.cells[link + CHILD]))
            skipped = skipped or self.cells[link + PREVIOUS] < 0
            link = self.cells[link + MORE]
        self.work += len(found)
        return self._unfold(item, found) if skipped else found

    def _unfold(self, top: int, links: list[tuple[int, int]]) -> list[tuple[int, int]]:
        home = self.cells[top + SET]
        nodes = {}
        for _, node in links:
            if node > PAST:
                nodes[self.cells[node + LABEL], self.cells[node + ORIGIN]] = node
        direct = []
        for previous, node in links:
            leo = -previous
            while leo > 0 and node and self.cells[leo + UP]:
                label, origin = self.cells[leo + WAITER_LABEL], self.cells[leo + WAITER_ORIGIN]
                item = self._item(label, origin, home, self.cells[leo + WAITER_PREVIOUS], node)
                key = self.label_count + self.rule[label], origin
                if key in nodes:
                    self._link(nodes[key], item, 0)
                    node = 0
                else:
                    node = nodes[key] = self._item(key[0], origin, home, item, 0)
                leo = self.cells[leo + UP]
            if node:
                direct.append((self.cells[leo + WAITER_PREVIOUS] if leo > 0 else previous, node))
        self.cells[top + LINK + PREVIOUS], self.cells[top + LINK + CHILD] = direct[0]
        self.cells[top + LINK + MORE] = 0
        for previous, node in direct[1:]:
            self._link(top, previous, node)
        return direct

    def spine(self, item: int, insist: bool) -> list[tuple[int, int]] | None:
        """The open rules around the item, from the inside out, as (item, label it has come to).

        None if there is more than one such stack, unless any will do. Items that come to one label
        from one origin are one stack with several pasts, and a new item stands for them all.

        So this query changes the chart, in two ways that no reading can see: the new items are in
        no set's chains, and a set that has several stacks is marked FORKED for good, since later
        tokens only add to what waits in it.
        """
        spine = [(item, self.cells[item + LABEL])]
        home, visited = self.cells[item + SET], []
        while not self.cells[self.cells[item + ORIGIN] + GOAL]:
            origin, rule = self.cells[item + ORIGIN], self.rule[self.cells[item + LABEL]]
            visited.append((origin, rule))
            count = 0 if insist or self.cells[origin + FORKED] != rule else 2
            waiting = self.cells[origin + WAITING]
            call, twins = -1, []
            while waiting and (insist or count < 2):
                label = self.cells[waiting + LABEL]
                for index in range(self.follow_starts[label], self.follow_starts[label + 1]):
                    called = self.calls[self.symbol[self.follows[index]]]
                    if not called.predicted[rule]:
                        continue
                    is_alike = call == self.follows[index] and count == 1
                    if is_alike and self._twins(item, waiting, self.symbol[call]):
                        twins.append(item)
                    else:
                        count += 1
                    item, call = waiting, self.follows[index]
                waiting = self.cells[waiting + NEXT]
            if count > 1 and not insist:
                for origin, rule in visited:
                    self.cells[origin + FORKED] = rule
                return None
            if twins and count == 1:
                item = self._item(call, self.cells[item + ORIGIN], home, item, PAST)
                for twin in twins:
                    self._link(item, twin, PAST)
            spine.append((item, call))
        return spine

    def _twins(self, item: int, other: int, called: int) -> bool:
        """One may have had an empty node where the other has the open one, which must not matter
        to their order."""
        if self.cells[item + ORIGIN] != self.cells[other + ORIGIN]:
            return False
        order = self.tables.order
        return order is None or not self.nullable[called] or order.is_sortable(called)

    def first_item(self, earley_set: int) -> int:
        """The item that was added to the set first: a scanned one."""
        first = self.top
        for chain in range(WAITING, OTHERS + 1):
            item = self.cells[earley_set + chain]
            while item:
                first = min(first, item)
                item = self.cells[item + NEXT]
        return first

# cython: wraparound=True, binding=False, auto_pickle=False
"""The automaton of classic lexing: every rule of a mode at once, whatever the parser expects.

A state is a row of *threads*, in the order of the rules and, within a rule, in that of a
backtracking matcher. The token is the longest match, and its rule that of the first thread to end
there. Lazy repeats mean what they do in ANTLR: when a thread ends, the later ones of its rule are
dropped if they have come through such a repeat. A thread carries its stack of calls, so recursive
rules need nothing more than states that are built as texts need them.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import Any

from trail.grammar.expressions import (
    Expression,
    Literal,
    Lookahead,
    Predicate,
    Ref,
    Repeat,
    Sequence,
    map_parts,
)
from trail.grammar.model import DEFAULT_MODE
from trail.limits import Limits
from trail.lowering.core import CoreLexer, LexerRule
from trail.support.arena import Arena
from trail.support.bits import bits
from trail.support.memo import Memo
from trail.tables.lexer.alphabet import Alphabet, CharClass
from trail.tables.lexer.dfa import Dfa
from trail.tables.lexer.lexicon import Lexicon
from trail.tables.lexer.token_dfa import FIRST_COLUMN
from trail.tables.nfa.construction import EXIT, Nfa

# A cell is the next row or one of these. A row starts with the outcome of the rule that ends there.
HALT = -1  # no thread goes on
CRAWL = -2  # go on thread by thread: a predicate has to be asked, or there is no room for a state
AT_END = -3  # less an outcome: that of a rule which has matched the end of the text

# The cells of a rule's outcome. After them come its switches of mode, and then NO_SWITCH.
PLAIN = 0  # MADE or SKIPPED, if the rule does nothing else; so 0 for the outcome 0, which is none
MADE = 1  # the token's column
IGNORED = 2
MORE = 3
SWITCHES = 4

SKIPPED = -1

# A switch is one of these, and the row at which the new mode starts.
NO_SWITCH = 0
ENTER = 1
PUSH_MODE = 2
POP_MODE = 3
_VERBS = {"mode": ENTER, "push": PUSH_MODE, "pop": POP_MODE}

# The symbols that take no character.
_LAZY = -2
_END = -3
_ASK = -4
_FIRST_CALL = -5

_ENTERS_LAZY = Predicate("")  # marks the place, in a body, from which a thread counts as lazy

Thread = tuple[int, int, int, bool]  # rule, label, stack of calls, and whether it is lazy
Threads = tuple[Thread, ...]
Ask = Callable[[str], bool]


class LexerNfa:
    """The rules of a classic lexer as one table of labels."""

    def __init__(self, lexer: CoreLexer, alphabet: Alphabet, limits: Limits) -> None:
        self.rules = lexer.rules
        self._alphabet = alphabet
        self._numbers = {rule.name: number for number, rule in enumerate(lexer.rules)}
        self._nfa = nfa = Nfa(self._spell, limits)
        self.symbol, self.follow = nfa.symbol, nfa.follow
        self.predicates: dict[int, str] = {}  # by label
        self.entries = [self._table(rule) for rule in lexer.rules]

    def _table(self, rule: LexerRule) -> tuple[int, ...]:
        if not isinstance(rule.body, Literal):
            return self._nfa.table(_marked(rule.body), rule.name, rule.place)
        label = EXIT  # there may be thousands of keywords, and they need no search
        for litset in reversed(self._alphabet.spell(rule.body)):
            label = self._nfa.label(litset, (label,))
        return (label,)

    def _spell(self, leaf: Expression) -> list[int]:
        if isinstance(leaf, Ref):
            return [_FIRST_CALL - self._numbers[leaf.name]]
        if leaf is _ENTERS_LAZY:
            return [_LAZY]
        if isinstance(leaf, Predicate):
            self.predicates[len(self.symbol)] = leaf.text
            return [_ASK]
        return [_END] if isinstance(leaf, Lookahead) else self._alphabet.spell(leaf)


def _marked(expression: Expression) -> Expression:
    expression = map_parts(expression, _marked)
    if not (isinstance(expression, Repeat) and expression.lazy):
        return expression
    item, least, most = expression.item, expression.least, expression.most
    rest = Repeat(item, 0, most and most - least, lazy=True)
    return Sequence((*[item] * least, _ENTERS_LAZY, rest))


class ClassicDfa(Dfa):
    def __init__(
        self, nfa: LexerNfa, ids: dict[str, int], lexicon: Lexicon, arena: Arena, limits: Limits
    ) -> None:
        """`ids` numbers the terminals."""
        super().__init__(lexicon, arena, limits, CRAWL)
        self._nfa = nfa
        self._symbol, self._follow = nfa.symbol, nfa.follow
        self._every_mode: Threads = ()
        self._calls: list[tuple[int, int]] = [(0, 0)]  # by stack: its last call, and the rest
        self._stacks = Memo(self._add_stack)
        self._onward = Memo(self._after)
        self._outcomes = [
            arena.add(_outcome_cells(rule, ids), 2 * len(rule.switches) + 1) for rule in nfa.rules
        ]
        threads: dict[str, list[Thread]] = {DEFAULT_MODE: []}
        for number, rule in enumerate(nfa.rules):
            if rule.mode is not None:
                entered = self._closure((number, label, 0, False) for label in nfa.entries[number])
                threads.setdefault(rule.mode, []).extend(entered)
        self.starts = starts = {mode: self.row(_pruned(each)) for mode, each in threads.items()}
        self.start = starts[DEFAULT_MODE]
        self.rules = dict(zip(self._outcomes, nfa.rules, strict=True))
        for outcome, rule in self.rules.items():
            for index, (verb, mode) in enumerate(rule.switches):
                row, switch = starts[mode or DEFAULT_MODE], outcome + SWITCHES + 2 * index
                arena.cells[switch], arena.cells[switch + 1] = _VERBS[verb], row

    def outcome(self, threads: Threads) -> int:
        """That of the first rule that can end here; 0 if none can."""
        for rule, label, _, _ in threads:
            if label == EXIT:
                return self._outcomes[rule]
        return 0

    def _mark(self, key: Threads) -> int:
        return self.outcome(key)

    def _selection(self, key: Threads) -> Any:
        return key

    def successor(self, key: Threads, char: CharClass | None) -> Threads | int:
        if self._nfa.predicates and self._must_ask(key, char):
            return CRAWL
        onward = self.advance(key, char)
        if char is None and (outcome := self.outcome(onward)):
            return AT_END - outcome
        return onward if char and onward else HALT

    def advance(self, threads: Threads, char: CharClass | None) -> Threads:
        if char is None:
            ending = [thread for thread in threads if self._is(thread, _END)]
            return _pruned(self._closure(ending, None, True))
        held, onward = char.litsets, []
        for thread in threads:
            litset = 0 if thread[1] == EXIT else self._symbol[thread[1]]
            if litset > 0 and held >> litset & 1:
                onward += self._onward[thread]
        return _pruned(onward)

    def asked(self, threads: Threads, ask: Ask) -> Threads:
        """Those that are left when the predicates at which some of them wait have been asked."""
        return _pruned(self._closure(threads, ask))

    def matches(self, text: str, start: int) -> tuple[list[tuple[LexerRule, int]], bool]:
        """Each rule of any mode that matches here, with its longest match's end; and whether one
        could go on past the text. Every predicate counts as true."""
        rules, threads = self._nfa.rules, self._every_mode or self._in_every_mode()
        ends: dict[int, int] = {}
        for position in range(start, len(text) + 1):
            threads = self.asked(threads, _holds) if self._nfa.predicates else threads
            ends.update((rule, position) for rule, label, _, _ in threads if label == EXIT)
            if position == len(text) or not threads:
                break
            threads = self.advance(threads, self._alphabet.classify(text[position]))
        goes_on = any(label != EXIT for _, label, _, _ in threads)
        return [(rules[rule], end) for rule, end in ends.items()], goes_on

    def _in_every_mode(self) -> Threads:
        nfa = self._nfa
        starts = [
            (n, label, 0, False)
            for n, rule in enumerate(nfa.rules)
            if rule.mode
            for label in nfa.entries[n]
        ]
        self._every_mode = _pruned(self._closure(starts))
        return self._every_mode

    def known_row(self, threads: Threads) -> int:
        """The state's row; 0 if there is no room for it."""
        return self.row(threads) if self.room > 0 else self._known_row(threads)

    def _must_ask(self, threads: Threads, char: CharClass | None) -> bool:
        """Whether a thread that waits at a predicate could end here, or take this character."""
        hopeful = self.asked(tuple([t for t in threads if self._is(t, _ASK)]), _holds)
        return bool(self.outcome(hopeful) or self.advance(hopeful, char))

    def _is(self, thread: Thread, symbol: int) -> bool:
        return thread[1] != EXIT and self._symbol[thread[1]] == symbol

    def _litsets(self, key: Threads) -> tuple[int, ...]:
        symbol = self._symbol
        threads = self.asked(key, _holds) if self._nfa.predicates else key
        return tuple({symbol[t[1]] for t in threads if t[1] != EXIT and symbol[t[1]] > 0})

    def _alike(self, key: Threads, char: CharClass, found: Threads | int) -> int:
        return self._fronts.alike(char, self._litsets(key))

    def _uniform(self, key: Threads, found: Threads | int) -> bool:
        alphabet, litsets = self._alphabet, bits(self._litsets(key))
        held = alphabet.all_wide & litsets
        return held == alphabet.some_wide & litsets == alphabet.question_mark.litsets & litsets

    def _after(self, thread: Thread) -> list[Thread]:
        rule, label, stack, lazy = thread
        with self._arena.lock:
            return self._closure([(rule, each, stack, lazy) for each in self._follow[label]])

    def _closure(
        self, threads: Iterable[Thread], ask: Ask | None = None, at_end: bool = False
    ) -> list[Thread]:
        """The threads, taken on to where they need a character, wait for an answer or end."""
        nfa = self._nfa
        closed: list[Thread] = []
        seen: set[Thread] = set()
        pending = list(threads)[::-1]
        while pending:
            rule, label, stack, lazy = thread = pending.pop()
            if thread in seen:
                continue
            seen.add(thread)
            symbol = 0 if label == EXIT else self._symbol[label]
            if label == EXIT and stack:
                label, stack = self._calls[stack]
                onward = self._follow[label]
            elif symbol <= _FIRST_CALL:
                onward, stack = nfa.entries[_FIRST_CALL - symbol], self._stacks[label, stack]
            elif symbol == _LAZY or (symbol == _END and at_end):
                onward, lazy = self._follow[label], lazy or symbol == _LAZY
            elif symbol == _ASK and ask:
                onward = self._follow[label] if ask(nfa.predicates[label]) else ()
            else:
                closed.append(thread)
                continue
            pending += [(rule, each, stack, lazy) for each in reversed(onward)]
        return closed

    def _add_stack(self, call: tuple[int, int]) -> int:
        with self._arena.lock:
            self._calls.append(call)
            return len(self._calls) - 1

    def dump(self) -> Any:
        return super().dump(), tuple(self._calls)

    def restore(self, dumped: Any) -> None:
        super().restore(dumped[0])
        self._calls[:] = dumped[1]
        self._stacks.update((call, stack) for stack, call in enumerate(self._calls) if stack)


def _holds(predicate: str) -> bool:
    return True


def _outcome_cells(rule: LexerRule, ids: dict[str, int]) -> list[int]:
    column = FIRST_COLUMN + ids.get(rule.terminal, 0)
    plain = 0 if rule.more or rule.switches else SKIPPED if rule.ignored else column
    return [plain, column, rule.ignored, rule.more]


def _pruned(threads: Iterable[Thread]) -> Threads:
    """Each thread once, less the lazy ones that come after one of their rule that has ended."""
    kept: dict[Thread, None] = {}
    ended = -1
    for thread in threads:
        if not (thread[0] == ended and thread[3]):
            kept[thread] = None
            if thread[1] == EXIT:
                ended = thread[0]
    return tuple(kept)

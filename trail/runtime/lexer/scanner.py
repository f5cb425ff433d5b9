"""Local lexing in full: the lexemes selected at a position, given the terminals expected there.

The trace parser reads most tokens by itself and comes here for the rest; the fallback always does.
A reading's lexical state is its position, its depth of brackets and its last injected token.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import partial as bind

from trail.lowering.core import Standing
from trail.runtime.lexer.hanging import Hanging
from trail.runtime.lexer.matcher import Matcher, TerminalFunction
from trail.runtime.lexer.queue_cells import CLOSING, COLUMN, INNER, LEVEL, NEXT, RESUME, START, STOP
from trail.runtime.lexer.token_queue import Offside, TokenQueue
from trail.runtime.selector import Selector, Token, checked_selection
from trail.support.bits import bits, members
from trail.tables.lexer.policy import Candidate
from trail.tables.lexer.token_dfa import BREAK, FIRST_COLUMN, NOTHING, SKIP, SLOW
from trail.tables.nfa.labels import END

WANTING = -1
"""A sub-parse has to be done first; `Scanner.wanted` says which. Lists are then None."""

_MOST_IN_A_SHAPE = 16
_MOST_SHAPES = 1 << 14
_CONTINUED = ("\\\n", "\\\r", "\\\r\n")
_NO_FUNCTIONS: dict[str, TerminalFunction] = {}

Spot = tuple[int, int, int, int]  # terminal, position, depth, last

Divert = Callable[[int, int, int, int], tuple[int, int]]
"""How recovery from an error changes the tokens. Given what is expected and a lexical state, it
gives the position to lex at, and the queued token that comes first, or 0."""


class Lexeme:
    """A token or a piece of ignored text, with the lexical state after it.

    `inner` is where `Scanner.readings` has the sub-parse that matched it, if the tree is to have
    that, and else 0. It holds only numbers, so that the garbage collector has nothing to visit.
    """

    terminal: int
    start: int
    end: int
    resume: int
    depth: int
    last: int
    ignored: bool
    inner: int


def new_lexeme(terminal: int, start: int, end: int, depth: int, last: int) -> Lexeme:
    """Much cheaper, when compiled, than a call to `__init__`."""
    lexeme = Lexeme.__new__(Lexeme)
    lexeme.terminal = terminal
    lexeme.start = start
    lexeme.end = lexeme.resume = end
    lexeme.depth = depth
    lexeme.last = last
    lexeme.ignored = False
    lexeme.inner = 0
    return lexeme


class Scanner:
    def __init__(self, matcher: Matcher, selector: Selector | None, partial: bool) -> None:
        """With `partial`, the text is only a prefix of the input."""
        self.matcher = matcher
        self.tables = tables = matcher.tables
        self.arena = tables.arena
        self.lexicon = tables.lexicon
        self.token_dfa, self.lexer_rows = tables.token_dfa, tables.lexer_rows
        self.kept = tables.policy.kept
        self.starts, self.classes = tables.token_dfa.starts, tables.token_dfa.classes
        self.overflow = tables.token_dfa.overflow
        self.terminals = tables.labels.terminals
        self.traits = tables.labels.traits
        self.line_break = tables.line_break
        self.selector = selector
        self.partial = partial
        self.queue = TokenQueue()
        self.offside = Offside(tables, self.queue, partial) if self.line_break else None
        hangs = self.offside is not None and not self.offside.lenient
        self.hanging = Hanging(tables, self.queue) if hangs else None
        self.gap_row = self.starts[1 << END][0] if self.line_break else 0
        self.stop = 0
        self.lines: dict[tuple[int, int], int] = {}
        self.wanted: Spot | None = None
        self.sub_parses: dict[Spot, tuple[Lexeme | None, int, int]] = {}
        self.dead_ends: set[tuple[int, ...]] = set()  # from which a sub-parse matches no more
        self.readings: list[list[int | Lexeme]] = [[]]
        self.furthest = -1
        self.furthest_expected = 0
        self.furthest_injected = 0  # the token that the queue offered there
        self.divert: Divert | None = None
        self.diverted_until = -1  # up to here, the trace parser reads no token by itself
        self._take_text()

    def read(self, text: str, filename: str) -> None:
        """Turn to this text. The scanner has had none, or has been emptied."""
        self.matcher.read(text, filename)
        self._take_text()

    def _take_text(self) -> None:
        self.text = text = self.matcher.text
        self.size = len(text)
        if self.offside is not None:
            self.offside.text = text
        if self.hanging is not None:
            self.hanging.read(text)

    def empty(self) -> None:
        self.read("", "")
        self.matcher.functions = _NO_FUNCTIONS
        self.queue.empty()
        self.forget(0)
        if self.dead_ends:
            self.dead_ends.clear()
        while len(self.readings) > 1:
            self.readings.pop()
        self.divert, self.diverted_until = None, -1

    def forget(self, sub_parses: int) -> None:
        """The tokens have changed: drop what depends on them, but for so many early sub-parses."""
        while len(self.sub_parses) > sub_parses:
            self.sub_parses.popitem()
        if self.lines:
            self.lines.clear()
        self.wanted = None
        self.forget_notes()

    def forget_notes(self) -> None:
        self.furthest, self.furthest_expected, self.furthest_injected = -1, 0, 0

    def note(self, position: int, expected: int) -> None:
        """Some reading has come this far."""
        if position > self.furthest:
            self.furthest, self.furthest_expected, self.furthest_injected = position, expected, 0
        elif position == self.furthest:
            self.furthest_expected |= expected

    def select(
        self,
        expected: int,
        position: int,
        depth: int,
        last: int,
        chosen: list[Lexeme] | None,
        may_end: bool,
    ) -> list[Lexeme] | None:
        """`chosen` is the empty tokens selected here so far; `may_end` is for a sub-parse."""
        queued = self.queue.cells[last + NEXT]
        if position <= self.diverted_until and self.divert is not None:
            position, queued = self.divert(expected, position, depth, last)
        if queued:
            lookaheads = expected & self.lexicon.synthetic
            for lexeme in chosen or ():  # the caller knows them by their identity
                lookaheads &= ~bits([lexeme.terminal])
            found = self._find(lookaheads, position, depth, last) if lookaheads else []
            if found is None:
                return None
            found += chosen or ()
            if self.queue.cells[queued + CLOSING] and not self.queue.cells[queued + COLUMN]:
                found += self._end_again(expected, depth, last, found)
            found += self._injected(queued, expected, depth)
            return found or self._supplied(expected, position, depth, last)
        if last and last == self.furthest_injected:  # taking it was to come further
            self.furthest_expected = self.furthest_injected = 0
        self.note(position, expected)
        lexemes = None if chosen or may_end else self._decide(expected, position, depth, last)
        if lexemes is None:
            found = self._find(self.lexicon.tried[expected], position, depth, last)
            if found is None:
                return None
            lexemes = self._keep(found, position, chosen or [], may_end)
            if position == self.size and not (self.partial or self.line_break) and expected & 1:
                lexemes.append(new_lexeme(END, position, position, depth, last))
        if not self.line_break:
            return lexemes
        if depth <= self.queue.base(last):
            lexemes = self._lay_out(lexemes, expected, position, depth, last)
        if lexemes is None or self.hanging is None:
            return lexemes
        if not lexemes:
            return self._supplied(expected, position, depth, last)
        if expected & self.hanging.offered:
            return self._offer_block(lexemes, expected, position, depth, last)
        return lexemes

    def lex_action(self, row: int, position: int) -> int:
        """Run the fast automaton, as the trace parser does; `stop` is where it stopped."""
        if position < self.matcher.misses_until:
            return SLOW
        cells, codes = self.arena.cells, self.matcher.codes
        while True:
            cell = cells[row + codes[position]]
            if cell == 0:
                char = self.text[position : position + 1]
                cell = self.lexer_rows.move(row, codes[position], char)
                cells = self.arena.cells
            if cell < 0:
                self.stop = position
                return cell
            row = cell
            position += 1
            while cells[row + codes[position]] == row:
                position += 1

    def _decide(self, expected: int, position: int, depth: int, last: int) -> list[Lexeme] | None:
        row, _, gap = self.starts[expected]
        lex_action = self.lex_action(row, position)
        if lex_action == BREAK:
            return [self.lexeme(self.line_break, position, self.stop, depth, last)]
        if lex_action == SKIP and gap:
            return [self.lexeme(gap, position, self.stop, depth, last)]
        if lex_action == NOTHING or (lex_action == -FIRST_COLUMN - END and self.partial):
            return []
        if not FIRST_COLUMN <= -lex_action < self.overflow:
            return None
        lexemes = []
        for terminal in self.classes[-lex_action - FIRST_COLUMN]:
            lexemes.append(self.lexeme(terminal, position, self.stop, depth, last))
        return lexemes

    def lexeme(self, terminal: int, start: int, end: int, depth: int, last: int) -> Lexeme:
        nesting, ignored = self.traits[terminal]
        lexeme = new_lexeme(terminal, start, end, depth + nesting, last)
        lexeme.ignored = ignored
        return lexeme

    def standing(self, lexeme: Lexeme) -> Standing:
        return self.terminals[lexeme.terminal].standing(lexeme.end - lexeme.start)

    def _find(self, tried: int, position: int, depth: int, last: int) -> list[Lexeme] | None:
        matched, hopeful = self.matcher.find(tried, position)
        found = []
        for terminal, end in matched:
            found.append(self.lexeme(terminal, position, end, depth, last))
        if position <= self.diverted_until:  # then the text does not tell how the tokens begin
            forms = members(tried & self.lexicon.synthetic)
            hopeful += [n for n in forms if n in self.lexicon.sub_parsed and n not in hopeful]
        return self._sub_parsed(hopeful, found, position, depth, last)

    def _sub_parsed(
        self, hopeful: list[int], found: list[Lexeme], position: int, depth: int, last: int
    ) -> list[Lexeme] | None:
        for terminal in hopeful:
            spot = terminal, position, depth, last
            if spot not in self.sub_parses:
                self.wanted = spot
                return None
            lexeme, furthest, expected = self.sub_parses[spot]
            self.note(furthest, expected)
            if lexeme is not None:
                found.append(lexeme)
        return [lexeme for lexeme in found if lexeme.end > position or not lexeme.ignored]

    def _is_comment(self, lexeme: Lexeme) -> bool:
        return lexeme.ignored and not self.text[lexeme.start : lexeme.end].isspace()

    def _candidate(self, lexeme: Lexeme) -> Candidate:
        return Candidate(lexeme.terminal, lexeme.end - lexeme.start, self._is_comment(lexeme))

    def _keep(
        self, found: list[Lexeme], position: int, chosen: list[Lexeme], may_end: bool
    ) -> list[Lexeme]:
        if len(found) < 2 and not (may_end or chosen or self.selector):
            return found
        if self.selector is not None or len(found) > _MOST_IN_A_SHAPE:
            return self._weigh(found, position, chosen, may_end)
        every = found + chosen
        shape = self._shape(every, len(found), may_end)
        places = self.kept.get(shape)
        if places is None:
            places = [every.index(each) for each in self._weigh(found, position, chosen, may_end)]
            if len(self.kept) < _MOST_SHAPES:
                self.kept[shape] = places
        return [every[place] for place in places]

    def _shape(self, lexemes: list[Lexeme], found: int, may_end: bool) -> tuple[int, ...]:
        """All that the policy goes by: of the lengths, only their order and which are 0."""
        shape = [found, may_end]
        for lexeme in lexemes:
            order = 0
            for other in lexemes:
                order += other.start < other.end <= lexeme.end
            shape += (lexeme.terminal, order, self._is_comment(lexeme))
        return tuple(shape)

    def _weigh(
        self, found: list[Lexeme], position: int, chosen: list[Lexeme], may_end: bool
    ) -> list[Lexeme]:
        lexemes = {self._candidate(lexeme): lexeme for lexeme in (*found, *chosen)}
        policy = self.tables.policy
        if self.selector is None:
            kept = policy.keep(list(lexemes), may_end)
        else:
            kept = self._ask_selector(policy.guarded(list(lexemes), may_end), position, chosen)
        # A lookahead or an empty repeat is judged after the ignored text, as a token would be.
        skipping = 0
        for candidate in kept:
            if lexemes[candidate].ignored and candidate.terminal != self.line_break:
                skipping |= self.lexicon.after[candidate.terminal] & self.lexicon.synthetic
        selected = [lexemes[c] for c in kept if c.length or not skipping >> c.terminal & 1]
        return selected + [lexeme for lexeme in chosen if lexeme not in selected]

    def _ask_selector(
        self, found: list[Candidate], position: int, chosen: list[Lexeme]
    ) -> list[Candidate]:
        assert self.selector is not None
        earlier = [self._candidate(lexeme) for lexeme in chosen]
        tokens = {}
        for candidate in (*found, *earlier):
            known, end = self.terminals[candidate.terminal], position + candidate.length
            if not known.synthetic:
                tokens[candidate] = Token(known.kind, self.text[position:end], position, end)
        lower = frozenset([tokens[each] for each in earlier if each in tokens])
        place = bind(self.matcher.place, position)
        selected = checked_selection(self.selector, lower, frozenset(tokens.values()), place)
        return [each for each in found if each not in tokens or tokens[each] in selected]

    def _end_again(self, expected: int, depth: int, last: int, found: list[Lexeme]) -> list[Lexeme]:
        """After a classic lexer's EOF, each reading may take any number more, as empty tokens."""
        terminal = self.tables.end_token
        if not expected >> terminal & 1 or terminal in [lexeme.terminal for lexeme in found]:
            return []
        return [new_lexeme(terminal, self.size, self.size, depth, last)]

    def _injected(self, record: int, expected: int, depth: int) -> list[Lexeme]:
        cells = self.queue.cells
        self.note(cells[record + START], expected)
        terminals: list[int] = []
        if cells[record + COLUMN] > 0:
            for terminal in self.token_dfa.terminals(cells[record + COLUMN]):
                if expected >> terminal & 1:
                    terminals.append(terminal)
        if not terminals and cells[record + CLOSING] and expected & 1:
            terminals.append(END)  # a start rule need not ask for the layout's last tokens
        if self.furthest == cells[record + START]:
            self.furthest_injected = record
            self.furthest_expected = expected  # those before an empty token no longer count
        lexemes = []
        for terminal in terminals:
            deeper = depth + self.traits[terminal][0]
            lexeme = new_lexeme(
                terminal, cells[record + START], cells[record + STOP], deeper, record
            )
            lexeme.resume, lexeme.inner = cells[record + RESUME], cells[record + INNER]
            lexemes.append(lexeme)
        return lexemes

    def _lay_out(
        self, lexemes: list[Lexeme], expected: int, position: int, depth: int, last: int
    ) -> list[Lexeme] | None:
        """Outside brackets a line break is a NEWLINE, and so is the end of the text."""
        others = [lexeme for lexeme in lexemes if lexeme.terminal != self.line_break]
        stop = position
        for lexeme in lexemes:
            if lexeme.terminal == self.line_break:
                stop = max(stop, lexeme.end)
        if stop == position and (
            position < self.size or self.partial or self.text.endswith(_CONTINUED)
        ):
            return lexemes
        newline = self._newline(position, stop, last)
        if newline == WANTING:
            return None
        others += self._injected(newline, expected, depth)
        if stop == position and self.offside is not None and self.offside.lenient:
            ended = [lexeme for lexeme in others if lexeme.terminal == END]
            after = self._injected(self.queue.cells[newline + NEXT], expected, depth)
            others = after + [lexeme for lexeme in others if not (after and lexeme in ended)]
        return others

    def _offer_block(
        self, lexemes: list[Lexeme], expected: int, position: int, depth: int, last: int
    ) -> list[Lexeme] | None:
        """A block may open at a token, or at a line break in brackets: that is then no gap."""
        hanging = self.hanging
        assert hanging is not None
        wants_break = (expected & hanging.offered) >> hanging.block_break & 1
        for lexeme in lexemes:
            if lexeme.terminal == self.line_break and wants_break:
                newline = self._newline(position, lexeme.end, last)
                if newline == WANTING:
                    return None
                if record := hanging.opened(newline, depth):
                    return self._injected(record, expected, depth)
            if lexeme.ignored or lexeme.last != last:
                return lexemes
        record = hanging.indented(expected, position, depth, last, 0)
        return lexemes + self._made_up(record, expected, depth)

    def _supplied(self, expected: int, position: int, depth: int, last: int) -> list[Lexeme]:
        """What the layout has for a reading that can take nothing else."""
        if self.hanging is None or (position == self.size and self.partial):
            return []
        newline = self.lines.get((position, self.queue.cells[last + LEVEL]), 0)
        record = self.hanging.supplied(expected, position, depth, last, newline)
        return self._made_up(record, expected, depth)

    def _made_up(self, record: int, expected: int, depth: int) -> list[Lexeme]:
        """Such a token is there only because it is expected, so no error is blamed on it."""
        lexemes = self._injected(record, expected, depth) if record else []
        if self.furthest_injected == record:
            self.furthest_injected = 0
        return lexemes

    def _newline(self, start: int, stop: int, last: int) -> int:
        """Readings that meet at one line break must be seen to be in the same state."""
        key = start, self.queue.cells[last + LEVEL]
        if key not in self.lines:
            newline = self.line(start, stop, last)
            if newline == WANTING:
                return WANTING
            self.lines[key] = newline
        return self.lines[key]

    def line(self, start: int, stop: int, last: int) -> int:
        """Queue the layout's tokens for the line break from `start` to `stop`; give the first."""
        text, size = self.text, self.size
        begin = self._line_begin(start, stop)
        position = stop
        while True:
            while position < size:
                char = text[position]
                if char != " " and char != "	" and char != "":
                    break
                position += 1
            lex_action = self.lex_action(self.gap_row, position)
            if lex_action == SLOW:
                lex_action = self._slow_gap(position)
            if lex_action == NOTHING:
                break
            if lex_action == 0:
                return WANTING
            if lex_action == BREAK:
                begin = self._line_begin(position, self.stop)
            position = self.stop
        assert self.offside is not None
        return self.offside.line(start, stop, begin, position, self.queue.cells[last + LEVEL])

    def _line_begin(self, start: int, stop: int) -> int:
        while stop > start and self.text[stop - 1] != "\n" and self.text[stop - 1] != "\r":
            stop -= 1
        return stop

    def _slow_gap(self, position: int) -> int:
        """The lexer's action on the longest ignored lexeme here; 0 if that wants a sub-parse."""
        found = self._find(self.lexicon.skips[END], position, 0, 0)
        if found is None:
            return 0
        lex_action, self.stop = NOTHING, position
        for lexeme in found:
            if lexeme.end > self.stop:
                lex_action = BREAK if lexeme.terminal == self.line_break else SKIP
                self.stop = lexeme.end
        return lex_action

    def longest(self, tried: int, position: int, depth: int, last: int) -> list[Lexeme] | None:
        """Classic lexing: just the longest lexeme that is not empty, in the highest rank."""
        found = self._find(tried, position, depth, last)
        if found is None:
            return None
        lexemes = {self._candidate(lexeme): lexeme for lexeme in found if lexeme.end > position}
        left = self.tables.policy.prioritised(list(lexemes))
        ranked = [(-each.length, self.terminals[each.terminal].rank, each) for each in left]
        return [lexemes[min(ranked)[2]]] if ranked else []

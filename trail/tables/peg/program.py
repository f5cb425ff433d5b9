"""Compiles a PEG for the machine. Every choice is taken as ordered and every repeat as greedy.

`a || b` becomes this. The CHOICE is left out if no character can start both, and so is the second
SWITCH; in a *careful* program there is no SWITCH, so that every terminal that could come is tried.

        SWITCH  to A, to B or to a FAIL, by the next character
    A:  CHOICE  L
        ...a...
        COMMIT  E
    L:  SWITCH  to B or to a FAIL
    B:  ...b...
    E:

A *routine* is a rule, a loop, or an operand that is needed twice. Its results can be remembered.
"""

from __future__ import annotations

from collections import deque
from collections.abc import Callable
from functools import partial
from typing import NamedTuple, Protocol

from trail.grammar.analysis import choice, flattened, sequence
from trail.grammar.expressions import (
    Choice,
    Expression,
    Hidden,
    Labelled,
    Literal,
    Lookahead,
    Ordered,
    Placeholder,
    Ref,
    Repeat,
    Required,
    parts,
    walk,
)
from trail.lowering.core import CoreAlternative, CoreTerminal, Irregular, Peg, Regular
from trail.support.arena import Arena
from trail.support.bits import bits, members
from trail.support.ints import Ints, ints
from trail.tables.lexer.lexicon import Lexicon
from trail.tables.lexer.matches import Matches, Runs
from trail.tables.nfa.labels import END, Labels
from trail.tables.parser.programs import Programs
from trail.tables.peg import instructions as op
from trail.tables.peg.marks import ABSENT, OPEN, Mark, Marks, closing, collapses
from trail.tables.peg.openings import EVERY_CODE, Openings

Emit = Callable[[], None]
Way = tuple[Expression, Emit]  # what it matches, and what writes its code

_FAILURE = 0  # the address of a FAIL


class Program(NamedTuple):
    code: Ints
    wholes: dict[int, int]  # by rule: where to start for a whole text
    operands: dict[int, int]  # by terminal: where to start for its lexeme
    guarded: list[int]  # the sets of terminals that GUARDs name
    routines: dict[int, str]  # the rule that each is part of, by address

    def rule_at(self, address: int) -> str:
        return self.routines.get(max((n for n in self.routines if n <= address), default=0), "")


class Parts(Protocol):
    """What a program is compiled against: parts of a grammar's tables."""

    labels: Labels
    lexicon: Lexicon
    matches: Matches
    runs: Runs
    programs: Programs
    arena: Arena


def compile_peg(peg: Peg, tables: Parts, careful: bool) -> Program:
    return _Compiler(tables, peg, careful).program()


class _Compiler:
    def __init__(self, tables: Parts, peg: Peg, careful: bool) -> None:
        self.tables = tables
        self.peg = peg
        self.careful = careful
        self.ids = tables.labels.terminal_ids
        bodies = {key: self._body(key) for key in peg.rules}
        self.openings = Openings(bodies, self.ids, tables.lexicon)
        self.gap_codes = self.openings.codes(tables.lexicon.skips[END])
        self.marks = Marks(tables.programs, tables.arena)
        self.code = [op.FAIL]
        self.guarded: list[int] = []
        self.routines: dict[int, str] = {}
        self.owner = ""
        self.jumps: list[int] = []  # the cells that say where a choice ends
        self.unwritten: deque[tuple[object, str, Emit]] = deque()
        self.calls: dict[object, list[int]] = {}  # the cells that are to hold a routine's address

    def program(self) -> Program:
        wholes, operands = {}, {}
        for key in sorted(self.peg.wholes):
            wholes[self.tables.labels.rule_ids[key]] = len(self.code)
            self._rule(key)
            self._add(op.TOKEN, bool(self.gap_codes), END, op.SCANNED, 0, 0)
            self._add(op.HALT, op.MATCHED)
        for key, operand in self.peg.operands.items() if self.careful else ():
            operands[self.ids[key]] = len(self.code)
            self.owner = self.tables.labels.name(self.ids[key])
            self._match(operand)
            self._add(op.HALT, op.MATCHED)
        addresses = {}
        while self.unwritten:
            routine, self.owner, emit = self.unwritten.popleft()
            addresses[routine] = len(self.code)
            self.routines[len(self.code)] = self.owner
            emit()
        for routine, cells in self.calls.items():
            for cell in cells:
                self.code[cell] = addresses[routine]
        for jump in self.jumps:
            while self.code[self.code[jump]] == op.JUMP:
                self.code[jump] = self.code[self.code[jump] + 1]
        return Program(ints(self.code), wholes, operands, self.guarded, self.routines)

    def _body(self, key: str) -> Expression:
        seeds = choice(each.body for each in self.peg.rules[key].alternatives)
        tails = self.peg.tails.get(key)
        return sequence((seeds, Repeat(choice(map(_rest, tails))))) if tails else seeds

    def _add(self, *cells: int) -> int:
        """Gives the index of the last cell, for an address that is not yet known."""
        self.code += map(int, cells)
        return len(self.code) - 1

    def _land(self, *cells: int) -> None:
        for cell in cells:
            self.code[cell] = len(self.code)

    def _mark(self, mark: Mark) -> None:
        if mark:
            self._add(op.MARK, self.marks.step[mark])

    def _call(self, routine: object, emit: Emit, opening: Mark = (), owner: str = "") -> None:
        if routine not in self.calls:
            self.calls[routine] = []
            self.unwritten.append((routine, owner or self.owner, emit))
        self.calls[routine].append(self._add(op.CALL, 0, self.marks.step[opening]) - 1)

    # Expressions.

    def _match(self, expression: Expression) -> None:
        match expression:
            case Ref(name) if name in self.peg.rules:
                self._rule(name)
            case Ref(name):
                self._token(name)
            case Choice(items) | Ordered(items):
                self._choice([self._way(item) for item in items])
            case Repeat():
                self._repeat(expression)
            case Lookahead(item, negated):
                self._refuse(self._way(item)) if negated else self._confirm(item)
            case Required(item):
                self._choice([self._shared(item), (sequence(()), partial(self._give_up, item))])
            case Labelled(item) | Hidden(item):
                self._wrapped(item, self.marks.wrapping(expression))
            case Placeholder():
                self._mark(ABSENT)
            case _:
                for part in parts(expression):
                    self._match(part)

    def _way(self, item: Expression) -> Way:
        return item, partial(self._match, item)

    def _shared(self, item: Expression) -> Way:
        """For an item that is needed more than once: nested, those would multiply."""

        def routine() -> None:
            self._match(item)
            self._add(op.RETURN, 0, False)

        return (item, partial(self._call, item, routine)) if parts(item) else self._way(item)

    def _choice(self, ways: list[Way]) -> None:
        whole = Choice(tuple(item for item, _ in ways))
        self._guard(whole)
        viable = [self._viable(item) for item, _ in ways]
        tables: list[tuple[int, int]] = []  # where each SWITCH has its addresses; its first way
        starts, exits = [], []
        rivalled = True
        for index, (_, emit) in enumerate(ways):
            if rivalled and viable[index] != EVERY_CODE:
                tables.append((self._switch(whole), index))
            starts.append(len(self.code))
            rivalled = any(viable[index] & later for later in viable[index + 1 :])
            retry = [self._add(op.CHOICE, 0)] if rivalled else []
            emit()
            if index + 1 < len(ways):
                exits.append(self._add(op.COMMIT if rivalled else op.JUMP, 0))
            self._land(*retry)
        if not ways:
            self._add(op.FAIL)
        self._land(*exits)
        self.jumps += exits
        for table, first in tables:
            for index in reversed(range(first, len(ways))):
                self._direct(table, viable[index], starts[index])

    def _viable(self, item: Expression) -> int:
        return EVERY_CODE if self.careful else self.openings.viable(item)

    def _switch(self, expression: Expression) -> int:
        width = self.tables.lexicon.alphabet.width
        table = self._add(op.SWITCH, self.openings.skips(expression)) + 1
        self.code += [_FAILURE] * width
        return table

    def _direct(self, table: int, codes: int, address: int) -> None:
        for code in members(codes & (1 << self.tables.lexicon.alphabet.width) - 1):
            self.code[table + code] = address

    def _if_viable(self, item: Expression, emit: Emit) -> None:
        """Passes over code that would have no effect where the item fails at once."""
        viable = self._viable(item)
        if viable == EVERY_CODE:
            emit()
            return
        table = self._switch(item)
        self._direct(table, viable, len(self.code))
        emit()
        self._direct(table, ~viable, len(self.code))

    def _repeat(self, repeat: Repeat) -> None:
        item, least, most = repeat.item, repeat.least, repeat.most
        copies = least + 1 if most is None else most
        flat = not any(isinstance(part, Repeat) for part in walk(item))
        once = self._way(item) if copies <= 1 + flat else self._shared(item)
        for _ in range(least):
            once[1]()
        if most is None:
            self._loop(("loop", item), once)
        exits = []
        for _ in range(least, most or 0):
            self._guard(item)
            self._if_viable(item, lambda: exits.append(self._try(once[1])))
        self._land(*exits)

    def _try(self, emit: Emit) -> int:
        """Gives the cell for where to go if it fails."""
        failed = self._add(op.CHOICE, 0)
        emit()
        self._land(self._add(op.COMMIT, 0))
        return failed

    def _loop(self, identity: object, way: Way) -> None:
        """A loop is a routine that calls itself now and then, so that the rest of it can be
        remembered: it may be entered again at any of its turns."""
        item, emit = way

        def routine() -> None:
            start = len(self.code)
            failed = self._add(op.CHOICE, 0)
            emit()
            self._guard(item)
            if self._viable(item) != EVERY_CODE:
                table = self._switch(item)
                self._direct(table, ~self._viable(item), len(self.code))
                self._land(self._add(op.COMMIT, 0))
                self._add(op.RETURN, 0, False)
                self._direct(table, self._viable(item), len(self.code))
            self._add(op.AGAIN, start)
            self._add(op.CALL, start, 0)
            self._land(failed)
            self._add(op.RETURN, 0, False)

        self._guard(item)
        self._if_viable(item, partial(self._call, identity, routine))

    def _refuse(self, way: Way) -> None:
        item, emit = way

        def look() -> None:
            failed = self._add(op.LOOK, self.openings.skips(item), 0, op.QUIET * self.careful) - 1
            emit()
            self._add(op.REJECT)
            self._land(failed)

        self._if_viable(item, look)

    def _confirm(self, item: Expression) -> None:
        """`&a` is `!!a`. Where it fails, `a` is tried aloud, to tell how far it came."""
        way = self._shared(item) if self.careful else self._way(item)
        twice = partial(self._refuse, (Lookahead(item, True), partial(self._refuse, way)))
        if self.careful:
            failed = self._add(op.CHOICE, 0)
            twice()
            done = self._add(op.COMMIT, 0)
            self._land(failed)
            way[1]()
            self._add(op.FAIL)
            self._land(done)
        else:
            twice()

    def _give_up(self, item: Expression) -> None:
        if self.careful:
            self._add(op.INSIST)
            self._land(self._try(self._shared(item)[1]))
        self._add(op.HALT, op.REFUSED)

    def _guard(self, expression: Expression) -> None:
        """Needed only where a first token can start as ignored text does."""
        if self.gap_codes and self.openings.skips(expression):
            taken = self.openings.taken(expression) & ~self.tables.lexicon.injected
            codes = self.openings.codes(taken) & self.gap_codes
            if codes:
                width = self.tables.lexicon.alphabet.width
                openers = (n % op.MOST_OPENERS for n in range(width) if codes >> n & 1)
                self._add(op.GUARD, True, bits(openers), len(self.guarded))
                self.guarded.append(taken)

    # Tokens, and the shape of the tree.

    def _token(self, key: str, wrapping: Mark = ()) -> None:
        number, tables = self.ids[key], self.tables
        terminal, lexicon = tables.labels.terminals[number], tables.lexicon
        step = self.marks.token(terminal, wrapping)
        self._guard(Ref(key))
        if key in self.peg.operands and not terminal.reserved:
            self._parsed_token(key, step)
            return
        how, row = op.INJECTED if lexicon.injected >> number & 1 else op.SCANNED, 0
        keyword = number in lexicon.keywords
        if terminal.reserved_by and not keyword:
            pass  # only the scanner can tell whether it would split a name
        elif (character := _character(terminal)) and not keyword:
            how, row = op.CHARACTER, ord(character)
        elif isinstance(terminal.matcher, Regular) and not (keyword and terminal.reserved):
            how = op.KEYWORD if keyword else op.RESERVING if terminal.reserved else op.PLAIN
            if terminal.reserved_by and lexicon.splitting_codes(number):
                how = op.PREFIX
            row = tables.matches.starts[1 << number]
        elif isinstance(terminal.matcher, Irregular) and not terminal.reserved:
            how, row = op.PATTERN, tables.runs.starts[number]
        self._add(op.TOKEN, bool(terminal.skips), number, how, row, step)

    def _parsed_token(self, key: str, step: int) -> None:
        number = self.ids[key]
        terminal = self.tables.labels.terminals[number]
        skips = bool(terminal.skips)
        if self.careful:  # so that it is among the terminals that were expected
            self._add(op.TOKEN, skips, number, op.NOTED, 0, 0)
        self._add(op.LOOK, skips, _FAILURE, op.QUIET * self.careful)
        self._mark(() if terminal.atomic else OPEN)
        self._match(self.peg.operands[key])
        self._mark(() if terminal.atomic else closing(self.marks.nested(terminal)))
        self._add(op.TAKE, skips, number, step if terminal.atomic else 0)

    def _wrapped(self, item: Expression, wrapping: Mark) -> None:
        number = self.ids.get(item.name) if isinstance(item, Ref) else None
        if isinstance(item, Ref) and number and self.tables.labels.terminals[number].atomic:
            self._token(item.name, wrapping)
        else:
            self._mark(OPEN)
            self._match(item)
            self._mark(closing(wrapping))

    def _rule(self, key: str) -> None:
        rule, tails = self.peg.rules[key], self.peg.tails.get(key, ())
        nodes = [self.marks.node(rule, each.alias) for each in rule.alternatives]
        level = bool(tails or any(nodes))
        last = nodes[0] if len(set(nodes)) == 1 and not tails else ()

        def alternative(body: Expression, before: Mark, node: Mark) -> None:
            self._mark(before)
            self._match(body)
            self._mark(node)

        def tail(each: CoreAlternative) -> Way:
            """What the rule has matched so far is the first child, under its own wrappers."""
            head = flattened(each.body)[0]
            before: Mark = ()
            while isinstance(head, Labelled | Hidden):
                head, before = head.item, self.marks.wrapping(head) + before
            node = self.marks.node(rule, each.alias)
            return _rest(each), partial(alternative, _rest(each), before, node)

        def routine() -> None:
            ways: list[Way] = [
                (each.body, partial(alternative, each.body, (), () if last else node))
                for each, node in zip(rule.alternatives, nodes, strict=True)
            ]
            ways[0][1]() if len(ways) == 1 else self._choice(ways)
            if tails:
                turn = choice(map(_rest, tails)), partial(self._choice, [*map(tail, tails)])
                self._loop(("tails", key), turn)
            self._add(op.RETURN, self.marks.step[closing(last) if level else ()], collapses(last))

        self._call(key, routine, OPEN if level else (), rule.kind)


def _character(terminal: CoreTerminal) -> str:
    """Its one lexeme, if that is one character."""
    match terminal.matcher:
        case Regular(Literal(text, False)) if len(text) == 1 and not terminal.reserved:
            return text
    return ""


def _rest(tail: CoreAlternative) -> Expression:
    return sequence(flattened(tail.body)[1:])

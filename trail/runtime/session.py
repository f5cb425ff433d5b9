"""One text being parsed: hands it between the trace parser, the scanner and the fallback."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING

from trail.errors import LimitError
from trail.runtime.earley.chart import Chart, Overworked
from trail.runtime.earley.fallback import Fallback
from trail.runtime.earley.recognizer import WANTING, Earley
from trail.runtime.earley.subparse import Mismatch, resolve
from trail.runtime.lexer.scanner import Lexeme, Scanner
from trail.runtime.lexer.tokenizer import Tokenizer
from trail.runtime.trace.guesses import Guesses
from trail.runtime.trace.loop import run
from trail.runtime.trace.multitrace import build
from trail.runtime.trace.recording import Trace
from trail.tables.lexer.token_dfa import FIRST_COLUMN, NOTHING
from trail.tables.nfa.labels import END
from trail.tables.parser.events import BARE, CALLED_BY, RETURN
from trail.tables.parser.steps import ACCEPT, FORK, REFUSE, SHARED
from trail.tree.node import Node
from trail.tree.store import Store

if TYPE_CHECKING:
    from trail.runtime.meter import Meter
    from trail.runtime.peg.engine import PegEngine
    from trail.runtime.shortcuts import Shortcuts

_FAILED = -1

Texts = dict[tuple[str, int, int], str]  # by a token's kind, start and end


class Session:
    def __init__(self, scanner: Scanner, rule: int) -> None:
        self.scanner = scanner
        self.rule = rule
        self.changed: Texts = {}  # by a postlex function
        self.tables = scanner.tables
        self.states = scanner.tables.steps.states
        self.vocabulary = scanner.tables.programs.vocabulary
        self.has_fields = scanner.tables.programs.has_fields
        self.trace = Trace(scanner, 0, 0)
        self.guesses = Guesses(self.trace)
        self.tokenizer: Tokenizer | None = None
        if scanner.tables.classic_dfa:
            self.tokenizer = Tokenizer(scanner.matcher, scanner.queue)
        self.first_state = self.first_token = self.root_kind = 0
        self.root_is_hidden = False
        self.lexes_itself = True  # and no postlex function has made the tokens
        self.peg: PegEngine | None = None
        self.meter: Meter | None = None
        self.shortcuts: Shortcuts | None = None
        self.chart: Chart | None = None
        self.fallback: Fallback | None = None
        self.earley: Earley | None = None  # the fallback's last run

    def begin(self, last: int) -> None:
        """Get ready to parse, after the injected token `last`."""
        if not self.first_state:
            tables, rule = self.tables, self.tables.labels.rules[self.rule]
            self.root_kind = tables.programs.kinds[rule.kind, False]
            self.root_is_hidden = not rule.visible
            self.first_state = tables.steps.starts[self.rule]
        self.trace.begin(self.first_state, last)
        self.first_token, self.guesses.stride = last, 1

    def empty(self) -> None:
        """Let go of the text and all that is known of it, to be ready for another."""
        self.scanner.empty()
        if self.changed:
            self.changed.clear()
        self.peg = self.meter = self.shortcuts = self.chart = self.fallback = self.earley = None
        if self.tokenizer is not None:
            self.tokenizer.empty()

    def tree(self, trace: Trace) -> Node:
        return Node._view(self.store(trace, self.root_is_hidden), 0)

    def store(self, trace: Trace, always_wrap: bool) -> Store:
        """The tree of a finished trace; with `always_wrap`, under a node of the start rule."""
        store = build(trace, self.vocabulary, self.has_fields, self.root_kind, always_wrap)
        for index in range(len(store.kinds) if self.changed else 0):
            key = store.vocabulary.names[store.kinds[index]], store.starts[index], store.ends[index]
            if key in self.changed:
                store.texts[index] = self.changed[key]
        return store

    def first_line(self) -> int:
        """The token that a layout starts after: it queues what the first line calls for."""
        while self.scanner.offside is not None and not self.scanner.offside.lenient:
            last = self.scanner.line(0, 0, 0)
            if last > 0:
                return last
            self.sub_parse()
        return 0

    def use_peg_machine(self) -> None:
        """Unless the text is only a prefix, or more than the lexer has a say in its tokens."""
        scanner = self.scanner
        lenient = scanner.offside is not None and scanner.offside.lenient
        if not (scanner.partial or scanner.selector or lenient):
            from trail.runtime.peg.engine import PegEngine

            self.peg = PegEngine(scanner)

    def parse_as_peg(self) -> bool | None:
        """As `parse`, but None if the PEG machine cannot tell. Its trace cannot be undone."""
        try:
            return self.peg.parse(self.rule, self.trace, self.sub_parse) if self.peg else None
        except Mismatch:
            return False

    def parse(self, only_earley: bool, write: bool) -> bool:
        """Whether the text is a sentence. Unless told to `write`, Earley leaves just its chart."""
        try:
            if not only_earley:
                return self._alternate()
            earley = self._fall_back(-1, None)
            assert earley is not None
            if earley.spine and write:
                self._hand_back(earley, 0)
            return bool(earley.spine)
        except Mismatch:
            self.earley = None
            return False
        except Overworked as error:
            raise self.overworked(error.args[0]) from None

    def retry(self, sub_parses: int, known_error: int | None) -> None:
        """After a syntax error, get ready to parse on from the trace's end, with other tokens.
        Nothing before it is in doubt any more, and so many early sub-parses still hold. Up to a
        `known_error` it makes no guesses, unless it has come to trust them."""
        self.scanner.forget(sub_parses)
        if self.peg is not None:
            self.peg.forget()
        self.fallback = self.earley = None
        self.trace.guesses.clear()
        is_wary = known_error is not None and not (self.shortcuts and self.shortcuts.trusts_guesses)
        self.trace.be_wary_until(self.scanner.size if is_wary else -1)
        self.trace.fork = 0
        if self.shortcuts is not None:
            self.shortcuts.restart(known_error)
        if self.chart is not None:
            self.chart.release(0, 0)
            self.chart.work = self.chart.next_check = 0

    def _alternate(self) -> bool:
        trace = self.trace
        action = run(trace, 0, 0, trace.position(), 0)
        while action != ACCEPT or (len(trace.guesses) > 0 and self._is_overruled()):
            if action == ACCEPT:
                action = REFUSE
            if action == REFUSE:
                action = self._detour()
            elif action == FORK:
                action = self._generalise()
            elif trace.guesses and self._own_shortcuts().doubts(self.work()):
                self.guesses.take_back()
                self.fallback = self.earley = None
                action = REFUSE
            else:
                self._note_before_empties()
                return False
        if self.scanner.partial:
            # The fast automaton cannot know that the text is only a prefix.
            trace.state = trace.lexing_state()
            return self._detour() != _FAILED
        return True

    def _is_overruled(self) -> bool:
        """Whether a parse with guesses has been undone, since a priority or weight may matter."""
        if self.guesses.take_back_if_overruled():
            return True
        return self.shortcuts is not None and self.shortcuts.overrules(
            partial(self.tree, self.trace)
        )

    def _own_shortcuts(self) -> Shortcuts:
        if self.shortcuts is None:
            from trail.runtime.shortcuts import Shortcuts

            start = self.first_state, self.first_token
            self.shortcuts = Shortcuts(self.guesses, self.rule, start, self.lexes_itself)
        return self.shortcuts

    def _note_before_empties(self) -> None:
        """What was expected before an empty token is expected at an error right after it too.
        The trace parser takes such tokens without a note, so the fallback goes over them again."""
        trace, count = self.trace, self.trace.count
        while trace.ends_in_empty(self.scanner.furthest):
            trace.undo_to(trace.lexing_count() - 1)
        if trace.count < count:
            trace.undo_to(trace.lexing_count())
            self._fall_back(-1, None)

    def _generalise(self) -> int:
        """Let the fallback take the text at hand, and run on from where it hands back."""
        trace = self.trace
        cause, trace.fork, position = trace.fork, 0, trace.position()
        if self.meter is not None:
            self.meter.start()
        earley = None
        if not self._finds_shortcut(position, False):
            earley = self._fall_back(position, partial(self._finds_shortcut, position, True))
        if earley is None:
            self.fallback = None
            is_complete = self._own_shortcuts().take(cause)
        elif earley.spine:
            self._hand_back(earley, cause)
        if self.meter is not None:
            self.meter.stop_fallback(cause)
        if earley is None:
            return ACCEPT if is_complete else REFUSE
        if not earley.spine:
            return _FAILED
        return ACCEPT if earley.accepted else run(trace, 0, 0, trace.position(), 0)

    def _finds_shortcut(self, position: int, has_run: bool) -> bool:
        return self._own_shortcuts().find(self.work(), position, has_run)

    def _detour(self) -> int:
        """Have the scanner select the next token, and run on with it if it is the only one."""
        trace, scanner = self.trace, self.scanner
        expected, position = self.states[trace.state].expected, trace.position()
        while True:
            if self.meter is not None:
                self.meter.start()
            lexemes = scanner.select(expected, position, trace.depth, trace.last, None, False)
            if self.meter is not None:
                self.meter.stop_scanner(lexemes)
            if lexemes is None:
                self.sub_parse()
                continue
            if not lexemes:
                return _FAILED
            if len(lexemes) > 1:
                lexemes = (
                    self.guesses.best(lexemes, trace.last)
                    if self.guesses.allowed_among(lexemes, position)
                    else self._probe(lexemes)
                )
            first = lexemes[0]
            terminals = []
            for lexeme in lexemes:
                if not self._alike(lexeme, first, position):
                    return FORK
                terminals.append(lexeme.terminal)
            if not first.ignored:
                terminals.sort()
                column = scanner.token_dfa.column(tuple(terminals))
                injected = first.last if first.last != trace.last else 0
                return run(trace, column, first.start, first.end, injected)
            allowed = 0
            for terminal in terminals:
                allowed |= scanner.lexicon.after[terminal]
            expected &= allowed
            position = first.end

    def _alike(self, lexeme: Lexeme, first: Lexeme, position: int) -> bool:
        """Whether one column of the trace parser can stand for both."""
        if lexeme.inner or lexeme.ignored != first.ignored or lexeme.end != first.end:
            return False
        if lexeme.last != first.last or lexeme.depth != first.depth:
            return False
        known = self.scanner.terminals[lexeme.terminal]
        if lexeme.last != self.trace.last:
            return not known.synthetic
        if known.synthetic and lexeme.depth != self.trace.depth:
            return False
        return lexeme.end > position or (lexeme.terminal == END and first.terminal == END)

    def _probe(self, lexemes: list[Lexeme]) -> list[Lexeme]:
        """Drop the shorter tokens that nothing can follow: most forks die on the next character."""
        trace, scanner = self.trace, self.scanner
        longest = 0
        for lexeme in lexemes:
            longest = max(longest, lexeme.end)
        alive = []
        for lexeme in lexemes:
            plain = not lexeme.inner and not lexeme.ignored and lexeme.last == trace.last
            if plain and lexeme.start < lexeme.end < longest:
                state = trace.peek(FIRST_COLUMN + lexeme.terminal)
                if state and scanner.lex_action(scanner.arena.cells[state], lexeme.end) == NOTHING:
                    continue
            alive.append(lexeme)
        return alive

    def _own_chart(self) -> Chart:
        if self.chart is None:
            limits = self.tables.limits
            self.chart = Chart(self.tables.earley, limits.fallback_work, limits.fallback_memory)
        return self.chart

    def sub_parse(self) -> None:
        wanted = self.scanner.wanted
        if self.meter is not None:
            self.meter.start()
        try:
            resolve(self.scanner, self._own_chart(), self.peg)
        except Overworked as error:
            raise self.overworked(error.args[0]) from None
        if self.meter is not None and wanted is not None:
            self.meter.stop_sub_parse(wanted[0])

    def _run(self, earley: Earley) -> int:
        while (outcome := earley.advance()) == WANTING:
            self.sub_parse()
        return outcome

    def _fall_back(self, conflict: int, overtaken: Callable[[], bool] | None) -> Earley | None:
        self.fallback = Fallback(self.guesses, self._own_chart(), self._run)
        self.earley = self.fallback.take_over(conflict, overtaken)
        return self.earley

    def _hand_back(self, earley: Earley, cause: int) -> None:
        assert self.fallback is not None
        self.fallback.hand_back(earley, cause)
        self.fallback = self.earley = None

    def abandon(self) -> None:
        """After a syntax error, close the trace along its best thread, so that it has tokens."""
        trace, steps = self.trace, self.tables.steps
        if self.fallback is not None and self.earley is not None:
            try:
                self.fallback.salvage(self.earley)
            except Overworked as error:
                raise self.overworked(error.args[0]) from None
        state = self.states[trace.state]
        source = index = state.selection.ranks.index(0)
        for height in range(trace.height, -1, -1):
            thread = state.selection.threads[index]
            levels = len(thread) - (1 if height else 2)
            closing = ((RETURN, BARE),) * levels
            if height:
                shared, state = state.context.caller == SHARED, self.states[trace.stack[height - 1]]
                callers = steps.callers(trace.stack[height - 1], thread[0])
                index = min(callers, key=state.selection.ranks.__getitem__)
                closing += ((CALLED_BY, index),) * shared
            trace.write(steps.replay(closing, source))
            source = 0

    def work(self) -> int:
        """What the fallback has done so far, in the units of `Limits.fallback_work`."""
        return self.chart.work if self.chart is not None else 0

    def overworked(self, limit: str) -> LimitError:
        from trail.runtime.earley.blame import blame

        text, filename = self.scanner.text, self.scanner.matcher.filename
        cause = blame(self._own_chart(), self.tables.corners, self.rule, text, filename)
        place = self.scanner.matcher.place(max(self.scanner.furthest, 0))
        if self.shortcuts is not None and self.shortcuts.doubted_error >= self.scanner.furthest:
            place = self.scanner.matcher.place(self.shortcuts.doubted_error)
            error = "the likeliest reading has a syntax error here"
            cause = f"{error}. In the search for another, {cause}"
        return self.tables.limits.exceeded(
            limit, f"{cause}. As it stands, the parse is", place, " "
        )

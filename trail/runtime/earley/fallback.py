"""The way from the trace parser to Earley and back.

Earley starts from a state with one thread, so the trace is undone until it has one. Each level of
the stack under that state becomes a virtual set, when a token first needs it. Should several
threads wait there, their pasts would have to be ranked, and the trace is undone further instead.
"""

from __future__ import annotations

from collections.abc import Callable

from trail.runtime.earley.chart import Chart
from trail.runtime.earley.chart_cells import BELOW, CALLER, LABEL, ORIGIN, SEED, START
from trail.runtime.earley.derivation import Deriver, event_step, write
from trail.runtime.earley.recognizer import ALONE, BLOCKED, CROWDED, Earley, new_site
from trail.runtime.trace.guesses import Guesses
from trail.runtime.trace.recording import Segment
from trail.tables.parser.events import CALLED_BY
from trail.tables.parser.expansion.routes import Thread
from trail.tables.parser.steps import SHARED

# A look for stacks that have lost costs as much as hundreds of tokens, and works only while the
# stacks are few. So none is taken until a run proves costly; that one starts again, with looks.
_COSTLY = 100_000  # units of work
_COSTLY_TOKEN = 300
_BETWEEN_WEIGHINGS = 32  # tokens
_FIRST_LOOK = 3
_LAST_LOOK = 300
_AGAIN = -1


class Level:
    """A level of the frame that has `height` frames under it and is in `state`.

    `outer` is its thread less the last label. `saved` is the index of the thread that waits for
    it, if it is a frame's lowest level and several do.
    """

    def __init__(self, height: int, state: int, outer: Thread) -> None:
        self.height = height
        self.state = state
        self.outer = outer
        self.saved = -1


class Fallback:
    def __init__(self, guesses: Guesses, chart: Chart, run: Callable[[Earley], int]) -> None:
        """`run` advances Earley until it stops for anything but a sub-parse."""
        self.guesses = guesses
        self.trace = trace = guesses.trace
        self.chart = chart
        self.run = run
        self.steps = trace.steps
        self.handover = trace.scanner.tables.handover
        self.corners = trace.scanner.tables.corners
        self.levels: dict[int, Level] = {}  # by virtual set, from the top of the stack down
        self.blocked_at = 0

    def take_over(self, conflict: int, overtaken: Callable[[], bool] | None) -> Earley | None:
        """Run Earley past the position `conflict` until one reading is left, or to the end if
        that is -1. It is then ready for `hand_back`, if it has a spine. A long run asks now and
        then whether it has been `overtaken`, and if so gives None.

        It ends because each attempt that is BLOCKED starts the next in a lower frame, and the root
        has no caller to block it. From the third on it also goes twice as far back, so that the
        text which is parsed again adds up to a multiple of the last attempt's. A run starts AGAIN
        at most once, as that sets `prunes`.
        """
        trace = self.trace
        count, height, segments = trace.count, trace.height, len(trace.segments)
        most = count
        attempts = 0
        while True:
            self._rewind(height, most)
            # Parsing a segment once more is paid for by going on for as long again.
            again = conflict - trace.position() if len(trace.segments) < segments else 0
            earley = self._start()
            if conflict >= 0:
                earley.hand_back_after = conflict + again
                earley.guesses, earley.must_guess = self.guesses, self.guesses.rewound()
                earley.crowded_from = _FIRST_LOOK if self.chart.prunes else _BETWEEN_WEIGHINGS
            work, outcome = self.chart.work, self.run(earley)
            while outcome == CROWDED:
                if overtaken is not None and overtaken():
                    return None
                if earley.latest.position <= earley.hand_back_after:
                    wait = 1 if self.chart.prunes else _BETWEEN_WEIGHINGS
                    outcome = self._run_on(earley, len(earley.tokens) + wait)
                else:
                    outcome = (
                        self._prune(earley) if self.chart.prunes else self._weigh(earley, work)
                    )
            if outcome == _AGAIN:
                continue
            if outcome != BLOCKED:
                if outcome != ALONE and earley.accepted:
                    earley.spine = [(earley.accepted, self.chart.cells[earley.accepted + LABEL])]
                return earley
            attempts += 1
            height = self.blocked_at
            most = trace.count - (count - trace.count if attempts > 2 else 0)
            conflict = max(conflict, earley.latest.position)

    def _weigh(self, earley: Earley, work_before: int) -> int:
        """Run on, unless the run has become so costly that it is to start again with pruning."""
        chart, tokens = self.chart, len(earley.tokens)
        if chart.may_prune and chart.work - work_before > max(_COSTLY, _COSTLY_TOKEN * tokens):
            chart.prunes = True
            return _AGAIN
        return self._run_on(earley, tokens + _BETWEEN_WEIGHINGS)

    def _prune(self, earley: Earley) -> int:
        """Stop if all stacks but one have lost. Else run on, until it is time to look again."""
        from trail.runtime.earley.survivor import survivor

        thread = self.steps.states[self.trace.state].selection.threads[0]
        if spine := survivor(earley, list(self.levels), thread[len(thread) - 1]):
            earley.spine = spine
            return ALONE
        tokens = len(earley.tokens)
        if tokens > _LAST_LOOK:
            self.chart.prunes = self.chart.may_prune = False
        # Each look goes over all the tokens so far, so they get rarer.
        return self._run_on(earley, tokens + (tokens // 4 | 1))

    def _run_on(self, earley: Earley, crowded_from: int) -> int:
        earley.crowded_from = crowded_from
        earley.go_on(earley.hand_back_after)
        return self.run(earley)

    def _rewind(self, height: int, most: int) -> None:
        """Undo to a settled state, in a frame that is still open and no higher than `height`."""
        trace = self.trace
        lowest = trace.height
        while trace.count:
            far_enough = trace.height == lowest and lowest <= height and trace.count <= most
            if far_enough and self.handover.lone_thread[trace.state]:
                return
            lowest = min(lowest, trace.undo())

    def _start(self) -> Earley:
        trace, corners = self.trace, self.corners
        self.chart.release(0, 0)
        self.levels = {}
        site = new_site(trace.position(), trace.depth, trace.last)
        earley = self.earley = Earley(trace.scanner, self.chart, site, False)
        earley.load_caller = self._load_caller
        thread = self.steps.states[trace.state].selection.threads[0]
        label = thread[len(thread) - 1]
        level = self._add_level(trace.height, trace.state, thread)
        first_child = label in corners.prefix and label not in corners.inner
        also = self.steps.states[trace.lexing_state()].expected
        earley.seed(label, level, START if first_child else SEED, also)
        return earley

    def _add_level(self, height: int, state: int, thread: Thread) -> int:
        goal, follow_set = self.handover.level[state, thread]
        virtual = self.chart.new_set(0, goal)
        self.earley.follow_set[virtual] = follow_set
        self.levels[virtual] = Level(height, state, thread[: len(thread) - 1])
        return virtual

    def _load_caller(self, virtual: int) -> bool:
        if self.chart.cells[virtual + BELOW]:
            return True
        level = self.levels[virtual]
        height, state, thread = level.height, level.state, level.outer
        if len(thread) == 1:
            shared = self.steps.states[state].context.caller == SHARED
            height -= 1
            state = self.trace.stack[height]
            caller = self.handover.lone_caller[state, thread[0]]
            if caller is None:
                self.blocked_at = height
                return False
            index, thread = caller
            level.saved = index if shared else -1
        below = self._add_level(height, state, thread)
        self.chart.cells[virtual + CALLER] = thread[len(thread) - 1]
        self.chart.cells[virtual + BELOW] = below
        return True

    def salvage(self, earley: Earley) -> None:
        """After a syntax error, hand back some reading of those that came furthest."""
        own = earley.latest.own
        assert own is not None
        item = self.chart.first_item(own.set)
        earley.spine = self.chart.spine(item, True) or []
        self.hand_back(earley, 0)

    def hand_back(self, earley: Earley, cause: int) -> None:
        """Write the reading that `earley.spine` is the stack of, and make that the parser's."""
        trace, steps, spine = self.trace, self.steps, earley.spine
        bottom, label = spine[len(spine) - 1]
        origin = self.chart.cells[bottom + ORIGIN]
        base = self.levels[origin]
        segment = Segment(trace, base.height)
        segment.tokens = write(trace, Deriver(earley).derive(spine))
        for virtual, level in self.levels.items():
            if virtual == origin:
                break
            if level.saved >= 0:
                trace.write(event_step(steps, CALLED_BY, level.saved))
        site = earley.latest
        segment.stop, segment.cause = site.position, cause
        states = [self.handover.beside[base.state, (*base.outer, label)]]
        for index in range(len(spine) - 2, -1, -1):
            goal, label = self.chart.symbol[label], spine[index][1]
            states.append(self.handover.above[states[len(states) - 1], (goal, label)])
        trace.end_segment(segment, states, site.depth, site.last)
        self.chart.release(0, 0)

"""What a parser does with a session that has failed: raise the error, or parse on to the end."""

from __future__ import annotations

from _thread import allocate_lock
from contextlib import suppress

from trail.errors import LimitError, LineIndex, ParseError
from trail.runtime.errors.brackets import Brackets
from trail.runtime.errors.grafting import Mend, grafted
from trail.runtime.errors.knowledge import knowledge_of
from trail.runtime.errors.repairs import Search
from trail.runtime.errors.report import Report, parse_error
from trail.runtime.errors.survey import Survey, loose_terminals
from trail.runtime.errors.tokens import written_tokens
from trail.runtime.errors.trials import Trials
from trail.runtime.errors.unfinished import unfinished_token
from trail.runtime.session import Session
from trail.tree.node import Node

_PER_ERROR = 200  # units of work, besides those of its trials
_LOST_CAUSE = (
    4  # times more, where no single edit convinces: the text may well be of another language
)


def deferred_error(session: Session, prelexed: bool) -> ParseError:
    """`Recovery.error`, but the search is made only if someone asks for what depends on it."""
    error = parse_error(session)
    if type(error) is not ParseError:  # the search may find that indentation is not at fault
        return Recovery(session, prelexed).error()
    sessions, lock = [session], allocate_lock()
    worded = ParseError(error.message, error.place)

    def wording() -> ParseError:
        nonlocal worded
        # A session is good for one search; if that is cut short, the plain words stand.
        with lock, suppress(LimitError):
            if sessions:
                worded = Recovery(sessions.pop(), prelexed).error()
        return worded

    error._wording = wording
    return error


class Recovery:
    """Asked for one thing only: the session is of no more use after it."""

    def __init__(self, session: Session, prelexed: bool, lines_before: int = 0) -> None:
        """`lines_before` are those of a stream that come before the session's text."""
        scanner = session.scanner
        self._session, self._lines_before = session, lines_before
        self._trials = Trials(session, prelexed)
        self._knowledge = knowledge_of(session.tables)
        self._lines = LineIndex(scanner.text, scanner.matcher.filename)
        self._brackets = Brackets(self._knowledge.roles, self._lines, scanner.text)
        self._loose = loose_terminals(session)
        self._unfinished: dict[int, int] = {}  # the stop of each such token, by its start
        self._blamed: set[int] = (
            set()
        )  # the lines whose indentation may be off, by an error on them

    def error(self) -> ParseError:
        """The first error, with the best repair in its message."""
        return self._examine()[0]

    def tokens(self) -> Node:
        return written_tokens(
            self._session, self.tree(), self._trials.patches.kept, self._unfinished
        )

    def _examine(self) -> tuple[ParseError, Search | None]:
        """The error at hand, and the search for its repair, if there is any site for one."""
        self._trials.spent += _PER_ERROR
        report = Report(self._session.scanner, self._lines, self._lines_before)
        survey = Survey(self._trials, self._loose)
        if not survey.sites:
            return report.error(), None
        self._brackets.read(survey)
        search = Search(survey, self._knowledge, self._brackets, unfinished_token(survey))
        if search.unfinished:
            self._unfinished[search.unfinished.site.start] = search.end_of(search.unfinished)
        search.try_single_edits()
        return report.error(search), search

    def _follows_on(self, search: Search) -> bool:
        """Whether the error is only more of one that has been reported."""
        kept, line, blamed = self._trials.patches.kept, self._lines.line, self._blamed
        blamed.update(line(patch.site.start) for patch in kept[-1:])
        if (block := search.block_fallen_out_of()) >= 0:
            if line(block) in blamed:
                return True
            blamed.add(line(block))
        if not kept:
            return False
        # A word that is cut from the start of a line leaves a space, as well as a gap.
        return search.survey.is_in_one_line() if kept[-1].lines else search.survey.is_blank()

    def tree(self) -> Node:
        session, trials = self._session, self._trials
        errors: list[ParseError] = []
        finished = False
        while not finished:
            spent = trials.spent
            error, search = self._examine()
            if search is None or not self._follows_on(search):
                errors.append(error)
            if search is not None and (search.fails_at_end or not search.is_convincing):
                single = search.best if search.is_convincing else None
                search.skip_and_close()
                if search.best is not single:
                    trials.spent += _LOST_CAUSE * (trials.spent - spent)
            if search is None or search.best is None:
                trials.give_up()
                break
            self._brackets.settle(search.best)
            finished = trials.keep(search.best)

        names = [terminal.kind for terminal in session.scanner.terminals]
        end = session.trace.end
        mends: list[Mend] = [
            (patch.end, patch.site.start, patch.stop, [names[each] for each in patch.inserted])
            for patch in trials.patches.kept
            if finished or patch.end <= end
        ]
        if not finished:
            rest = session.scanner.text[end:]
            mends.append((end, end + len(rest) - len(rest.lstrip()), end + len(rest.rstrip()), []))
        hidden = not session.tables.labels.rules[session.rule].visible
        store = session.store(session.trace, hidden or not finished)
        if store.vocabulary.tokens[store.kinds[0]]:
            store = session.store(session.trace, True)
        store = grafted(store, mends)
        store.errors = errors
        return Node(store)

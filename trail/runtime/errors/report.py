"""The ParseError of a failed parse: what was found, what was expected, and what would help."""

from __future__ import annotations

import re
import unicodedata
from typing import TYPE_CHECKING

from trail.errors import LayoutError, LayoutTabError, LineIndex, ParseError
from trail.grammar.expressions import Literal
from trail.runtime.errors.knowledge import knowledge_of
from trail.runtime.errors.knowledge.wording import either, with_article
from trail.runtime.lexer import queue_cells as cell
from trail.runtime.lexer.scanner import Scanner
from trail.runtime.session import Session
from trail.support.bits import bits
from trail.tables.lexer.alphabet import is_word
from trail.tables.nfa.labels import END, END_NAME

if TYPE_CHECKING:
    from trail.runtime.errors.brackets import Bracket
    from trail.runtime.errors.repairs import Search
    from trail.runtime.errors.unfinished import Unfinished

_LONGEST_RESERVED = 60  # characters that are tried against a reserved pattern
_LONGEST_SHOWN = 40  # characters of what was found


def parse_error(session: Session) -> ParseError:
    """With no search for a repair, so the session stays as it is."""
    scanner = session.scanner
    return Report(scanner, LineIndex(scanner.text, scanner.matcher.filename)).error()


class Report:
    def __init__(self, scanner: Scanner, lines: LineIndex, lines_before: int = 0) -> None:
        """Takes note of the scanner's error, before a search makes it forget. The lines that a
        message names count the `lines_before` the text too; its places are those in the text."""
        self._lines_before = lines_before
        self._scanner, self._lines, self._text = scanner, lines, scanner.text
        self._wording = knowledge_of(scanner.tables).wording
        self._roles = self._wording.roles
        self._position = max(scanner.furthest, 0)
        self._offered = offered = scanner.furthest_injected
        self._column = scanner.queue.cells[offered + cell.COLUMN]
        self._expected = scanner.lexicon.real(scanner.furthest_expected)
        if scanner.lexicon.synthetic and not offered:
            self._expected = self._without_overruled()
        self._notes: dict[int, str] = {}  # by position

    def _without_overruled(self) -> list[int]:
        """A terminal that does stand here was ruled out by an ordered choice or a lookahead."""
        scanner, position = self._scanner, self._position
        found, _ = scanner.matcher.find(bits(self._expected) & ~scanner.lexicon.foreign, position)
        standing = {terminal for terminal, end in found if end > position}
        return [terminal for terminal in self._expected if terminal not in standing]

    def error(self, search: Search | None = None) -> ParseError:
        roles, start, kind = self._roles, self._position, ParseError
        if self._column in cell.COMPLAINTS:
            message = cell.COMPLAINTS[self._column]
            kind = LayoutTabError if self._column == cell.BAD_TABS else LayoutError
        elif search is not None and search.unfinished:
            message, start = self._unfinished(search.unfinished), search.unfinished.site.start
        else:
            parts = [f"unexpected {self._found()}", self._wanted(search)]
            if search is not None and search.best is not None and search.is_convincing:
                parts.append(self._hint(search))
            message = "; ".join(filter(None, parts))
            if self._expected == [roles.indent] or self._refused() == roles.indent:
                kind = LayoutError
        kinds = frozenset(self._scanner.terminals[terminal].kind for terminal in self._expected)
        error = kind(message, self._lines.place(start), self._position, kinds)
        notes = [(note, self._lines.place(at)) for at, note in sorted(self._notes.items())]
        error.notes = tuple(note for note in notes if note[1].line != error.lineno)
        return error

    def _refused(self) -> int:
        """The terminal of the queued token at the error, if there is one."""
        return self._scanner.token_dfa.terminals(self._column)[0] if self._column > 0 else END

    def _unfinished(self, unfinished: Unfinished) -> str:
        known, start, stop = unfinished.known, unfinished.site.start, unfinished.stop
        name = self._wording.spelling(unfinished.terminal) if unfinished.terminal >= 0 else known
        if name == known and not name.isidentifier():  # a pattern, or a choice that is ignored
            place = self._scanner.terminals[unfinished.terminal].place
            inside = re.findall(r"\b[A-Z_]+\b", place.text if place else "")
            quoted = any(quote in self._text[start : start + 2] for quote in "'\"")
            sort = "comment" if unfinished.ignored else "string" if quoted else "token"
            fitting = [each for each in inside if sort in each.lower()]
            name = fitting[0] if len(fitting) == 1 else sort
        name = name.removeprefix("a ").removeprefix("an ")
        if stop == len(self._text):
            return f"unfinished {name}: it starts here, and the input ends before it does"
        if self._text[stop] in "\r\n":
            return f"unfinished {name}: it starts here, and the line ends before it does"
        self._notes[stop] = "it goes wrong here"
        return f"unfinished or malformed {name}: it cannot go on with {self._text[stop]!r}"

    def _found(self) -> str:
        """With the reason, where the text looks like something that is expected."""
        scanner, position, lexicon = self._scanner, self._position, self._scanner.lexicon
        if position == scanner.size:
            return END_NAME
        in_line = not self._text[position].isspace() and self._refused() == self._roles.newline
        if self._offered and not in_line:  # a hanging block offers to end its line at any token
            text = self._text[position : scanner.queue.cells[self._offered + cell.STOP]]
            if self._column and (self._refused() in self._roles.layout or not text.strip()):
                return self._wording.spelling(self._refused())
            return _shown(text, self._lost_tie(text) or _character_name(text))
        found, _ = scanner.matcher.find(lexicon.classic & ~lexicon.foreign, position)
        words = [end for terminal, end in found if lexicon.skips[terminal] or not lexicon.ignored]
        text = self._text[position : max([position + 1, *words])]
        if word := self._reserved_word(len(text)):
            return _shown(word, "a reserved word")
        return _shown(text, self._run_in_keyword() or self._split_sign() or _character_name(text))

    def _lost_tie(self, text: str) -> str:
        """A classic lexer has given the text to one rule, and an expected one matches it too."""
        tables = self._scanner.tables
        if tables.classic_dfa is None or self._column <= 0 or len(text) > _LONGEST_SHOWN:
            return ""
        ids, made = tables.labels.terminal_ids, self._refused()
        for rule, end in tables.classic_dfa.matches(text, 0)[0]:
            wanted = ids.get(rule.terminal, made)
            takes_all = end == len(text) and not (rule.ignored or rule.more)
            if takes_all and wanted != made and wanted in self._expected:
                if self._roles.texts[made] and not self._roles.texts[wanted]:
                    return "a reserved word" if text.isidentifier() else ""
                kinds = [self._scanner.terminals[each].kind for each in (made, wanted)]
                return "the lexer makes it {}, not {}".format(*kinds)
        return ""

    def _only_ignored(self) -> list[str]:
        """The kinds of the expected terminals, if a classic lexer hides every one of them."""
        tables = self._scanner.tables
        if tables.core.lexer is None:
            return []
        ids, rules = tables.labels.terminal_ids, tables.core.lexer.rules
        making = [rule for rule in rules if rule.mode is not None and not rule.more]
        hidden = {ids.get(rule.terminal) for rule in making if rule.ignored}
        hidden -= {ids.get(rule.terminal) for rule in making if not rule.ignored}
        kinds = [self._scanner.terminals[each].kind for each in self._expected]
        return kinds if hidden.issuperset(self._expected) else []

    def _reserved_word(self, shortest: int) -> str:
        lexicon, found = self._scanner.lexicon, ""
        for terminal in self._expected:
            words = lexicon.terminals[terminal].reserved
            spelt = {len(word.text) for word in words if isinstance(word, Literal)}
            plain = all(isinstance(word, Literal) for word in words)
            if not (plain or lexicon.can_begin(terminal, self._text[self._position])):
                continue
            for length in spelt if plain else range(_LONGEST_RESERVED):
                text = self._text[self._position : self._position + length]
                if len(text) < max(shortest, len(found)) or not lexicon.reserves(terminal, text):
                    continue
                if plain or lexicon.matching(text, 1 << terminal, reserved=False):
                    found = text
        return found

    def _run_in_keyword(self) -> str:
        lexicon, position = self._scanner.lexicon, self._position
        for terminal in self._expected:
            word = self._roles.texts[terminal]
            end = position + len(word)
            if (
                terminal in lexicon.keywords
                and self._text[position:end].lower() == word.lower()
                and is_word(self._text[end : end + 1])
                and lexicon.matching(self._text[position:end], 1 << terminal)
            ):
                return f"the keyword {word!r} cannot run into a letter or digit, as /{word}/ can"
        return ""

    def _split_sign(self) -> str:
        """Where `+=` is not expected, local lexing reads `+`, and fails only at the `=`."""
        text, position = self._text, self._position
        signs = [each for each in self._roles.texts if each and not any(map(is_word, each))]
        head = max(
            (each for each in signs if text.endswith(each, 0, position)), key=len, default=""
        )
        start = position - len(head)
        whole = max((each for each in signs if text.startswith(each, start)), key=len, default="")
        is_split = 0 < len(head) < len(whole)
        return f"the end of {whole!r}, which cannot stand here" if is_split else ""

    def _wanted(self, search: Search | None) -> str:
        scanner, phrases = self._scanner, list(self._wording.phrases[bits(self._expected)])
        if not phrases:
            return ""
        if search is not None and (opener := search.brackets.open_at(self._position)):
            closers = search.brackets.closers(opener)
            for terminal in self._expected:
                closer = self._wording.spelling(terminal)
                if self._roles.texts[terminal] in closers and closer in phrases:
                    phrases.remove(closer)
                    phrases.append(closer + self._to_close(search.culprit() or opener))
                    break
        unmatched = [n for n in self._expected if scanner.lexicon.injected >> n & 1 and n != END]
        if unmatched and not (scanner.line_break or self._offered):
            name = scanner.terminals[unmatched[0]].kind
            phrases[-1] += f" ({name} is only declared: pass terminals=, layout= or postlex=)"
        elif ignored := self._only_ignored():
            phrases[-1] += f" (but the lexer hides every {either(ignored)} from the rules)"
        return f"expected {either(phrases)}"

    def _to_close(self, opener: Bracket) -> str:
        if opener.start < 0 or opener.start in self._notes:
            return ""
        self._notes[opener.start] = f"this {opener.text!r} is still open"
        return f" to close the {opener.text!r} on {self._line(opener.start)}"

    def _hint(self, search: Search) -> str:
        """The best repair as a question, unless the rest of the message has said as much."""
        patch, roles = search.best, self._roles
        assert patch is not None
        site, is_here = patch.site, patch.site is search.site
        if patch.lines:
            return "is this line indented too far?"
        written = _shown(self._text[site.start : patch.stop], "")
        where = self._on_line(site.start)
        if not patch.inserted:
            return "" if is_here else f"is the {written}{where} one too many?"
        terminal = patch.inserted[0]
        spelling, text = self._wording.spelling(terminal), roles.texts[terminal]
        if patch in search.slips:
            if not is_here:
                self._notes[site.start] = f"{written} is nearly {spelling}"
            return f"did you mean {spelling}?"
        if patch.skips:
            return "" if is_here or not text else f"should the {written}{where} be {spelling}?"
        if terminal == roles.newline:
            return "is a line break missing?"
        if not text or (is_here and len(self._expected) == 1):
            return ""
        if spelling[0] in "'\"":
            spelling = with_article(spelling)
        question = f"is {spelling} missing"
        if search.closer is not None and search.closer >= 0:
            self._notes[search.closer] = f"nothing opens this, but {spelling} would"
        if self._text[site.position : site.start].count("\n") or text in roles.openers:
            line = self._lines.line(site.position)
            ends_line = not self._lines.text(line)[
                site.position - self._lines.start(line) :
            ].strip()
            if ends_line and text not in roles.openers and text.isalpha():
                return f"{question} on {self._line(site.start)}?"
            if ends_line or line != self._lines.line(self._position):
                opener = search.culprit()
                closing = self._to_close(opener) if opener else ""
                on = "at the end of" if ends_line else "on"
                return f"{question} {on} {self._line(site.position)}{closing}?"
        following = self._text[site.start : search.survey.stop_of(site)]
        if is_here or not following.strip():
            return f"{question}?"
        return f"{question} before {_shown(following, '')}{where}?"

    def _on_line(self, position: int) -> str:
        line = self._line(position)
        return "" if line == self._line(self._position) else f" on {line}"

    def _line(self, position: int) -> str:
        return f"line {self._lines_before + self._lines.line(position)}"


def _shown(text: str, remark: str) -> str:
    shown = repr(text) if len(text) <= _LONGEST_SHOWN else f"{text[:_LONGEST_SHOWN]!r}..."
    return f"{shown} ({remark})" if remark else shown


def _character_name(text: str) -> str:
    odd = len(text) == 1 and not (text.isascii() or text.isalnum())
    return unicodedata.name(text, "").lower() if odd else ""

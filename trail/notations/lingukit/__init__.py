"""The Lingukit notation of Jan Bernitt's "Formal Grammars as Data and Solvers", read by Trail."""

from __future__ import annotations

import re
from functools import cache

from trail.errors import GrammarError, ParseError
from trail.grammar.model import Grammar
from trail.grammar.sizes import too_deep
from trail.notations.context import Context
from trail.notations.lingukit.rules import RuleReader
from trail.notations.places import Places, look_alike
from trail.runtime.parser import Parser
from trail.support.decoding import universal_newlines

_NOTATION = r"""
grammar: _END* (rule _END+)* [rule]
rule: NAME [BREAK] DEFINES [BREAK] selection
selection: sequence (BAR sequence)*
sequence: ('<' | element)+
element: ('..' | _atom) [CAPTURE] [OCCURRENCE [CAPTURE]]
_atom: NAME | STRING | PATTERN | figure | figures | group
figure: ['!'] (SET | RANGE | CATEGORY)
figures: ['!'] '{' (figure | NAME | BREAK)+ '}'
group: '(' [BREAK] selection [BREAK] ')' | '[' [BREAK] selection [BREAK] ']'

OCCURRENCE: /[?*+]|x?[0-9]+([-+][0-9]*)?/
CAPTURE: ':' WORD
DEFINES: /=|::?=?/
SET: /[$@Zz9#71_]|\\[tnrs]/
PATTERN: /!?([,~.^]|>>)/
RANGE: CHARACTER [/[ \t]*-[ \t]*/ CHARACTER]
CHARACTER: /'.'|U\+[0-9A-Fa-f]{4,8}/
CATEGORY: /U\+\{[A-Za-z_]+\}/
STRING: /'[^'\n]{2,}'/
NAME: ['-'] WORD
WORD: /([A-Ya-y]|[Zz][A-Ya-wy]|\\[A-Za-mo-qu-z])[A-Za-z0-9_-]*/
BAR: [BREAK] '|' [/[ \t]*(%.*)?/ BREAK]
BREAK: /\n([ \t\n]|%.*\n)*/
_END: ';' | BREAK

%ignore /[ \t]+|%.*/
%tight OCCURRENCE CAPTURE
%priority NAME SET < OCCURRENCE
%lexing longest
"""
_WANTED = {"DEFINES": "':'", "STRING": "an element", "')'": "')'", "']'": "']'", "'}'": "'}'"}


def read(text: str, context: Context) -> Grammar:
    text = universal_newlines(text.removeprefix("\ufeff"))
    places = Places(text, context.filename)
    try:
        tree = _parser().parse(text, filename=context.filename)
    except ParseError as error:
        raise _syntax_error(error, places) from None
    try:
        return RuleReader(tree, places, context.limits).grammar()
    except RecursionError:
        raise too_deep("the grammar", places.at(0), context.limits) from None


def _syntax_error(error: ParseError, places: Places) -> GrammarError:
    """In the words of someone writing a grammar, who has never seen the terminals above."""
    rest = places.text[error.position :].partition("\n")[0]
    expected = error.expected
    wanted = [words for kind, words in _WANTED.items() if kind in expected]
    if "STRING" not in expected:
        if "SET" in expected:
            wanted.insert(0, "a single character or a set")
        elif "NAME" in expected:
            wanted.insert(0, "a rule's name")
    if cause := look_alike(rest[:1]):
        message = cause
    elif rest.startswith('"'):
        message = "a literal is written in single quotes"
    elif rest.startswith("'") and "STRING" in expected:
        message = "a literal needs some text, and a closing ' on its line"
    elif rest.startswith(("z", "Z")) and "SET" not in expected and "NAME" in expected:
        message = f"{rest[0]} is a set of letters, unless a letter other than x, z or Z follows"
    elif wanted:
        found = re.match(r"'[^']*'|\w+|.", rest)
        shown = repr(found[0]) if found else "end of the line"
        message = f"unexpected {shown}; expected {' or '.join(wanted)}"
    else:
        message = error.message
    return GrammarError(message, places.at(error.position))


@cache
def _parser() -> Parser:
    return Parser(Context().read(_NOTATION, "trail"))

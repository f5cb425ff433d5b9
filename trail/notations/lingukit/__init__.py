"""The Lingukit notation of Jan Bernitt's "Formal Grammars as Data and Solvers", read by Trail."""

from __future__ import annotations

from functools import cache

from trail.errors import ParseError
from trail.grammar.model import Grammar
from trail.grammar.sizes import too_deep
from trail.notations.context import Context
from trail.notations.lingukit.rules import RuleReader
from trail.notations.places import Places
from trail.runtime.decoding import universal_newlines
from trail.runtime.parser import Parser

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


def read(text: str, context: Context) -> Grammar:
    text = universal_newlines(text.removeprefix("\ufeff"))
    places = Places(text, context.filename)
    try:
        tree = _parser().parse(text, filename=context.filename)
    except ParseError as error:
        raise places.syntax_error(error) from None
    try:
        return RuleReader(tree, places, context.limits).grammar()
    except RecursionError:
        raise too_deep("the grammar", places.at(0), context.limits) from None


@cache
def _parser() -> Parser:
    return Parser(Context().read(_NOTATION, "trail"))

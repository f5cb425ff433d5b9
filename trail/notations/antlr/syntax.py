"""The grammar of .g4 files, and their syntax errors in the words of someone who writes one."""

from __future__ import annotations

import re
from functools import cache

from trail.errors import GrammarError, ParseError
from trail.notations.context import Context
from trail.notations.places import Places, look_alike
from trail.runtime.parser import Parser
from trail.tree.node import Node

# Embedded code is only stepped over: its brackets nest, except in strings and comments.
_NOTATION = r"""
file: header _prequel* (rule | token | mode)*
header: [LEXER | PARSER] 'grammar' _name _SEMICOLON
_prequel: options | imports | tokens | channels | named_action
options: _OPTIONS (option _SEMICOLON)* _CLOSE_BRACE
option: _name _EQUALS _value
_value: dotted | STRING | INTEGER | action
dotted: _name ('.' _name)*
imports: _IMPORT imported (_COMMA imported)* _SEMICOLON
imported: [_name _EQUALS] _name
tokens: _TOKENS [_name (_COMMA _name)* [_COMMA]] _CLOSE_BRACE
channels: _CHANNELS [_name (_COMMA _name)* [_COMMA]] _CLOSE_BRACE
named_action: '@' [_name '::'] _name action
mode: 'mode' _name _SEMICOLON
_name: LOWER | UPPER

rule: LOWER signature _COLON choice _SEMICOLON handler*
signature: [arguments] ['returns' arguments] ['throws' _name (_COMMA _name)*]
    ['locals' arguments] (options | named_action)*
handler: 'catch' arguments action | 'finally' action
choice: alternative (_BAR alternative)*
alternative: [settings] _element* [_HASH alias]
alias: _name
_element: _labelled | repeat | predicate | action [settings]
repeat: _labelled QUANTIFIER
_labelled: _atom | labelled
labelled: _name (_EQUALS | _PLUS_EQUALS) _atom
_atom: (LOWER [arguments] | UPPER | STRING | DOT) [settings] | range | not | _group
_group: _OPEN [[options] named_action* _COLON] choice _CLOSE
not: _TILDE (_member | _OPEN _member (_BAR _member)* _CLOSE)
_member: (UPPER | STRING) [settings] | range | SET

token: [FRAGMENT] UPPER [options] _COLON token_choice _SEMICOLON
token_choice: token_alternative (_BAR token_alternative)*
token_alternative: [settings] _token_element* [_ARROW command (_COMMA command)*]
_token_element: _token_atom | predicate | action [settings] | token_repeat
token_repeat: _token_atom QUANTIFIER
_token_atom: [_LABEL] ((_name | STRING | DOT) [settings] | SET | range | not | _token_group)
_token_group: _OPEN [options _COLON] token_choice _CLOSE
range: STRING '..' STRING
command: _name [_OPEN (_name | INTEGER) _CLOSE]

settings: %hide('<') setting (_COMMA setting)* %hide('>')
setting: dotted [_EQUALS _value]
predicate: action '?' [settings]
action: '{' (CODE | action)* _CLOSE_BRACE
arguments: '[' (ARGUMENT | arguments)* ']'
%atomic action arguments

LEXER: 'lexer'
PARSER: 'parser'
FRAGMENT: 'fragment'
DOT: '.'
_IMPORT: 'import'
_OPTIONS: /options[ \t\n\f]*\{/
_TOKENS: /tokens[ \t\n\f]*\{/
_CHANNELS: /channels[ \t\n\f]*\{/
_SEMICOLON: ';'
_COLON: ':'
_COMMA: ','
_EQUALS: '='
_PLUS_EQUALS: '+='
_BAR: '|'
_HASH: '#'
_TILDE: '~'
_ARROW: '->'
_OPEN: '('
_CLOSE: ')'
_CLOSE_BRACE: '}'
UPPER: /[A-Z\xc0-\xd6\xd8-\xde\u0391-\u03a9\u0400-\u042f]/ REST
LOWER: /[a-z\xdf-\xf6\xf8-\u02ff\u0370-\u1fff\u2070-\u218f\u2c00-\u2fef\u3001-\ufdcf]/ REST
REST: /[A-Za-z0-9_\xb7\xc0-\xd6\xd8-\xf6\xf8-\u1fff\u2070-\u218f\u2c00-\u2fef\u3001-\ufdcf]*/
_LABEL: /[A-Za-z][A-Za-z0-9_]* *\+?=/
INTEGER: /[0-9]+/
QUANTIFIER: /[?*+]\??/
STRING: /'([^'\\\n]|\\.)*'/
SET: /\[([^\]\\\n]|\\.)*\]/
QUOTED: STRING | /"([^"\\\n]|\\.)*"/
CODE: /[^{}'"\\\/]+|\\.|['"\\\/]/s | QUOTED
ARGUMENT: /[^\[\]'"\\]+|\\.|['"]/s | QUOTED

%ignore /[ \t\n\f\ufeff]+|\/\/.*|\/\*([^*]|\*+[^*\/])*\*+\//
%lexing longest
"""

_WORDS = {
    "_SEMICOLON": "';'",
    "_COLON": "':'",
    "_CLOSE": "')'",
    "_CLOSE_BRACE": "'}'",
    "_EQUALS": "'='",
    "'grammar'": "'grammar'",
    "']'": "']'",
    "'>'": "'>'",
    "'{'": "'{'",
}


def parse(places: Places) -> Node:
    try:
        return _parser().parse(places.text, filename=places.filename)
    except ParseError as error:
        message = _complaint(places.text[error.position :].partition("\n")[0], error)
        raise GrammarError(message, places.at(error.position)) from None


def _complaint(rest: str, error: ParseError) -> str:
    expected = error.expected
    if cause := look_alike(rest[:1]):
        return cause
    if "'grammar'" in expected:
        return "an ANTLR grammar starts with its name, as in: grammar Name;"
    if "CODE" in expected:
        return "an action's '{' is never closed"
    if rest.startswith("/*"):
        return "this comment is never closed"
    if "STRING" in expected and rest.startswith(("'", '"')):
        return "a literal is written in single quotes, and ends on its line"
    if rest.startswith("[") and "_TILDE" in expected:
        return "a set of characters ends on its line, and can stand only in a lexer rule"
    if rest.startswith(":") and "_SEMICOLON" in expected:
        return "unexpected ':'; the rule before this one lacks its ';'"
    in_body = "_TILDE" in expected and not expected.isdisjoint(("_SEMICOLON", "_CLOSE"))
    wanted = [_WORDS[kind] for kind in _WORDS if kind in expected and kind != "'{'" * in_body]
    if in_body:
        wanted = ["an element", "'|'", "';'" if "_SEMICOLON" in expected else "')'"]
    elif "FRAGMENT" in expected:
        wanted = ["a rule"]
    elif "STRING" in expected:
        wanted.insert(0, "a literal")
    elif "UPPER" in expected:
        wanted.insert(0, "a name")
    found = re.match(r"'[^']*'|\w+|->|.", rest)
    shown = repr(found[0]) if found else "end of the file"
    return f"unexpected {shown}; expected {' or '.join(wanted)}" if wanted else error.message


@cache
def _parser() -> Parser:
    return Parser(Context().read(_NOTATION, "trail"))

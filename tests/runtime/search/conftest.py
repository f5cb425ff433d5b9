"""A parser for each way of writing a grammar."""

import pytest

import trail

LARK = r"""
start: (stmt _NL)*
?stmt: NAME "=" sum -> assign | "print"i sum
?sum: product | sum ("+" | "-") product
?product: atom | product "*" atom
?atom: NAME | NUMBER | "(" sum ")" | NAME "(" [args] ")" -> call
args: sum | args "," sum
NAME: /\$?[a-z]+/
NUMBER: /[0-9]+/
_NL: /\n+/
%ignore " "
%ignore /#.*/
"""
ANTLR = r"""
grammar Query;
script: (statement ';')* EOF;
statement: SELECT list FROM ID (WHERE expr)?;
list: expr (',' expr)*;
expr: expr op=('*' | '/') expr | expr op=('+' | '-') expr | expr '=' expr | call | atom;
call: ID '(' list? ')';
atom: ID | INT | '(' expr ')';
SELECT: [sS] [eE] [lL] [eE] [cC] [tT];
FROM: [fF] [rR] [oO] [mM];
WHERE: 'where';
ID: [a-zA-Z]+;
INT: [0-9]+;
COMMENT: '/*' .*? '*/' -> channel(HIDDEN);
WS: [ \n]+ -> skip;
"""
CSV = "file: row*\nrow: [FIELD] (',' [FIELD])* NL\nFIELD: /[^,\\r\\n]+/\nNL: /\\r?\\n/"


@pytest.fixture(scope="session")
def parsers():
    return {name: trail.load(name) for name in ("python", "java", "json", "calc", "markup")} | {
        "lark": trail.compile(LARK, notation="lark"),
        "antlr": trail.compile(ANTLR, notation="antlr"),
        "csv": trail.compile(CSV),
    }

/** An everyday ANTLR grammar, from which the build learns which tables to fill in. */
grammar Everyday;

options { caseInsensitive = true; }
tokens { INDENT, DEDENT }
@header { import os }

script : statement* EOF ;
statement
    : SELECT (ALL | DISTINCT)? items+=item (',' items+=item)* (FROM source=name)? ';' # Select
    | DROP (TABLE name | VIEW name CASCADE? | (INDEX | KEY)+ ((ON name) | ALL)) # Drop
    | {self.ready()}? name op=('=' | ':=') item {self.note()} # Set
    | # Nothing
    ;
item : <assoc=right> item '^' item | '(' item ')' | ~(';' | ')') | . | name?? NUMBER ;
name : ID ('.' ID)*? ;

SELECT : 'SELECT' ;
ID : LETTER (LETTER | [0-9_$])* ;
NUMBER : '0'..'9'+ ('.' [0-9]+)? ;
STRING : 'N'? '\'' (~['\\\r\n] | '\\' .)* '\'' ;
COMMENT : '/*' .*? '*/' -> channel(HIDDEN) ; // a remark
SPACE : [ \t\r\n]+ -> skip ;
fragment LETTER : [a-z] | ~'\u0000' ;

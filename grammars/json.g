# JSON, as RFC 8259 defines it.
?value: object | array | STRING | NUMBER | TRUE | FALSE | NULL
object: '{' [pair (',' pair)*] '}'
pair: STRING ':' value
array: '[' [value (',' value)*] ']'

STRING: '"' (/[^"\\\x00-\x1f]/ | ESCAPE)* '"'
ESCAPE: '\\' (/["\\\/bfnrt]/ | 'u' A_HEX_DIGIT{4})
NUMBER: ['-'] ('0' | A_NON_NULL_DIGIT A_DIGIT*) ['.' A_DIGIT+] [/[eE][+-]?/ A_DIGIT+]
TRUE: 'true'
FALSE: 'false'
NULL: 'null'

%ignore /[ \t\n\r]+/

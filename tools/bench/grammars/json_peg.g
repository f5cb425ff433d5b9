# JSON as a PEG: every choice is ordered and every repeat greedy.
?value: object || array || STRING || NUMBER || TRUE || FALSE || NULL
object: '{' (pair (',' pair)*+)?+ '}'
pair: STRING ':' value
array: '[' (value (',' value)*+)?+ ']'

STRING: '"' (ESCAPE || !('"' || '\\' || '\x00'..'\x1f') ANY)*+ '"'
ESCAPE: '\\' (/["\\\/bfnrt]/ || 'u' A_HEX_DIGIT{4})
NUMBER: '-'?+ ('0' || A_NON_NULL_DIGIT A_DIGIT*+) ('.' A_DIGIT++)?+ EXPONENT?+
EXPONENT: ('e' || 'E') ('+' || '-')?+ A_DIGIT++
TRUE: 'true'
FALSE: 'false'
NULL: 'null'

%ignore /[ \t\n\r]+/

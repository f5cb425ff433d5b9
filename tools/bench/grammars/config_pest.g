# A configuration language in pest's habits: implicit white space, and atomic rules as terminals.
file: entry*+ !ANY
entry: section || pair
section: '[' key ']'
pair: key '=' value ';'
key: IDENT ('.' IDENT)*+
value: DATE || FLOAT || INTEGER || STRING || boolean || call || key || list || table
boolean: KEYWORD !LETTER
call: IDENT '(' (value (',' value)*+)?+ ')'
list: '[' value (',' value)*+ ','?+ ']' || '[' ']'
table: '{' key '=' value (',' key '=' value)*+ '}' || '{' '}'

IDENT: !(KEYWORD !LETTER) LETTER (LETTER || A_DIGIT)*+
KEYWORD: 'true' || 'false'
LETTER: 'a'..'z' || 'A'..'Z' || '_'
DATE: A_DIGIT{4} '-' A_DIGIT{2} '-' A_DIGIT{2}
FLOAT: INTEGER '.' A_DIGIT++ (('e' || 'E') INTEGER)?+
INTEGER: '-'?+ ('0' || '1'..'9' A_DIGIT*+)
STRING: '"' ('\\' ANY || !'"' ANY)*+ '"'
COMMENT: '/*' (COMMENT || !'*/' ANY)*+ '*/' || '//' (!'\n' ANY)*+
%ignore (' ' || '\t' || '\n')++ | COMMENT

list: '[' [items=_value (',' items=_value)*] ']'
_value: sum | list | WORD
?sum: sum '+' sum | '-' sum %prec NEGATION -> negation | NUMBER
NUMBER: A_DIGIT+
WORD: /[a-z]+/
%left '+'
%right NEGATION
%reserved WORD: 'nil'
%ignore A_WHITE+ | '#' /.*/

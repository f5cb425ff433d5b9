# Templates in the style of Django's. Every tag starts with {%, so only the word after it tells
# whether a block goes on or ends.
template: _part*
_part: TEXT | COMMENT | output | for_block | if_block | with_block | block | extends | include

output: '{{' value=expression '}}'
for_block: '{%' 'for' targets=NAME (',' targets=NAME)* 'in' source=expression ['reversed'] '%}'
    body ['{%' 'empty' '%}' body] '{%' 'endfor' '%}'
if_block: '{%' 'if' condition '%}' body ('{%' 'elif' condition '%}' body)*
    ['{%' 'else' '%}' body] '{%' 'endif' '%}'
with_block: '{%' 'with' binding+ '%}' body '{%' 'endwith' '%}'
block: '{%' 'block' name=NAME '%}' body '{%' 'endblock' [NAME] '%}'
extends: '{%' 'extends' expression '%}'
include: '{%' 'include' expression ['with' binding+] ['only'] '%}'
body: _part*
binding: name=NAME '=' value=expression

?condition: conjunction ('or' conjunction)*
?conjunction: negation ('and' negation)*
?negation: 'not' negation | comparison
?comparison: expression [_comparator expression]
_comparator: '==' | '!=' | '<' | '<=' | '>' | '>=' | ['not'] 'in' | 'is' ['not']

?expression: _operand ('|' filter)*
filter: name=NAME [':' argument=_operand]
_operand: variable | STRING | NUMBER
variable: NAME ('.' (NAME | INDEX))*

# A { is text unless it opens a tag.
TEXT: /([^{]|\{(?![{%#]))+/
COMMENT: '{#' /([^#\n]|#+[^#}\n])*#+\}/
NAME: /[^\W\d]\w*/
INDEX: A_DIGIT+
NUMBER: ['-'] A_DIGIT+ ['.' A_DIGIT+]
STRING: /"([^"\\\n]|\\.)*"|'([^'\\\n]|\\.)*'/
SPACE: A_WHITE+

# White space is ignored inside tags, and is text between them.
%ignore SPACE
%priority SPACE < TEXT
%tight TEXT COMMENT '{{' '{%'
%reserved NAME: 'and' 'or' 'not' 'in' 'is'

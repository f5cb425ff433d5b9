# Trail's own notation. One token decides every step.
grammar: [_statement] (NEWLINE [_statement])*
_statement: definition | directive
definition: ['?'] NAME ':' choice
directive: '%' (
    ( 'start' | 'declare' | 'lexing' | 'prefer' | 'encoding' | 'keyword_guard' | 'language'
    | 'atomic' | 'nested' | 'visible' | 'auxiliary' | 'rule' | 'terminal'
    | 'fragment' | 'operators' | 'no_comment_guard' ) NAME*
    | ('tight' | 'left' | 'right' | 'nonassoc') symbols
    | 'ignore' choice
    | 'priority' symbols ('<' | '<.') symbols
    | 'reserved' NAME ':' (literal | pattern)+
    | 'mode' NAME ':' NAME+
    | 'after' NAME ':' command+
    | 'weight' NAME INTEGER
    | 'describe' NAME STRING
    | 'layout' setting*
    | 'extend' STRING
    | 'import' STRING '(' imported+ ')'
)
symbols: _symbol+
_symbol: reference | literal
command: NAME ['(' NAME ')']
setting: LABEL (_value | '(' _value* ')')
_value: NAME | STRING | INTEGER
imported: NAME ['->' NAME] [',']

?choice: ordered ('|' ordered)*
?ordered: alternative ('||' alternative)*
?alternative: sequence _marking*
_marking: '->' NAME | '%prec' _symbol | '%right'
?sequence: labelled+
?labelled: LABEL* lookahead
?lookahead: ('&' | '!')* repeat
?repeat: _atom QUANTIFIER*
_atom: reference | literal | pattern | group | wrapped | chars | predicate | mark
reference: NAME
literal: STRING [CASELESS | '..' STRING]
pattern: PATTERN [FLAGS] | LONG_PATTERN | '%pattern(' STRING [STRING] ')'
group: '(' [choice] ')'
wrapped: '[' choice ']' | '<' choice '>' | ('%hide(' | '%required(' | '%lazy(') choice ')'
chars: '%chars(' literal* ')'
predicate: '%predicate(' STRING ')'
mark: '...' | '%placeholder'

CASELESS: /i/
FLAGS: /[imsx]+/
NAME: LETTER (LETTER | A_DIGIT)* | /`([^`\\\n]|\\.)*`/
# Most of Unicode, less the spaces and punctuation that word processors slip in.
LETTER: /[A-Za-z_\xaa-\u1fff\u2070-\u2fff\u3001-\ufefe\uff00-\U0010ffff]/
LABEL: NAME /[ \t]*=/
STRING: /'([^'\\\n]|\\.)*'|"([^"\\\n]|\\.)*"/
PATTERN: /\/([^\/\\\[\n]|\\.|\[([^\]\\\n]|\\.)*\])+\//
LONG_PATTERN: /\/([^\/\\\n]|\\.)*\n([^\/\\]|\\.)*\/[ims]*x[ims]*/
QUANTIFIER: /([*+?]|\{ *([0-9]+|[0-9]* *, *[0-9]*) *\})\+?/
INTEGER: /-?[0-9]+/

# Before an indented line BREAK is longer. Otherwise they tie, and NEWLINE wins where it can stand.
NEWLINE: /\n([ \t\f]*(#.*)?\n)*/
BREAK: NEWLINE /[ \t\f]*/
SPACE: /[ \t\f]+/
COMMENT: /#.*/

%ignore BREAK
%ignore SPACE
%ignore COMMENT
%tight CASELESS FLAGS
%lexing longest

# Python 3.15, under the rule names of the language reference.
#
# The grammar has one reading for every program but `with (a, b):`, where the bracketed items come
# first, as in CPython. What CPython finds only after parsing (`return` outside a function, a
# repeated argument) or by looking into literals (a bad escape, bytes next to str) is accepted.

%layout
%encoding cookie
%ignore SPACE
%ignore COMMENT

file: body=statement* ENDMARKER
eval: body=star_expressions NEWLINE* ENDMARKER

?statement: compound_stmt | simple_stmts
simple_stmts: body=simple_stmt (';' body=simple_stmt)* [';'] NEWLINE
block: NEWLINE INDENT body=statement+ DEDENT | body=simple_stmts

# Simple statements

?simple_stmt: assignment | expression_stmt | type_alias | return_stmt | import_stmt | raise_stmt
    | pass_stmt | del_stmt | yield_stmt | assert_stmt | break_stmt | continue_stmt | global_stmt
    | nonlocal_stmt

assignment: (targets=star_targets '=')+ value=annotated_rhs
    | target=single_target op=augassign value=annotated_rhs -> augmented_assignment
    | target=single_target ':' annotation=expression ['=' value=annotated_rhs]
        -> annotated_assignment
?annotated_rhs: star_expressions | yield_expr
?augassign: '+=' | '-=' | '*=' | '@=' | '/=' | '%=' | '&=' | '|=' | '^=' | '<<=' | '>>=' | '**='
    | '//='

expression_stmt: value=star_expressions
yield_stmt: value=yield_expr
return_stmt: 'return' [value=star_expressions]
raise_stmt: 'raise' [exception=expression ['from' cause=expression]]
assert_stmt: 'assert' test=expression [',' message=expression]
del_stmt: 'del' _del_targets
global_stmt: 'global' names=NAME (',' names=NAME)*
nonlocal_stmt: 'nonlocal' names=NAME (',' names=NAME)*
pass_stmt: 'pass'
break_stmt: 'break'
continue_stmt: 'continue'
type_alias: 'type' name=NAME [type_params=type_params] '=' value=expression

?import_stmt: import_name | import_from
import_name: [lazy='lazy'] 'import' names=dotted_as_name (',' names=dotted_as_name)*
import_from: [lazy='lazy'] 'from' (dots=('.' | '...')+ [module=dotted_name] | module=dotted_name)
    'import' ('*' | _import_from_as_names | '(' _import_from_as_names [','] ')')
_import_from_as_names: names=import_from_as_name (',' names=import_from_as_name)*
import_from_as_name: name=NAME ['as' alias=NAME]
dotted_as_name: name=dotted_name ['as' alias=NAME]
?dotted_name: NAME ('.' NAME)*

# Compound statements

?compound_stmt: function_def | class_def | decorated | if_stmt | while_stmt | for_stmt | with_stmt
    | try_stmt | match_stmt

decorated: decorators=decorator+ definition=(function_def | class_def)
decorator: '@' value=named_expression NEWLINE
class_def: 'class' name=NAME [type_params=type_params] ['(' [arguments=arguments] ')'] ':'
    body=block
function_def: ['async'] 'def' name=NAME [type_params=type_params] '(' [parameters=parameters] ')'
    ['->' returns=expression] ':' body=block

if_stmt: 'if' test=named_expression ':' body=block [orelse=(elif_stmt | else_block)]
elif_stmt: 'elif' test=named_expression ':' body=block [orelse=(elif_stmt | else_block)]
else_block: 'else' ':' body=block
while_stmt: 'while' test=named_expression ':' body=block [orelse=else_block]
for_stmt: ['async'] 'for' target=star_targets 'in' iterable=star_expressions ':' body=block
    [orelse=else_block]

with_stmt: ['async'] 'with' _with_header ':' body=block
_with_header: _bracketed_with_items | _with_items
_bracketed_with_items: '(' _with_items [','] ')'
_with_items: items=with_item (',' items=with_item)*
with_item: value=expression ['as' target=star_target]

try_stmt: 'try' ':' body=block (finalbody=finally_block
    | (handlers=except_block+ | handlers=except_star_block+)
        [orelse=else_block] [finalbody=finally_block])
except_block: 'except' [type=expression ['as' name=NAME] | type=exception_types] ':' body=block
except_star_block: 'except' '*' (type=expression ['as' name=NAME] | type=exception_types) ':'
    body=block
exception_types: (items=expression ',')+ [items=expression] -> star_expressions
finally_block: 'finally' ':' body=block

# Parameters: no plain one after a default, and something before `/` and after a bare `*`

parameters: (_positional_params [',' _star_etc] | _star_etc) [',']
_positional_params: param (',' param)* [',' '/' (',' param)*] (',' param_with_default)*
    | (param ',')* (param_with_default ',')+ '/' (',' param_with_default)*
    | param_with_default (',' param_with_default)*
_star_etc: (star_param | '*' ',' (param | param_with_default))
        (',' (param | param_with_default))* [',' kwds]
    | kwds
param: name=NAME [':' annotation=expression]
param_with_default: name=NAME [':' annotation=expression] '=' default=expression
star_param: '*' name=NAME [':' annotation=star_expression]
kwds: '**' name=NAME [':' annotation=expression]

?lambda_parameters: (_lambda_positional_params [',' _lambda_star_etc] | _lambda_star_etc) [',']
_lambda_positional_params: NAME (',' NAME)* [',' '/' (',' NAME)*] (',' lambda_param_with_default)*
    | (NAME ',')* (lambda_param_with_default ',')+ '/' (',' lambda_param_with_default)*
    | lambda_param_with_default (',' lambda_param_with_default)*
_lambda_star_etc: (lambda_star_param | '*' ',' (NAME | lambda_param_with_default))
        (',' (NAME | lambda_param_with_default))* [',' lambda_kwds]
    | lambda_kwds
lambda_param_with_default: name=NAME '=' default=expression
lambda_star_param: '*' name=NAME
lambda_kwds: '**' name=NAME

type_params: '[' items=type_param (',' items=type_param)* [','] ']'
type_param: name=NAME [':' bound=expression] ['=' default=expression]
    | '*' name=NAME ['=' default=star_expression]
    | '**' name=NAME ['=' default=expression]

# Patterns; the wildcard `_` is a capture of that name

match_stmt: 'match' subject=subject_expr ':' NEWLINE INDENT cases=case_block+ DEDENT
?subject_expr: named_expression
    | items=star_named_expression ',' [_star_named_expressions] -> star_expressions
case_block: 'case' pattern=patterns ['if' guard=named_expression] ':' body=block

?patterns: pattern | open_sequence_pattern
?pattern: or_pattern | as_pattern
as_pattern: pattern=or_pattern 'as' name=PATTERN_NAME
?or_pattern: items=closed_pattern ('|' items=closed_pattern)*
?closed_pattern: literal_pattern | capture_pattern | value_pattern | group_pattern
    | sequence_pattern | mapping_pattern | class_pattern
?literal_pattern: signed_number | complex_number | strings | 'None' | 'True' | 'False'
complex_number: left=signed_number op=('+' | '-') right=IMAGINARY
?signed_number: ['+' | '-'] NUMBER
capture_pattern: name=(PATTERN_NAME | WILDCARD)
?value_pattern: attr
attr: value=name_or_attr '.' name=NAME
?name_or_attr: PATTERN_NAME | attr
group_pattern: '(' pattern=pattern ')'
sequence_pattern: '[' [_maybe_sequence_pattern] ']'
    | '(' [items=maybe_star_pattern ',' [_maybe_sequence_pattern]] ')'
open_sequence_pattern: items=maybe_star_pattern ',' [_maybe_sequence_pattern]
_maybe_sequence_pattern: items=maybe_star_pattern (',' items=maybe_star_pattern)* [',']
?maybe_star_pattern: pattern | star_pattern
star_pattern: '*' name=NAME
mapping_pattern: '{' (items=key_value_pattern ',')*
    [items=key_value_pattern | '**' rest=PATTERN_NAME [',']] '}'
key_value_pattern: key=(literal_pattern | attr) ':' pattern=pattern
class_pattern: name=name_or_attr '(' (items=pattern ',')*
    [items=pattern | items=keyword_pattern (',' items=keyword_pattern)* [',']] ')'
keyword_pattern: name=(PATTERN_NAME | WILDCARD) '=' pattern=pattern

# Targets have the kinds of the expressions that they look like

?star_targets: items=star_target (',' items=star_target)* [',']
?star_target: target_with_star_atom | '*' value=target_with_star_atom -> starred_expression
?target_with_star_atom: NAME | single_subscript_attribute_target
    | '(' value=target_with_star_atom ')' -> group
    | '(' [(items=star_target ',')+ [items=star_target]] ')' -> tuple
    | '[' (items=star_target ',')* [items=star_target] ']' -> list
?single_target: NAME | single_subscript_attribute_target | '(' value=single_target ')' -> group
single_subscript_attribute_target: value=primary '.' name=NAME -> attributeref
    | value=primary '[' index=slices ']' -> subscription

_del_targets: targets=del_target (',' targets=del_target)* [',']
?del_target: NAME | single_subscript_attribute_target
    | '(' value=del_target ')' -> group
    | '(' [(items=del_target ',')+ [items=del_target]] ')' -> tuple
    | '[' (items=del_target ',')* [items=del_target] ']' -> list

# Expressions, loosest first

yield_expr: 'yield' [value=star_expressions | 'from' source=expression]
?star_expressions: items=star_expression (',' items=star_expression)* [',']
?star_expression: expression | '*' value=bitwise_or -> starred_expression
_star_named_expressions: items=star_named_expression (',' items=star_named_expression)* [',']
?star_named_expression: named_expression | '*' value=bitwise_or -> starred_expression
?named_expression: expression | assignment_expression
assignment_expression: target=NAME ':=' value=expression
?expression: disjunction | lambdef
    | body=disjunction 'if' test=disjunction 'else' orelse=expression -> conditional_expression
lambdef: 'lambda' [parameters=lambda_parameters] ':' body=expression
?disjunction: operands=conjunction ('or' operands=conjunction)*
?conjunction: operands=inversion ('and' operands=inversion)*
?inversion: comparison | 'not' operand=inversion
?comparison: operands=bitwise_or (ops=compare_op operands=bitwise_or)*
?compare_op: '==' | '!=' | '<' | '<=' | '>' | '>=' | ['not'] 'in' | 'is' ['not']
?bitwise_or: bitwise_xor | left=bitwise_or op='|' right=bitwise_xor
?bitwise_xor: bitwise_and | left=bitwise_xor op='^' right=bitwise_and
?bitwise_and: shift_expr | left=bitwise_and op='&' right=shift_expr
?shift_expr: sum | left=shift_expr op=('<<' | '>>') right=sum
?sum: term | left=sum op=('+' | '-') right=term
?term: factor | left=term op=('*' | '/' | '//' | '%' | '@') right=factor
?factor: power | op=('+' | '-' | '~') operand=factor
?power: left=await_primary [op='**' right=factor]
?await_primary: primary | 'await' value=primary
?primary: atom
    | value=primary '.' name=NAME -> attributeref
    | value=primary '[' index=slices ']' -> subscription
    | function=primary ('(' [arguments=arguments] ')' | arguments=genexp) -> call
?atom: NAME | NUMBER | strings | 'True' | 'False' | 'None' | '...' | group | tuple | list | set
    | dict | genexp | listcomp | setcomp | dictcomp

?slices: items=(named_expression | slice | starred_expression)
    (',' items=(named_expression | slice | starred_expression))* [',']
slice: [lower=expression] ':' [upper=expression] [':' [step=expression]]

# Positional arguments, then keywords mixed with `*`, then keywords mixed with `**`
?arguments: (items=(named_expression | starred_expression) ',')*
    (items=(named_expression | starred_expression)
    | items=keyword_argument (',' items=(keyword_argument | starred_expression))*
        [',' _double_starred_arguments]
    | _double_starred_arguments) [',']
_double_starred_arguments: items=double_starred_expression
    (',' items=(keyword_argument | double_starred_expression))*
keyword_argument: name=NAME '=' value=expression
starred_expression: '*' value=expression
double_starred_expression: '**' value=expression

group: '(' value=(named_expression | yield_expr) ')'
tuple: '(' [items=star_named_expression ',' [_star_named_expressions]] ')'
list: '[' [_star_named_expressions] ']'
set: '{' _star_named_expressions '}'
dict: '{' (items=double_starred_kvpair ',')* [items=double_starred_kvpair] '}'
?double_starred_kvpair: kvpair | '**' value=bitwise_or -> double_starred_expression
kvpair: key=expression ':' value=expression

genexp: '(' element=(named_expression | starred_expression) clauses=for_if_clause+ ')'
listcomp: '[' element=star_named_expression clauses=for_if_clause+ ']'
setcomp: '{' element=star_named_expression clauses=for_if_clause+ '}'
dictcomp: '{' element=(kvpair | double_starred_expression) clauses=for_if_clause+ '}'
for_if_clause: ['async'] 'for' target=star_targets 'in' iterable=disjunction
    ('if' tests=disjunction)*

# F-strings. Each kind of quote has its own terminals, and since only the expected ones are tried,
# the lexer needs no modes. SQ is ', DQ is ", SQ3 and DQ3 are three of them. A t-string differs only
# in its first token.

?strings: (STRING | fstring)+ | tstring+
fstring: FSTRING_START_SQ parts=(FSTRING_MIDDLE_SQ | _field_sq)* FSTRING_END_SQ
    | FSTRING_START_DQ parts=(FSTRING_MIDDLE_DQ | _field_dq)* FSTRING_END_DQ
    | FSTRING_START_SQ3 parts=(FSTRING_MIDDLE_SQ3 | _field_sq3)* FSTRING_END_SQ3
    | FSTRING_START_DQ3 parts=(FSTRING_MIDDLE_DQ3 | _field_dq3)* FSTRING_END_DQ3
    | FSTRING_START_RAW_SQ parts=(FSTRING_MIDDLE_RAW_SQ | _field_sq)* FSTRING_END_SQ
    | FSTRING_START_RAW_DQ parts=(FSTRING_MIDDLE_RAW_DQ | _field_dq)* FSTRING_END_DQ
    | FSTRING_START_RAW_SQ3 parts=(FSTRING_MIDDLE_RAW_SQ3 | _field_sq3)* FSTRING_END_SQ3
    | FSTRING_START_RAW_DQ3 parts=(FSTRING_MIDDLE_RAW_DQ3 | _field_dq3)* FSTRING_END_DQ3
tstring: TSTRING_START_SQ parts=(FSTRING_MIDDLE_SQ | _field_sq)* FSTRING_END_SQ
    | TSTRING_START_DQ parts=(FSTRING_MIDDLE_DQ | _field_dq)* FSTRING_END_DQ
    | TSTRING_START_SQ3 parts=(FSTRING_MIDDLE_SQ3 | _field_sq3)* FSTRING_END_SQ3
    | TSTRING_START_DQ3 parts=(FSTRING_MIDDLE_DQ3 | _field_dq3)* FSTRING_END_DQ3
    | TSTRING_START_RAW_SQ parts=(FSTRING_MIDDLE_RAW_SQ | _field_sq)* FSTRING_END_SQ
    | TSTRING_START_RAW_DQ parts=(FSTRING_MIDDLE_RAW_DQ | _field_dq)* FSTRING_END_DQ
    | TSTRING_START_RAW_SQ3 parts=(FSTRING_MIDDLE_RAW_SQ3 | _field_sq3)* FSTRING_END_SQ3
    | TSTRING_START_RAW_DQ3 parts=(FSTRING_MIDDLE_RAW_DQ3 | _field_dq3)* FSTRING_END_DQ3

_field_sq: _field_head [spec=_spec_sq] '}' -> fstring_replacement_field
_field_dq: _field_head [spec=_spec_dq] '}' -> fstring_replacement_field
_field_sq3: _field_head [spec=_spec_sq3] '}' -> fstring_replacement_field
_field_dq3: _field_head [spec=_spec_dq3] '}' -> fstring_replacement_field
_field_head: FSTRING_OPEN value=annotated_rhs [debug='='] ['!' conversion=FSTRING_CONVERSION]

# As in `tokenize`, a format specification ends with text, even if that is empty.
_spec_sq: ':' ([FSTRING_SPEC_SQ] _field_sq)* (FSTRING_SPEC_SQ | FSTRING_SPEC_EMPTY)
    -> fstring_full_format_spec
_spec_dq: ':' ([FSTRING_SPEC_DQ] _field_dq)* (FSTRING_SPEC_DQ | FSTRING_SPEC_EMPTY)
    -> fstring_full_format_spec
_spec_sq3: ':' ([FSTRING_SPEC_SQ3] _field_sq3)* (FSTRING_SPEC_SQ3 | FSTRING_SPEC_EMPTY)
    -> fstring_full_format_spec
_spec_dq3: ':' ([FSTRING_SPEC_DQ3] _field_dq3)* (FSTRING_SPEC_DQ3 | FSTRING_SPEC_EMPTY)
    -> fstring_full_format_spec

# Terminals

NAME: /[\p{XID_Start}_]\p{XID_Continue}*/
%reserved NAME: 'False' 'None' 'True' 'and' 'as' 'assert' 'async' 'await' 'break' 'class'
    'continue' 'def' 'del' 'elif' 'else' 'except' 'finally' 'for' 'from' 'global' 'if' 'import'
    'in' 'is' 'lambda' 'nonlocal' 'not' 'or' 'pass' 'raise' 'return' 'try' 'while' 'with' 'yield'

# In a pattern `_` is the wildcard, which cannot be bound or looked up.
WILDCARD: /_(?!\p{XID_Continue})/ -> NAME
PATTERN_NAME: NAME -> NAME
%reserved PATTERN_NAME: '_' 'False' 'None' 'True' 'and' 'as' 'assert' 'async' 'await' 'break'
    'class' 'continue' 'def' 'del' 'elif' 'else' 'except' 'finally' 'for' 'from' 'global' 'if'
    'import' 'in' 'is' 'lambda' 'nonlocal' 'not' 'or' 'pass' 'raise' 'return' 'try' 'while' 'with'
    'yield'

# CPython takes `0or` and `1as` for bad numbers, though not `1or`. So they are reserved lexemes.
NUMBER: (_INTEGER | _FLOAT | _IMAGINARY) ['as' | 'from'] | '0or'
%reserved NUMBER: '0or' /.*(as|from)/
IMAGINARY: _IMAGINARY ['as'] -> NUMBER
%reserved IMAGINARY: /.*as/
_IMAGINARY: (_FLOAT | _DIGITS) /[jJ]/
_INTEGER: /[1-9](_?[0-9])*|0(_?0)*|0[xX](_?[0-9a-fA-F])+|0[oO](_?[0-7])+|0[bB](_?[01])+/
_FLOAT: (_DIGITS '.' [_DIGITS] | '.' _DIGITS) [_EXPONENT] | _DIGITS _EXPONENT
_EXPONENT: /[eE][-+]?/ _DIGITS
_DIGITS: /[0-9](_?[0-9])*/

# Three quotes that are never closed are a lexeme too, and a reserved one: not '' and then a quote.
STRING: [/[rRuUbB]|[rR][bB]|[bB][rR]/]
    ( "'" (/[^'\\\r\n]/ | _ESCAPE)* "'"
    | '"' (/[^"\\\r\n]/ | _ESCAPE)* '"'
    | "'''" [(/'{0,2}/ (/[^'\\]/ | _ESCAPE))* "'''"]
    | '"""' [(/"{0,2}/ (/[^"\\]/ | _ESCAPE))* '"""'])
_ESCAPE: /\\(\r\n|.)/s
%reserved STRING: "'''" "r'''"i "u'''"i "b'''"i "rb'''"i "br'''"i
    '"""' 'r"""'i 'u"""'i 'b"""'i 'rb"""'i 'br"""'i

FSTRING_START_SQ: /[fF]'/ -> FSTRING_START
FSTRING_START_DQ: /[fF]"/ -> FSTRING_START
FSTRING_START_SQ3: /[fF]'''/ -> FSTRING_START
FSTRING_START_DQ3: /[fF]"""/ -> FSTRING_START
FSTRING_START_RAW_SQ: /([fF][rR]|[rR][fF])'/ -> FSTRING_START
FSTRING_START_RAW_DQ: /([fF][rR]|[rR][fF])"/ -> FSTRING_START
FSTRING_START_RAW_SQ3: /([fF][rR]|[rR][fF])'''/ -> FSTRING_START
FSTRING_START_RAW_DQ3: /([fF][rR]|[rR][fF])"""/ -> FSTRING_START

TSTRING_START_SQ: /[tT]'/ -> TSTRING_START
TSTRING_START_DQ: /[tT]"/ -> TSTRING_START
TSTRING_START_SQ3: /[tT]'''/ -> TSTRING_START
TSTRING_START_DQ3: /[tT]"""/ -> TSTRING_START
TSTRING_START_RAW_SQ: /([tT][rR]|[rR][tT])'/ -> TSTRING_START
TSTRING_START_RAW_DQ: /([tT][rR]|[rR][tT])"/ -> TSTRING_START
TSTRING_START_RAW_SQ3: /([tT][rR]|[rR][tT])'''/ -> TSTRING_START
TSTRING_START_RAW_DQ3: /([tT][rR]|[rR][tT])"""/ -> TSTRING_START

# Text stops after a doubled brace or a \N{name}. A backslash does not escape a brace.
FSTRING_MIDDLE_SQ: (_TEXT_SQ+ | _TEXT_SQ* (_BRACE_ESCAPE | _NAMED_ESCAPE)) -> FSTRING_MIDDLE
FSTRING_MIDDLE_DQ: (_TEXT_DQ+ | _TEXT_DQ* (_BRACE_ESCAPE | _NAMED_ESCAPE)) -> FSTRING_MIDDLE
FSTRING_MIDDLE_RAW_SQ: (_TEXT_SQ+ | _TEXT_SQ* _BRACE_ESCAPE) -> FSTRING_MIDDLE
FSTRING_MIDDLE_RAW_DQ: (_TEXT_DQ+ | _TEXT_DQ* _BRACE_ESCAPE) -> FSTRING_MIDDLE
FSTRING_SPEC_SQ: ((_TEXT_SQ | _NAMED_ESCAPE)+ ['\\'] | '\\') -> FSTRING_MIDDLE
FSTRING_SPEC_DQ: ((_TEXT_DQ | _NAMED_ESCAPE)+ ['\\'] | '\\') -> FSTRING_MIDDLE
_TEXT_SQ: /[^'{}\\\r\n]|\\(\r\n|[^{}])/
_TEXT_DQ: /[^"{}\\\r\n]|\\(\r\n|[^{}])/
_BRACE_ESCAPE: ['\\'] ('{{' | '}}') | '\\'
_NAMED_ESCAPE: /\\N\{[-A-Za-z0-9 ]+\}/

# Between triple quotes, only looking ahead tells a quote in the text from the closing ones.
FSTRING_MIDDLE_SQ3:
    /([^'{}\\]|'(?!'')|\\(?!N\{)[^{}]?)*(\{\{|\}\}|\\N\{[^'{}]*\}|[^'{}\\]|'(?!'')|\\[^{}]?)/
    -> FSTRING_MIDDLE
FSTRING_MIDDLE_DQ3:
    /([^"{}\\]|"(?!"")|\\(?!N\{)[^{}]?)*(\{\{|\}\}|\\N\{[^"{}]*\}|[^"{}\\]|"(?!"")|\\[^{}]?)/
    -> FSTRING_MIDDLE
FSTRING_MIDDLE_RAW_SQ3: /([^'{}\\]|'(?!'')|\\[^{}]?)++(\{\{|\}\})?|\{\{|\}\}/ -> FSTRING_MIDDLE
FSTRING_MIDDLE_RAW_DQ3: /([^"{}\\]|"(?!"")|\\[^{}]?)++(\{\{|\}\})?|\{\{|\}\}/ -> FSTRING_MIDDLE
FSTRING_SPEC_SQ3: /([^'{}\\]|'(?!'')|\\N\{[^'{}]*\}|\\[^{}]?)++/ -> FSTRING_MIDDLE
FSTRING_SPEC_DQ3: /([^"{}\\]|"(?!"")|\\N\{[^"{}]*\}|\\[^{}]?)++/ -> FSTRING_MIDDLE

# Patterns and not literals, or every '{' and quote in the rules would be these tight ones.
# A lambda cannot start a field, as its colon would start the format.
FSTRING_OPEN: /\{/ | /\{\s*lambda[\s:*]/
%reserved FSTRING_OPEN: /\{\s*lambda[\s:*]/
FSTRING_END_SQ: /'/ -> FSTRING_END
FSTRING_END_DQ: /"/ -> FSTRING_END
FSTRING_END_SQ3: /'''/ -> FSTRING_END
FSTRING_END_DQ3: /"""/ -> FSTRING_END
FSTRING_CONVERSION: /[rsa]/
FSTRING_SPEC_EMPTY: () -> FSTRING_MIDDLE

SPACE: /[ \t\f]+/
COMMENT: /#[^\r\n\x00]*/

%tight FSTRING_OPEN FSTRING_CONVERSION
    FSTRING_END_SQ FSTRING_END_DQ FSTRING_END_SQ3 FSTRING_END_DQ3
    FSTRING_MIDDLE_SQ FSTRING_MIDDLE_DQ FSTRING_MIDDLE_SQ3 FSTRING_MIDDLE_DQ3
    FSTRING_MIDDLE_RAW_SQ FSTRING_MIDDLE_RAW_DQ FSTRING_MIDDLE_RAW_SQ3 FSTRING_MIDDLE_RAW_DQ3
    FSTRING_SPEC_SQ FSTRING_SPEC_DQ FSTRING_SPEC_SQ3 FSTRING_SPEC_DQ3 FSTRING_SPEC_EMPTY

%priority '.' <. '...'
%priority FSTRING_START_SQ FSTRING_START_DQ FSTRING_START_RAW_SQ FSTRING_START_RAW_DQ
    <. FSTRING_START_SQ3 FSTRING_START_DQ3 FSTRING_START_RAW_SQ3 FSTRING_START_RAW_DQ3
%priority TSTRING_START_SQ TSTRING_START_DQ TSTRING_START_RAW_SQ TSTRING_START_RAW_DQ
    <. TSTRING_START_SQ3 TSTRING_START_DQ3 TSTRING_START_RAW_SQ3 TSTRING_START_RAW_DQ3
%priority FSTRING_OPEN <. FSTRING_MIDDLE_SQ FSTRING_MIDDLE_DQ FSTRING_MIDDLE_SQ3 FSTRING_MIDDLE_DQ3
    FSTRING_MIDDLE_RAW_SQ FSTRING_MIDDLE_RAW_DQ FSTRING_MIDDLE_RAW_SQ3 FSTRING_MIDDLE_RAW_DQ3
%priority FSTRING_SPEC_EMPTY < FSTRING_SPEC_SQ FSTRING_SPEC_DQ FSTRING_SPEC_SQ3 FSTRING_SPEC_DQ3

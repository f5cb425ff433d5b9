# The expressions of C17. Whether a name is a type depends on declarations that an expression does
# not show, so (a)*b has two readings: a product, and a cast of *b. `parse_all` gives both; a
# selector or a priority between IDENTIFIER and TYPEDEF_NAME chooses.
?expression: expression ',' assignment | assignment
?assignment: unary _assignment_operator assignment | conditional
_assignment_operator: '=' | '*=' | '/=' | '%=' | '+=' | '-=' | '<<=' | '>>=' | '&=' | '^=' | '|='
?conditional: logical_or ['?' expression ':' conditional]
?logical_or: logical_or '||' logical_and | logical_and
?logical_and: logical_and '&&' bitwise_or | bitwise_or
?bitwise_or: bitwise_or '|' bitwise_xor | bitwise_xor
?bitwise_xor: bitwise_xor '^' bitwise_and | bitwise_and
?bitwise_and: bitwise_and '&' equality | equality
?equality: equality ('==' | '!=') relation | relation
?relation: relation ('<' | '>' | '<=' | '>=') shift | shift
?shift: shift ('<<' | '>>') sum | sum
?sum: sum ('+' | '-') product | product
?product: product ('*' | '/' | '%') cast | cast
?cast: '(' type_name ')' cast | unary
?unary: ('++' | '--') unary
    | ('&' | '*' | '+' | '-' | '~' | '!') cast
    | 'sizeof' (unary | '(' type_name ')') -> size_of
    | '_Alignof' '(' type_name ')' -> align_of
    | postfix
?postfix: postfix '[' expression ']' -> subscript
    | postfix '(' [assignment (',' assignment)*] ')' -> call
    | postfix ('.' | '->') IDENTIFIER -> member
    | postfix ('++' | '--')
    | '(' type_name ')' initializers -> compound_literal
    | _primary
_primary: IDENTIFIER | INTEGER | FLOAT | CHARACTER | strings | group | generic
?strings: STRING+
group: '(' expression ')'
generic: '_Generic' '(' assignment (',' association)+ ')'
association: (type_name | 'default') ':' assignment

initializers: '{' initializer (',' initializer)* [','] '}'
?initializer: [designator+ '='] (assignment | initializers)
designator: '[' conditional ']' | '.' IDENTIFIER

type_name: _specifiers [abstract_declarator]
_specifiers: _qualifier* (_basic_type (_basic_type | _qualifier)* | _named_type _qualifier*)
_basic_type: 'void' | 'char' | 'short' | 'int' | 'long' | 'float' | 'double' | 'signed'
    | 'unsigned' | '_Bool' | '_Complex'
_named_type: TYPEDEF_NAME | ('struct' | 'union' | 'enum') IDENTIFIER | '_Atomic' '(' type_name ')'
_qualifier: 'const' | 'volatile' | 'restrict' | '_Atomic'
abstract_declarator: _pointer+ | _pointer* ('(' abstract_declarator ')' | _suffix) _suffix*
_pointer: '*' _qualifier*
_suffix: '[' _qualifier* [assignment | '*'] ']' | '(' [parameter (',' parameter)* [',' '...']] ')'
parameter: _specifiers [abstract_declarator | declarator]
declarator: _pointer* (IDENTIFIER | '(' declarator ')') _suffix*

IDENTIFIER: A_CHAR (A_CHAR | A_DIGIT)*
TYPEDEF_NAME: IDENTIFIER
INTEGER: /[1-9][0-9]*|0[0-7]*|0[xX][0-9a-fA-F]+/ [/[uU](ll?|LL?)?|(ll?|LL?)[uU]?/]
FLOAT: (DECIMAL_FLOAT | HEX_FLOAT) [/[flFL]/]
DECIMAL_FLOAT: /([0-9]*\.[0-9]+|[0-9]+\.)(e[+-]?[0-9]+)?|[0-9]+e[+-]?[0-9]+/i
HEX_FLOAT: /0x([0-9a-f]*\.[0-9a-f]+|[0-9a-f]+\.?)p[+-]?[0-9]+/i
CHARACTER: /[LuU]?'([^'\\\n]|\\.)+'/
STRING: /(u8|[LuU])?"([^"\\\n]|\\.)*"/
COMMENT: '//' /.*/ | '/*' /([^*]|\*+[^*\/])*\*+/ '/'

%ignore A_WHITE+
%ignore COMMENT
# C takes the longest operator: a+++b is (a++) + b, and a&&b is never a & (&b).
%priority '+' '-' '&' <. '++' '--' '&&'
%reserved IDENTIFIER: '_Alignof' '_Atomic' '_Bool' '_Complex' '_Generic' 'auto' 'break' 'case'
    'char' 'const' 'continue' 'default' 'do' 'double' 'else' 'enum' 'extern' 'float' 'for' 'goto'
    'if' 'inline' 'int' 'long' 'register' 'restrict' 'return' 'short' 'signed' 'sizeof' 'static'
    'struct' 'switch' 'typedef' 'union' 'unsigned' 'void' 'volatile' 'while'
%reserved TYPEDEF_NAME: '_Alignof' '_Atomic' '_Bool' '_Complex' '_Generic' 'auto' 'break' 'case'
    'char' 'const' 'continue' 'default' 'do' 'double' 'else' 'enum' 'extern' 'float' 'for' 'goto'
    'if' 'inline' 'int' 'long' 'register' 'restrict' 'return' 'short' 'signed' 'sizeof' 'static'
    'struct' 'switch' 'typedef' 'union' 'unsigned' 'void' 'volatile' 'while'

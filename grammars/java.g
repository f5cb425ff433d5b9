# Java 25, following the chapters of The Java Language Specification. docs/java.md lists the few
# places where the two differ.

# Packages and modules (chapter 7)

compilation_unit: [package_declaration] import_declaration* _top_level_declaration* [_CTRL_Z]
    | import_declaration* module_declaration [_CTRL_Z]
    | import_declaration* _compact_member* method_declaration
        (_compact_member | method_declaration)* [_CTRL_Z]
package_declaration: annotation* 'package' name ';'
import_declaration: 'import' ['static'] name ['.' '*'] ';' | 'import' MODULE name ';'
_top_level_declaration: _class_declaration | _interface_declaration | ';'
_compact_member: _top_level_declaration | field_declaration

module_declaration: annotation* ['open'] 'module' name '{' _module_directive* '}'
_module_directive: requires_directive | exports_directive | opens_directive | uses_directive
    | provides_directive
requires_directive: 'requires' ('transitive' | 'static')* name ';'
exports_directive: 'exports' name ['to' name (',' name)*] ';'
opens_directive: 'opens' name ['to' name (',' name)*] ';'
uses_directive: 'uses' type_name ';'
provides_directive: 'provides' type_name 'with' type_name (',' type_name)* ';'

# Names (chapter 6). Whether a name is a package's, a type's or a variable's is not syntax.

?name: identifier | qualified_name
?type_name: IDENTIFIER | qualified_name
qualified_name: identifier ('.' identifier)+

# These five words may name anything but a type, and a bare call may not be of `yield`.
?identifier: IDENTIFIER | restricted_word
?restricted_word: 'permits' | 'record' | 'sealed' | 'var' | 'yield'
?method_name: IDENTIFIER | 'permits' | 'record' | 'sealed' | 'var'

# Types (chapter 4). The `unann_` forms stand where a leading annotation is a modifier.

?primitive_type: annotation* unann_primitive_type
?reference_type: class_type | array_type
?class_type: annotation* unann_class_type
array_type: (primitive_type | class_type) dims
dims: (annotation* '[' ']')+

?unann_type: unann_primitive_type | unann_reference_type
?unann_primitive_type: 'boolean' | 'byte' | 'short' | 'int' | 'long' | 'char' | 'float' | 'double'
?unann_reference_type: unann_class_type
    | (unann_primitive_type | unann_class_type) dims -> array_type
?unann_class_type: type_name
    | type_name type_arguments _member_type* -> class_type
    | type_name '.' annotation+ IDENTIFIER [type_arguments] _member_type* -> class_type
_member_type: '.' annotation* IDENTIFIER [type_arguments]

type_parameters: '<' type_parameter (',' type_parameter)* '>'
type_parameter: annotation* IDENTIFIER [type_bound]
type_bound: 'extends' class_type ('&' class_type)*
type_arguments: '<' type_argument (',' type_argument)* '>'
?type_argument: reference_type | wildcard
wildcard: annotation* '?' [('extends' | 'super') reference_type]

# Classes (chapter 8)

_class_declaration: class_declaration | enum_declaration | record_declaration
class_declaration: _class_modifier* 'class' IDENTIFIER [type_parameters]
    [class_extends] [class_implements] [permits] class_body
_class_modifier: annotation | 'public' | 'protected' | 'private' | 'abstract' | 'static' | 'final'
    | 'sealed' | 'non-sealed' | 'strictfp'
class_extends: 'extends' class_type
class_implements: 'implements' class_type (',' class_type)*
permits: 'permits' type_name (',' type_name)*
class_body: '{' _class_body_declaration* '}'
_class_body_declaration: field_declaration | method_declaration | _class_declaration
    | _interface_declaration | ';' | instance_initializer | static_initializer
    | constructor_declaration

field_declaration: _field_modifier* unann_type _variable_declarators ';'
_field_modifier: annotation | 'public' | 'protected' | 'private' | 'static' | 'final' | 'transient'
    | 'volatile'
_variable_declarators: variable_declarator (',' variable_declarator)*
variable_declarator: identifier [dims] ['=' variable_initializer] | '_' '=' variable_initializer
?variable_initializer: expression | array_initializer

method_declaration: _method_modifier* _method_header (block | ';')
_method_modifier: annotation | 'public' | 'protected' | 'private' | 'abstract' | 'static' | 'final'
    | 'synchronized' | 'native' | 'strictfp'
_method_header: [type_parameters annotation*] (unann_type | 'void') identifier formal_parameters
    [dims] [throws]
formal_parameters: '(' [(receiver_parameter | formal_parameter) (',' formal_parameter)*] ')'
receiver_parameter: annotation* unann_type [identifier '.'] 'this'
formal_parameter: _variable_modifier* unann_type identifier [dims]
    | _variable_modifier* unann_type annotation* '...' identifier -> variable_arity_parameter
_variable_modifier: annotation | 'final'
throws: 'throws' class_type (',' class_type)*

instance_initializer: block
static_initializer: 'static' block

constructor_declaration: _constructor_modifier* [type_parameters] IDENTIFIER formal_parameters
    [throws] constructor_body
_constructor_modifier: annotation | 'public' | 'protected' | 'private'
constructor_body: '{' _block_statement* [explicit_constructor_invocation _block_statement*] '}'
explicit_constructor_invocation: [type_arguments] ('this' | 'super') arguments ';'
    | (name | primary) '.' [type_arguments] 'super' arguments ';'

enum_declaration: _class_modifier* 'enum' IDENTIFIER [class_implements] enum_body
enum_body: '{' [enum_constant (',' enum_constant)*] [','] [';' _class_body_declaration*] '}'
enum_constant: annotation* identifier [arguments] [class_body]

record_declaration: _class_modifier* 'record' IDENTIFIER [type_parameters] record_header
    [class_implements] record_body
record_header: '(' [record_component (',' record_component)*] ')'
record_component: annotation* unann_type [annotation* '...'] identifier
record_body: '{' (_class_body_declaration | compact_constructor_declaration)* '}'
compact_constructor_declaration: _constructor_modifier* IDENTIFIER constructor_body

# Interfaces (chapter 9)

_interface_declaration: interface_declaration | annotation_interface_declaration
interface_declaration: _interface_modifier* 'interface' IDENTIFIER [type_parameters]
    [interface_extends] [permits] interface_body
_interface_modifier: annotation | 'public' | 'protected' | 'private' | 'abstract' | 'static'
    | 'sealed' | 'non-sealed' | 'strictfp'
interface_extends: 'extends' class_type (',' class_type)*
interface_body: '{' _interface_member_declaration* '}'
_interface_member_declaration: constant_declaration | interface_method_declaration
    | _class_declaration | _interface_declaration | ';'
constant_declaration: _constant_modifier* unann_type _variable_declarators ';'
_constant_modifier: annotation | 'public' | 'static' | 'final'
interface_method_declaration: _interface_method_modifier* _method_header (block | ';')
_interface_method_modifier: annotation | 'public' | 'private' | 'abstract' | 'default' | 'static'
    | 'strictfp'

annotation_interface_declaration: _interface_modifier* '@' 'interface' IDENTIFIER
    annotation_interface_body
annotation_interface_body: '{' _annotation_member_declaration* '}'
_annotation_member_declaration: annotation_element_declaration | constant_declaration
    | _class_declaration | _interface_declaration | ';'
annotation_element_declaration: (annotation | 'public' | 'abstract')* unann_type identifier '(' ')'
    [dims] ['default' element_value] ';'

annotation: '@' type_name '(' [element_value_pair (',' element_value_pair)*] ')'
    | '@' type_name '(' element_value ')'
    | '@' type_name
element_value_pair: identifier '=' element_value
?element_value: conditional_expression | element_value_array | annotation
element_value_array: '{' [element_value (',' element_value)*] [','] '}'

# Arrays (chapter 10)

array_initializer: '{' [variable_initializer (',' variable_initializer)*] [','] '}'

# Blocks, statements and patterns (chapter 14)

block: '{' _block_statement* '}'
_block_statement: _class_declaration | interface_declaration | local_variable_statement | statement
local_variable_statement: local_variable_declaration ';'
local_variable_declaration: _variable_modifier* (unann_type | 'var') _variable_declarators

?statement: statement_without_trailing_substatement
    | identifier ':' statement -> labeled_statement
    | 'if' '(' expression ')' statement -> if_statement
    | 'if' '(' expression ')' statement_no_short_if 'else' statement -> if_statement
    | 'while' '(' expression ')' statement -> while_statement
    | _basic_for_header statement -> for_statement
    | _enhanced_for_header statement -> enhanced_for_statement

# What stands before an `else` cannot end in an `if` that lacks one.
?statement_no_short_if: statement_without_trailing_substatement
    | identifier ':' statement_no_short_if -> labeled_statement
    | 'if' '(' expression ')' statement_no_short_if 'else' statement_no_short_if -> if_statement
    | 'while' '(' expression ')' statement_no_short_if -> while_statement
    | _basic_for_header statement_no_short_if -> for_statement
    | _enhanced_for_header statement_no_short_if -> enhanced_for_statement

?statement_without_trailing_substatement: block | empty_statement | expression_statement
    | assert_statement | switch_statement | do_statement | break_statement | continue_statement
    | return_statement | synchronized_statement | throw_statement | try_statement | yield_statement

empty_statement: ';'
expression_statement: statement_expression ';'
?statement_expression: assignment | pre_increment_expression | pre_decrement_expression
    | post_increment_expression | post_decrement_expression | method_invocation
    | class_instance_creation
assert_statement: 'assert' expression [':' expression] ';'

switch_statement: 'switch' '(' expression ')' switch_block
switch_block: '{' switch_rule+ '}' | '{' switch_group* (switch_label ':')* '}'
switch_rule: switch_label '->' (expression ';' | block | throw_statement)
switch_group: (switch_label ':')+ _block_statement+
switch_label: 'case' pattern (',' pattern)* [guard]
    | 'case' conditional_expression (',' conditional_expression)*
    | ['case' 'null' ','] 'default'
guard: 'when' (conditional_expression | assignment)

do_statement: 'do' statement 'while' '(' expression ')' ';'
_basic_for_header: 'for' '(' [for_init] ';' [expression] ';' [for_update] ')'
for_init: statement_expression (',' statement_expression)* | local_variable_declaration
for_update: statement_expression (',' statement_expression)*
_enhanced_for_header: 'for' '(' (local_variable_declaration | unnamed_loop_variable) ':'
    expression ')'
unnamed_loop_variable: _variable_modifier* (unann_type | 'var') unnamed_declarator
    -> local_variable_declaration
unnamed_declarator: '_' -> variable_declarator

break_statement: 'break' [identifier] ';'
yield_statement: 'yield' expression ';'
continue_statement: 'continue' [identifier] ';'
return_statement: 'return' [expression] ';'
throw_statement: 'throw' expression ';'
synchronized_statement: 'synchronized' '(' expression ')' block

try_statement: 'try' block catch_clause+
    | 'try' block catch_clause* finally_clause
    | 'try' resource_specification block catch_clause* [finally_clause]
catch_clause: 'catch' '(' catch_parameter ')' block
catch_parameter: _variable_modifier* unann_class_type ('|' class_type)* (identifier [dims] | '_')
finally_clause: 'finally' block
resource_specification: '(' resource (';' resource)* [';'] ')'
?resource: local_variable_declaration | name | field_access | 'this'

?pattern: type_pattern | record_pattern
type_pattern: _variable_modifier* (unann_type | 'var') (identifier | '_')
record_pattern: unann_reference_type '(' [component_pattern (',' component_pattern)*] ')'
?component_pattern: pattern | match_all_pattern
match_all_pattern: '_'

# Expressions (chapter 15)

?primary: primary_no_new_array | array_creation | initialized_array_creation
?primary_no_new_array: literal | class_literal | 'this' | qualified_this | parenthesized_expression
    | class_instance_creation | field_access | array_access | method_invocation | method_reference
?literal: INTEGER | FLOATING_POINT | CHARACTER | STRING | TEXT_BLOCK | 'true' | 'false' | 'null'
class_literal: (type_name | unann_primitive_type) ('[' ']')* '.' 'class' | 'void' '.' 'class'
qualified_this: type_name '.' 'this'
parenthesized_expression: '(' expression ')'

class_instance_creation: [(name | primary) '.'] 'new' [type_arguments] instantiated_type arguments
    [class_body]
?instantiated_type: annotation* identifier ('.' annotation* identifier)* [type_arguments | '<' '>']
arguments: '(' [expression (',' expression)*] ')'

array_creation: 'new' (primitive_type | class_type) dim_expression+ [dims]
initialized_array_creation: 'new' (primitive_type | class_type) dims array_initializer
dim_expression: annotation* '[' expression ']'
array_access: (name | primary_no_new_array | initialized_array_creation) '[' expression ']'

field_access: (primary | _super) '.' identifier
_super: [type_name '.'] 'super'
method_invocation: method_name arguments
    | (name | primary | _super) '.' [type_arguments] identifier arguments
method_reference: (restricted_word | primary | _super) '::' [type_arguments] identifier
    | reference_type '::' [type_arguments] (identifier | 'new')

?postfix_expression: primary | name | post_increment_expression | post_decrement_expression
post_increment_expression: postfix_expression '++'
post_decrement_expression: postfix_expression '--'

?unary_expression: pre_increment_expression | pre_decrement_expression
    | ('+' | '-') unary_expression
    | unary_expression_not_plus_minus
pre_increment_expression: '++' unary_expression
pre_decrement_expression: '--' unary_expression
?unary_expression_not_plus_minus: postfix_expression
    | ('~' | '!') unary_expression -> unary_expression
    | cast_expression
    | switch_expression
cast_expression: '(' primitive_type ')' unary_expression
    | '(' reference_type ('&' class_type)* ')' (unary_expression_not_plus_minus | lambda_expression)
switch_expression: 'switch' '(' expression ')' switch_block

?multiplicative_expression: unary_expression
    | multiplicative_expression ('*' | '/' | '%') unary_expression
?additive_expression: multiplicative_expression
    | additive_expression ('+' | '-') multiplicative_expression
?shift_expression: additive_expression | shift_expression ('<<' | '>>' | '>>>') additive_expression
# No chain of comparisons is well typed, and `x instanceof List<T> y` would read as one.
?relational_expression: shift_expression
    | shift_expression ('<' | '>' | '<=' | '>=') shift_expression
    | shift_expression 'instanceof' (reference_type | pattern) -> instanceof_expression
?equality_expression: relational_expression
    | equality_expression ('==' | '!=') relational_expression
?and_expression: equality_expression | and_expression '&' equality_expression
?exclusive_or_expression: and_expression | exclusive_or_expression '^' and_expression
?inclusive_or_expression: exclusive_or_expression
    | inclusive_or_expression '|' exclusive_or_expression
?conditional_and_expression: inclusive_or_expression
    | conditional_and_expression '&&' inclusive_or_expression
?conditional_or_expression: conditional_and_expression
    | conditional_or_expression '||' conditional_and_expression
?conditional_expression: conditional_or_expression
    | conditional_or_expression '?' expression ':' (conditional_expression | lambda_expression)

assignment: left_hand_side assignment_operator expression
?left_hand_side: name | field_access | array_access
    | '(' left_hand_side ')' -> parenthesized_expression
?assignment_operator: '=' | '*=' | '/=' | '%=' | '+=' | '-=' | '<<=' | '>>=' | '>>>=' | '&=' | '^='
    | '|='

lambda_expression: lambda_parameters '->' (expression | block)
?lambda_parameters: _lambda_name
    | '(' [_lambda_name (',' _lambda_name)* | lambda_parameter (',' lambda_parameter)*] ')'
_lambda_name: identifier | '_'
?lambda_parameter: formal_parameter
    | _variable_modifier* ('var' _lambda_name | unann_type '_') -> formal_parameter

?expression: lambda_expression | conditional_expression | assignment

# Lexical structure (chapter 3)

# With a literal here, `import module.A;` would fail under the policies that rank terminals.
MODULE: /module(?=[\s\/])/ -> `'module'`

IDENTIFIER: _LETTER (_LETTER | /[\p{Nd}\p{Mn}\p{Mc}\p{Cf}]/)*
_LETTER: /[\p{L}\p{Nl}\p{Sc}\p{Pc}]/ | _LETTER_ESCAPE
# Not that of an operator or a space, which would end the name.
_LETTER_ESCAPE: /\\u+/ (/[1-9a-fA-F][0-9a-fA-F]|0[1-9a-fA-F]/ _HEX _HEX | /00[89a-fA-F]/ _HEX
    | /00(24|3[0-9]|[46][1-9a-fA-F]|[57][0-9aA]|5[fF])/)
_HEX: /[0-9a-fA-F]/

%reserved IDENTIFIER: 'abstract' 'assert' 'boolean' 'break' 'byte' 'case' 'catch' 'char' 'class'
    'const' 'continue' 'default' 'do' 'double' 'else' 'enum' 'extends' 'final' 'finally' 'float'
    'for' 'goto' 'if' 'implements' 'import' 'instanceof' 'int' 'interface' 'long' 'native' 'new'
    'package' 'private' 'protected' 'public' 'return' 'short' 'static' 'strictfp' 'super' 'switch'
    'synchronized' 'this' 'throw' 'throws' 'transient' 'try' 'void' 'volatile' 'while' '_'
    'true' 'false' 'null' 'permits' 'record' 'sealed' 'var' 'yield'

INTEGER: (/0|[1-9]([0-9_]*[0-9])?/ | /0[xX]/ _HEX_DIGITS | /0[0-7_]*[0-7]/
    | /0[bB][01]([01_]*[01])?/) [/[lL]/]
FLOATING_POINT: (_DIGITS '.' [_DIGITS] | '.' _DIGITS) [_EXPONENT] [/[fFdD]/]
    | _DIGITS (_EXPONENT [/[fFdD]/] | /[fFdD]/)
    | /0[xX]/ (_HEX_DIGITS ['.'] | [_HEX_DIGITS] '.' _HEX_DIGITS) /[pP][+-]?/ _DIGITS [/[fFdD]/]
_DIGITS: /[0-9]([0-9_]*[0-9])?/
_HEX_DIGITS: /[0-9a-fA-F]([0-9a-fA-F_]*[0-9a-fA-F])?/
_EXPONENT: /[eE][+-]?/ _DIGITS

CHARACTER: "'" (/[^'\\\r\n]/ | _ESCAPE | _QUOTE_ESCAPE) "'"
STRING: '"' (/[^"\\\r\n]/ | _ESCAPE)* '"'
TEXT_BLOCK: /"""[ \t\f]*[\r\n]/ ('"'{0,2} (/[^"\\]/ | _ESCAPE | _QUOTE_ESCAPE | /\\[\r\n]/))*
    '"""'
_ESCAPE: _BACKSLASH (/[bstnfr"']|[0-7][0-7]?|[0-3][0-7][0-7]/ | _BACKSLASH | _QUOTE_ESCAPE)
    | _LETTER_ESCAPE | /\\u+00([013-7][0-9a-fA-F]|2[013-9a-fA-F])/
_QUOTE_ESCAPE: /\\u+0022/  # which would end a string
_BACKSLASH: /\\(u+005[cC])?/

_CTRL_Z: '\x1a'
WHITE_SPACE: /[ \t\f\r\n]+/
# An escape can end a comment too, unless its backslash is the second of a pair.
COMMENT: /\/\/(\\\\|[^\r\n])*?(\\u+000[aAdD]|(?![^\r\n]))/
    | /\/\*(\\\\|.)*?(\*|\\u+002[aA])(\/|\\u+002[fF])/s
%ignore WHITE_SPACE
%ignore COMMENT

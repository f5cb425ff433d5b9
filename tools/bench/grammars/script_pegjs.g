# Statements in PEG.js's habits: character by character, with labels, and white space between items.
program: _sp (statement _sp)*+
statement: 'let' !_part _sp name=identifier _sp '=' _sp value=expression _sp ';' -> declaration
    || 'if' !_part _sp '(' _sp test=expression _sp ')' _sp then=statement _sp 'else' _sp other=statement -> if_else
    || 'if' !_part _sp '(' _sp test=expression _sp ')' _sp then=statement -> if_only
    || '{' _sp (statement _sp)*+ '}' -> block
    || expression _sp ';' -> effect
?expression: left=member _sp '=' !'=' _sp right=expression || equality
?equality: head=additive (_sp ('===' || '==' || '!==' || '!=') _sp additive)*+
?additive: head=multiplicative (_sp ('+' !'+' || '-' !'-') _sp multiplicative)*+
?multiplicative: head=member (_sp ('*' || '/' || '%') _sp member)*+
?member: head=primary (_sp '.' _sp identifier || _sp '(' _sp (expression (_sp ',' _sp expression)*+)?+ _sp ')')*+
?primary: number || string || identifier || '(' _sp expression _sp ')'
identifier: !(('let' || 'if' || 'else') !_part) /[a-zA-Z_$]/ _part*+
_part: /[a-zA-Z0-9_$]/
number: /[0-9]/++ ('.' /[0-9]/++)?+
string: '"' (!('"' || '\\') ANY || '\\' ANY)*+ '"'
_sp: (' ' || '\n' || '//' (!'\n' ANY)*+ || '/*' (!'*/' ANY)*+ '*/')*+
%atomic identifier number string _sp
%keyword_guard off

# Indented statements in pegen's habits: lookaheads before alternatives, and left recursion.
file: statement*+
statement: &('if' || 'def' || 'while') compound || simple NEWLINE
compound: 'if' expression ':' block ('else' ':' block)?+
    || 'while' expression ':' block
    || 'def' NAME '(' (NAME (',' NAME)*+)?+ ')' ':' block
block: NEWLINE INDENT statement++ DEDENT || simple NEWLINE
simple: (primary '=')++ expression !'=' || primary ('+=' || '-=' || '*=') expression
    || 'return' expression?+ || expression
?expression: disjunction 'if' disjunction 'else' expression || disjunction
?disjunction: comparison ('or' comparison)++ || comparison
?comparison: shift (('==' || '<=' || '<' || '>') shift)++ || shift
?shift: shift '<<' sum | shift '>>' sum | sum
?sum: sum '+' term | sum '-' term | term
?term: term '*' factor | term '/' factor | term '//' factor | factor
?factor: '-' factor || power
?power: primary '**' factor || primary
?primary: primary '.' NAME | primary '(' arguments?+ ')' | primary '[' expression ']' | atom
arguments: (NAME '=' expression || expression !'=') (',' (NAME '=' expression || expression !'='))*+
?atom: NAME || NUMBER || STRING || '(' expression ')' || '(' expression ',' arguments?+ ')'

NAME: /[A-Za-z_]\w*/
NUMBER: /\d+/
STRING: /"[^"\n]*"/
%reserved NAME: 'if' 'else' 'def' 'while' 'return' 'or'
%ignore /[ \t]+/ | /#.*/
%layout

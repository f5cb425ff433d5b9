# No token decides the first choice, since `if` is a name too; so each statement is a sub-parse.
program: statement*+
statement: 'if' sum 'then' statement || NAME '=' sum ';' || sum ';'
?sum: product (('+' || '-') product)*+
?product: factor (('*' || '/') factor)*+
?factor: NAME '(' (sum (',' sum)*+)?+ ')' || NAME || NUMBER || '(' sum ')'

NAME: A_CHAR+
NUMBER: A_DIGIT+
%ignore A_WHITE+

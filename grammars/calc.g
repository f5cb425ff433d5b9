# Arithmetic. Each rule binds tighter than the one above it, and ^ groups from the right.
?sum: sum ('+' | '-') product | product
?product: product ('*' | '/') factor | factor
?factor: '-' factor -> negation | power
?power: atom ['^' factor]
?atom: NUMBER | NAME | '(' sum ')' -> group

NUMBER: (A_DIGIT+ ['.' A_DIGIT*] | '.' A_DIGIT+) [/[eE][+-]?/ A_DIGIT+]
NAME: A_CHAR (A_CHAR | A_DIGIT)*

%ignore A_WHITE+

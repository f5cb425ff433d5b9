# Settings, one to a line.
settings: (key=NAME '=' value=(NAME | NUMBER) '\n')*
NAME: /[a-z_]+/
NUMBER: A_DIGIT+
%ignore ' '

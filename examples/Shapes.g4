// Shapes and their sizes, in ANTLR's notation.
grammar Shapes;

drawing : shapes+=shape* EOF ;

shape
    : 'circle' name=ID radius=size ';'               # Circle
    | 'box' name=ID width=size 'by' height=size ';'  # Box
    ;

size
    : left=size op='*' right=size  # Arithmetic
    | left=size op='+' right=size  # Arithmetic
    | value=NUMBER                 # Constant
    ;

ID      : [a-z]+ ;
NUMBER  : [0-9]+ ('.' [0-9]+)? ;
COMMENT : '//' ~[\r\n]* -> channel(HIDDEN) ;
SPACE   : [ \t\r\n]+ -> skip ;

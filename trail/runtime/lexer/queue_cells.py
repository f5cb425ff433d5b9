"""The cells of an injected token. Not compiled, so that compiled modules can import the names."""

COLUMN = 0  # in the parser's rows; BAD_DEDENT or BAD_TABS for an error
START = 1
STOP = 2
NEXT = 3
RESUME = 4  # where the lexer goes on, when there is no next
LEVEL = 5  # the INDENT record of the innermost block, after this token
CLOSING = 6  # 1 if nothing but ignored text is left
WIDTH = 7  # of an INDENT, with tabs at their stops
NARROW_WIDTH = 8  # and with tabs as one, to see whether their size matters
OUTER = 9
TAKEN_AT = 10  # the trace's length after it took this token
PREVIOUS = 11  # and the token it took before
INNER = 12  # as a lexeme's
BASE = 13  # of an INDENT: the depth of brackets at which its block's line breaks count
HANGING = 14  # 1 if its block opened in brackets or in mid-line
RECORD = 15

BAD_DEDENT = -1
BAD_TABS = -2
COMPLAINTS = {
    BAD_DEDENT: "this line is indented to the level of no enclosing block",
    BAD_TABS: "this line's indentation mixes tabs and spaces in a way that depends on the tab size",
}

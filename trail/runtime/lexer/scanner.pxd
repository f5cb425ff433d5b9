cimport cython

from trail.support.arena cimport Arena
from trail.runtime.lexer.matcher cimport Matcher
from trail.runtime.lexer.token_queue cimport Offside, TokenQueue
from trail.tables.lexer.dfa cimport Dfa

cdef int _MOST_IN_A_SHAPE, END, BREAK, FIRST_COLUMN, NOTHING, SKIP, SLOW
cdef dict _NO_FUNCTIONS
cdef int CLOSING, COLUMN, INNER, LEVEL, NEXT, RESUME, START, STOP


@cython.final
cdef class Lexeme:
    cdef public int terminal, start, end, resume, depth, last, inner
    cdef public bint ignored


@cython.locals(lexeme=Lexeme)
cpdef Lexeme new_lexeme(int terminal, int start, int end, int depth, int last)


@cython.final
cdef class Scanner:
    cdef readonly Matcher matcher
    cdef readonly Arena arena
    cdef Dfa lexer_rows
    cdef readonly TokenQueue queue
    cdef readonly Offside offside
    cdef readonly object tables, lexicon, token_dfa, selector, hanging
    cdef readonly list terminals, readings
    cdef readonly str text
    cdef readonly int line_break, size, stop, overflow
    cdef int gap_row
    cdef readonly bint partial
    cdef dict lines, kept
    cdef object starts
    cdef list classes, traits
    cdef readonly dict sub_parses
    cdef readonly set dead_ends
    cdef public object wanted, furthest_expected, divert
    cdef public int furthest, furthest_injected, diverted_until

    cpdef read(self, str text, filename)

    cdef _take_text(self)

    cpdef empty(self)

    cpdef forget(self, Py_ssize_t sub_parses)

    cpdef forget_notes(self)

    cpdef note(self, int position, expected)

    @cython.locals(queued=int, found=list, lexemes=list)
    cpdef list select(self, expected, int position, int depth, int last, list chosen, bint may_end)

    @cython.locals(cell=int)
    cpdef int lex_action(self, int row, int position) except 0

    @cython.locals(row=int, gap=int, lex_action=int, lexemes=list)
    cdef list _decide(self, expected, int position, int depth, int last)

    @cython.locals(lexeme=Lexeme, nesting=int)
    cpdef Lexeme lexeme(self, int terminal, int start, int end, int depth, int last)

    @cython.locals(lexeme=Lexeme, found=list, matched=list, hopeful=list)
    cdef list _find(self, tried, int position, int depth, int last)

    @cython.locals(lexeme=Lexeme)
    cdef list _sub_parsed(self, list hopeful, list found, int position, int depth, int last)

    @cython.locals(every=list, places=list)
    cdef list _keep(self, list found, int position, list chosen, bint may_end)

    @cython.locals(lexeme=Lexeme, other=Lexeme, order=int, shape=list)
    cdef tuple _shape(self, list lexemes, int found, bint may_end)

    cdef bint _is_comment(self, Lexeme lexeme) except -1

    cpdef tuple standing(self, Lexeme lexeme)

    cdef _candidate(self, Lexeme lexeme)

    @cython.locals(lexeme=Lexeme, cells="int[::1]", terminals=list)
    cdef list _injected(self, int record, expected, int depth)

    @cython.locals(lexeme=Lexeme, stop=int, newline=int)
    cdef list _lay_out(self, list lexemes, expected, int position, int depth, int last)

    cdef int _newline(self, int start, int stop, int last) except -2

    @cython.locals(text=str, size=int, begin=int, position=int, lex_action=int, char=Py_UCS4)
    cpdef int line(self, int start, int stop, int last) except -2

    cdef int _line_begin(self, int start, int stop) except -1

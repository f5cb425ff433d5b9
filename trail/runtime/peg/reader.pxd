cimport cython

from trail.support.arena cimport Arena
from trail.runtime.lexer.scanner cimport Lexeme, Scanner, new_lexeme

cdef Py_ssize_t NEXT, RESUME, ENDED, UNCACHED, BREAK, FIRST_COLUMN, NOTHING, SKIP, END
cdef Py_ssize_t DOUBTFUL, FAILED, INJECTED, KEYWORD, PATTERN, PREFIX, QUEUED, RESERVING, WANTING
cdef Py_ssize_t WIDE, _BETWEEN_NOTES, _UNDECIDED


@cython.final
cdef class Reader:
    cdef Scanner scanner
    cdef Arena arena
    cdef const unsigned char[::1] codes
    cdef object matches, runs
    cdef int[::1] opener_bits
    cdef dict notes
    cdef Lexeme lexeme
    cdef long long allowance
    cdef int gap_row, ignored_row, mark, gap_start, gap_stop, openers, code
    cdef public int barrier
    cdef bint bracketed, broken

    @cython.locals(stop=int)
    cpdef int start(self, int end, int depth, int last, bint skips) except -100

    @cython.locals(scanner=Scanner, action=int, stop=int)
    cdef int _gap(self, int position, bint bracketed) except -100

    @cython.locals(scanner=Scanner, position=int, row=int)
    cdef int contest(self, terminals) except -100

    @cython.locals(lexeme=Lexeme, found=list, gaps=list, pending=list, position=int)
    cdef int _cross(self, int start, bint bracketed, rivals) except -100

    @cython.locals(end=int)
    cdef int token(self, int terminal, int how, int row, int start, int depth, int last) except -100

    @cython.locals(char=Py_UCS4)
    cdef bint _is_word(self, int position) except -1

    @cython.locals(lexeme=Lexeme, found=list, end=int)
    cdef int _scanned(self, terminal, int start, int depth, int last) except -100

    @cython.locals(scanner=Scanner, furthest=int, injected=int)
    cdef list _select(self, expected, int position, int depth, int last)

    @cython.locals(arena=Arena, position=int, end=int, mark=int, code=int, onward=int, noting=bint,
                   passed=list)
    cdef int _longest(self, int row, int start, bint ordered) except -100

cimport cython

from trail.lark.building cimport Builder
from trail.lark.lexing cimport Lexer, Terminal
from trail.runtime.lexer.scanner cimport Scanner
from trail.runtime.trace.loop cimport run
from trail.runtime.trace.recording cimport Trace
from trail.support.arena cimport Arena

cdef int ACCEPT, FIRST_COLUMN, LEXER, NO_WAY, NUMBER, PUSH, REDUCE, SKIP, TARGET


@cython.final
cdef class ParserState:
    cdef readonly object rows, shapes
    cdef readonly Lexer lexer
    cdef readonly Builder builder
    cdef Scanner scanner
    cdef readonly Trace trace
    cdef bint lexes
    cdef dict contexts, numbers
    cdef list terminals, callbacks, wanted
    cdef int lexing_row

    @cython.locals(action=int)
    cpdef feed_token(self, token)

    @cython.locals(lexer=Lexer, scanner=Scanner, start=int, action=int)
    cpdef next_token(self)

    @cython.locals(terminal=Terminal)
    cdef _token(self, int number, int start, int end)

    @cython.locals(number=int, action=int)
    cdef int _take(self, token, Py_ssize_t position) except -1

    @cython.locals(trace=Trace, arena=Arena, count=Py_ssize_t, total=Py_ssize_t, end=int, step=int)
    cdef Py_ssize_t _turn_round(self) except -1

    @cython.locals(trace=Trace, arena=Arena, builder=Builder, index=Py_ssize_t, latest=Py_ssize_t,
                   step=int, action=int, number=int, end=int)
    cdef _play(self, first, Py_ssize_t count)

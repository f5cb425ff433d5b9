cimport cython

from trail.lark.lexing cimport Context, Lexer, Terminal
from trail.runtime.earley.chart cimport Chart


@cython.final
cdef class Scanned:
    cdef readonly int terminal, start, end, source
    cdef readonly object token


@cython.locals(made=Scanned)
cdef Scanned _scanned(int terminal, int start, int end, int source, token)


@cython.final
cdef class Filler:
    cdef dict known, ahead
    cdef readonly Lexer lexer
    cdef readonly list tokens
    cdef readonly Chart chart
    cdef int after_start

    @cython.locals(chart=Chart, source=int, index=int)
    cdef _scan(self, token, int terminal)

    @cython.locals(chart=Chart, text=str, position=Py_ssize_t, end=Py_ssize_t, sources=list,
                   carried=list, arrivals=list, code=int, terminal=Terminal, index=int,
                   token=Scanned)
    cpdef int read(self, Context ignored, bint complete) except -1

    cdef Context _context(self, int source)

    cdef tuple _site(self, position)

    @cython.locals(arrivals=list)
    cdef _send(self, Terminal terminal, int start, int end, int source)

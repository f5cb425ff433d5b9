cimport cython

from trail.runtime.lexer.scanner cimport Lexeme
from trail.runtime.trace.loop cimport Trace

cdef int CONTESTED


@cython.final
cdef class Guesses:
    cdef readonly Trace trace
    cdef list counts
    cdef Py_ssize_t stride

    @cython.locals(trace=Trace)
    cpdef bint allowed(self, int position) except -1

    @cython.locals(trace=Trace, lexeme=Lexeme, first=Lexeme, ranked=list, best=list)
    cpdef list best(self, list lexemes, int last)

    cdef bint _made_at(self, Py_ssize_t count) except -1

    cpdef bint rewound(self) except -1

    @cython.locals(trace=Trace, counts=list)
    cpdef bint take_back(self) except -1

cimport cython

from trail.runtime.lexer.scanner cimport Lexeme, Scanner
from trail.runtime.trace.recording cimport Segment, Trace

cdef int CONTESTED, PUSH, SOURCE


@cython.final
cdef class Guesses:
    cdef readonly Trace trace
    cdef list counts
    cdef public Py_ssize_t stride

    cpdef bint allowed(self, int position) except -1

    @cython.locals(lexeme=Lexeme)
    cpdef bint allowed_among(self, list lexemes, int position) except -1

    cdef bint _is_possible(self, int position) except -1

    cdef bint _is_contested(self) except -1

    @cython.locals(trace=Trace, lexeme=Lexeme, first=Lexeme, ranked=list, best=list)
    cpdef list best(self, list lexemes, int last)

    cdef bint _made_at(self, Py_ssize_t count) except -1

    cpdef bint rewound(self) except -1

    @cython.locals(trace=Trace, counts=list)
    cpdef take_back(self)

    @cython.locals(trace=Trace, position=int)
    cpdef bint take_back_if_overruled(self) except -1

    @cython.locals(trace=Trace, scanner=Scanner, segment=Segment, rivals_in=dict, floor=Py_ssize_t,
                   count=Py_ssize_t, first=Py_ssize_t, position=int, start=int)
    cdef int _last_overruled(self) except -2

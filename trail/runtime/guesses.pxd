cimport cython

from trail.runtime.scanner cimport Lexeme, Scanner
from trail.runtime.trace cimport Trace


@cython.final
cdef class Guesses:
    cdef Trace trace
    cdef list counts
    cdef Py_ssize_t wary_until, stride

    @cython.locals(scanner=Scanner)
    cpdef bint allowed(self, int position) except -1

    @cython.locals(scanner=Scanner, lexeme=Lexeme, first=Lexeme, ranked=list, best=list)
    cpdef list best(self, list lexemes)

    cpdef forget_after(self, Py_ssize_t count)

    cdef _undo_to(self, Py_ssize_t count)

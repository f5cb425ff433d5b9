cimport cython

from trail.runtime.lexer.scanner cimport Lexeme, new_lexeme
from trail.runtime.trace.recording cimport Trace

cdef Py_ssize_t DETOUR, END, IS_TOKEN, NODES, STEP_SHIFT


@cython.final
cdef class Log:
    cdef int[::1] cells, _pieces
    cdef public Py_ssize_t count, floor

    cdef Py_ssize_t _length

    cdef grow(self, double share)

    cdef Py_ssize_t cut(self, Py_ssize_t count) except -1

    @cython.locals(cells="int[::1]", used=Py_ssize_t, place=Py_ssize_t, outer=list)
    cdef Py_ssize_t _find_pieces(self, Py_ssize_t start, Py_ssize_t stop, long long most) except -2

    @cython.locals(cells="int[::1]", steps="int[::1]", rows="int[::1]", used=Py_ssize_t,
                   place=Py_ssize_t, count=Py_ssize_t, nodes=Py_ssize_t, step=int, end=int)
    cpdef bint write(self, Py_ssize_t start, Py_ssize_t stop, long long most, Trace trace) except -1

    @cython.locals(used=Py_ssize_t, place=Py_ssize_t, end=int, reading=list)
    cpdef list reading(self, Py_ssize_t start, Py_ssize_t stop, long long most)

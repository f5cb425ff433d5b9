cimport cython

from trail.tables.parser.expansion.routes cimport Move, Selection


@cython.final
cdef class Context:
    cdef readonly tuple key, follow_set, firm
    cdef readonly object caller, is_contested, enclosing
    cdef readonly dict rows


@cython.final
cdef class State:
    cdef readonly Selection selection
    cdef readonly Context context
    cdef readonly object expected
    cdef Context above

    @cython.locals(goals=tuple, follow_set=tuple, index=Py_ssize_t)
    cdef tuple ending(self, terminals)


@cython.final
cdef class Plan:
    cdef Move leaving
    cdef Selection selection, callers
    cdef int nesting
    cdef tuple written
    cdef object tie

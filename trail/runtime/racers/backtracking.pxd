cimport cython

from trail.runtime.trace.recording cimport Trace

cdef int ASCEND, DESCEND, TAKE, COLUMN, INNER, NEXT, END, FIRST_COLUMN


@cython.final
cdef class Backtracker:
    cdef Trace trace
    cdef object branches
    cdef public int first
    cdef int terminal_count
    cdef readonly bint gave_up
    cdef readonly long long spent
    cdef long long most_notes
    cdef public list log
    cdef list frames, retries
    cdef dict stacks
    cdef set tried

    @cython.locals(records="int[::1]", log=list, retries=list, repeatable=list, branches=tuple,
                   index=Py_ssize_t, length=Py_ssize_t, size=Py_ssize_t, record=int, fresh=int,
                   action=int, terminal=int)
    cdef bint _follow(self, long long allowed) except -1

    cdef _pushed(self, waiting, below)

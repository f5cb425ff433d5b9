cimport cython

from trail.runtime.trace.recording cimport Trace

cdef int DONE, LEAF, PROGRAMS, PUSH, REPLAY


@cython.locals(cells="int[::1]", steps="int[::1]", count=Py_ssize_t, end=int, step=int, at=int,
               takes_token=bint, starts=list, ends=list)
cpdef tuple token_spans(Trace trace, int floor)

@cython.locals(index=Py_ssize_t, start=Py_ssize_t, end=Py_ssize_t, found=list)
cpdef list among(str text, list starts, list ends, dict words)

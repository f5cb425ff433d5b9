cimport cython

cdef int[::1] _BLANK
cdef Py_ssize_t _BLANK_SIZE
cdef object _ZERO

cpdef zeros(Py_ssize_t count)

@cython.locals(start=Py_ssize_t, count=Py_ssize_t)
cpdef clear(int[::1] cells, Py_ssize_t stop)

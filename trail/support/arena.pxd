cimport cython


@cython.final
cdef class Arena:
    cdef public int[::1] cells
    cdef public Py_ssize_t top
    cdef readonly object lock

    @cython.locals(row=Py_ssize_t, index=Py_ssize_t)
    cpdef Py_ssize_t add(self, list values, Py_ssize_t blanks=*) except -1

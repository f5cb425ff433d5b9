cimport cython

cdef Py_ssize_t _POSITION, _DEPTH, _LAST, _TERMINAL, _TRY


@cython.final
cdef class Tries:
    cdef public Py_ssize_t count
    cdef int[::1] _cells, _kept, _seen
    cdef Py_ssize_t _kept_size
    cdef int _turn

    cdef int add(self, int position, int depth, int last, int terminal) except -1

    @cython.locals(cells="int[::1]", place=Py_ssize_t, stop=Py_ssize_t, furthest=int,
                   furthest_last=int, position=int, last=int, terminal=int, is_new=bint)
    cdef int condense(self, Py_ssize_t start) except -1

    @cython.locals(number=Py_ssize_t, length=Py_ssize_t, offset=Py_ssize_t)
    cdef int keep(self, Py_ssize_t start) except -1

    @cython.locals(kept="int[::1]", place=Py_ssize_t)
    cdef int repeat(self, Py_ssize_t number) except -1

    @cython.locals(cells="int[::1]", place=Py_ssize_t)
    cpdef tuple furthest(self, Py_ssize_t start)

cimport cython


@cython.final
cdef class Vocabulary:
    cdef public list names, tokens, labels, tags


@cython.final
cdef class Store:
    cdef readonly Vocabulary vocabulary
    cdef readonly str source
    cdef public object filename, base, maker
    cdef readonly const int[::1] kinds, starts, ends, sizes, tags
    cdef public dict texts
    cdef public frozenset missing
    cdef public list errors
    cdef public int origin
    cdef object _line_starts, _parents, _prefix_starts
    cdef dict _child_rows

    cdef _describe(self, Vocabulary vocabulary, str source, filename)

    cpdef str text(self, Py_ssize_t index)

    @cython.locals(node=Py_ssize_t, child=Py_ssize_t)
    cpdef int parent(self, Py_ssize_t index) except -2

    @cython.locals(child=Py_ssize_t)
    cpdef child_rows(self, Py_ssize_t index)

    @cython.locals(node=Py_ssize_t, end=int)
    cpdef int prefix_start(self, Py_ssize_t index) except -1

    @cython.locals(node=Py_ssize_t, stops=list)
    cpdef levels(self, Py_ssize_t root)


@cython.locals(store=Store)
cpdef Store store_of_block(Vocabulary vocabulary, str source, filename, int[::1] block,
                           Py_ssize_t rows, Py_ssize_t root)

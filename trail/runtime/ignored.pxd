cimport cython


@cython.final
cdef class Maker:
    cdef readonly object parser, start, length
    cdef object _revealed, _comments

cimport cython

from trail.langlet.positions cimport Piece

cdef dict _STAND_INS
cdef object _SUITE


@cython.final
cdef class Break:
    cdef readonly str indent


@cython.final
cdef class Fragment:
    cdef readonly list items
    cdef readonly object role
    cdef readonly str shape


@cython.locals(pieces=list, stack=list, last=Piece, line_is_empty=bint, at_edge=bint, owed=str)
cpdef list lay_out(Fragment root, str indent=*)

@cython.locals(shapes=list)
cdef str _shape(list items)

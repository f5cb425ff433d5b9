cimport cython

from trail.tree.to_lark cimport new_meta, new_tree

cdef object Token, Tree, _UNSET
cdef unsigned char _KEEP, _INLINE, _PLACEHOLDER


@cython.final
cdef class Shape:
    cdef object kind, make
    cdef bytes slots
    cdef Py_ssize_t size
    cdef bint collapses, passes_on, unseen


@cython.final
cdef class Inlined:
    cdef readonly list children
    cdef object first, last


@cython.final
cdef class Builder:
    cdef list shapes
    cdef bint positions
    cdef object counts
    cdef public list values
    cdef public bint shared

    @cython.locals(shape=Shape, values=list, children=list, base=Py_ssize_t, _=Py_ssize_t)
    cpdef reduce(self, Py_ssize_t production)

    @cython.locals(children=list, slot=cython.uchar, inlined=Inlined)
    cdef list _children(self, Shape shape, Py_ssize_t index)

    @cython.locals(inlined=Inlined, top=Py_ssize_t)
    cdef Inlined _inlined(self, list children, Py_ssize_t base)

    @cython.locals(top=Py_ssize_t, fresh=bint)
    cdef _place(self, tree, Py_ssize_t base)

    @cython.locals(inlined=Inlined)
    cdef _outermost(self, Py_ssize_t index, Py_ssize_t stop, Py_ssize_t step)

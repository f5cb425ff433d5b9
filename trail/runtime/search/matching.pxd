cimport cython

from trail.tree.leaves cimport Leaves
from trail.tree.store cimport Store

cdef Py_ssize_t _NEAR


@cython.final
cdef class Finder:
    cdef readonly object wording
    cdef str text
    cdef list skip, limit
    cdef dict holes, caseless, hole_kinds
    cdef frozenset tight_kinds, kinds
    cdef readonly set items

    @cython.locals(store=Store, anchor=str, found=Py_ssize_t)
    cpdef tuple find(self, Leaves leaves, Py_ssize_t row, Py_ssize_t stop)

    cdef bint _has_kind(self, Leaves leaves, Py_ssize_t row, frozenset kinds) except -1

    cdef bint _is_tried(self, Leaves leaves, Py_ssize_t row) except -1

    @cython.locals(stop=Py_ssize_t, row=Py_ssize_t, position=Py_ssize_t, leaf=Py_ssize_t,
                   start=Py_ssize_t, sibling=Py_ssize_t, depth=int, choices=list, steps=tuple,
                   taken=tuple)
    cdef list _match(self, Leaves leaves, Py_ssize_t root)

    @cython.locals(store=Store, length=Py_ssize_t, end=Py_ssize_t, onward=Py_ssize_t, token=str,
                   written=str)
    cdef Py_ssize_t _token_start(self, Leaves leaves, Py_ssize_t leaf, Py_ssize_t position) except -2

    cdef Py_ssize_t _skip(self, Py_ssize_t position, bint spaces_too) except -1

    @cython.locals(onward=Py_ssize_t)
    cdef Py_ssize_t _past_gap(self, Py_ssize_t position) except -1

    @cython.locals(node=Py_ssize_t, top=Py_ssize_t, taken=Py_ssize_t)
    cdef _offer(self, Leaves leaves, hole, Py_ssize_t row, Py_ssize_t leaf, Py_ssize_t stop,
                tuple steps, list choices)

    @cython.locals(store=Store, following=Py_ssize_t, sign=Py_ssize_t)
    cdef bint _is_meant(self, Leaves leaves, hole, Py_ssize_t row) except -1


@cython.locals(parent=Py_ssize_t)
cdef Py_ssize_t _parent(Leaves leaves, Py_ssize_t row, Py_ssize_t first) except -2

@cython.locals(store=Store, parent=Py_ssize_t, sibling=Py_ssize_t, end=Py_ssize_t, outer=Py_ssize_t)
cdef Py_ssize_t _next_sibling(Leaves leaves, Py_ssize_t row, Py_ssize_t root) except -2

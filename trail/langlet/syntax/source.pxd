cimport cython

from trail.tree.node cimport Node
from trail.tree.store cimport Store


@cython.final
cdef class Source:
    cdef readonly Node tree
    cdef readonly str text
    cdef list _lines

    @cython.locals(store=Store, first=Py_ssize_t, newline=Node)
    cdef list _logical_lines(self)

    @cython.locals(store=Store, low=Py_ssize_t, high=Py_ssize_t, middle=Py_ssize_t, node=Node)
    cpdef Node token_at(self, int position)

    @cython.locals(last=Node)
    cpdef tuple extent(self, Node node)


cpdef bint is_suite(Node node) except -1

@cython.locals(store=Store)
cdef str _last_kind(Node node)

cdef bint _is_text(Node node) except -1

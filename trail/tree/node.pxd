cimport cython

from trail.tree.store cimport Store

cdef Py_ssize_t _WIDE


cdef class Node:
    cdef readonly Store store
    cdef readonly Py_ssize_t index

    @staticmethod
    @cython.locals(node=Node)
    cdef Node _view(Store store, Py_ssize_t index)


@cython.final
cdef class Walk:
    cdef Store store
    cdef Py_ssize_t position, stop
    cdef bint tokens_only
    cdef tuple kinds


cdef Node child_view(Store store, Py_ssize_t index)

@cython.locals(child=Py_ssize_t, stop=Py_ssize_t)
cdef list children_of(Store store, Py_ssize_t index)

@cython.locals(child=Py_ssize_t, stop=Py_ssize_t, count=Py_ssize_t)
cdef Py_ssize_t child_count(Store store, Py_ssize_t index) except -1

@cython.locals(child=Py_ssize_t, stop=Py_ssize_t)
cdef Node child_at(Store store, Py_ssize_t index, Py_ssize_t position)

@cython.locals(child=Py_ssize_t, stop=Py_ssize_t)
cdef labelled(Store store, Py_ssize_t index, label)

@cython.locals(
    left=Store, right=Store, offset=Py_ssize_t, here=Py_ssize_t, there=Py_ssize_t, kind=int,
    other_kind=int,
)
cdef bint same_tree(Node first, Node second) except -1

@cython.locals(index=Py_ssize_t, stop=Py_ssize_t, kind=int, siblings=list, enclosing=list)
cdef list nested_lists(Store store, Py_ssize_t root)

@cython.locals(index=Py_ssize_t, size=Py_ssize_t, parts=list)
cdef tuple sample(Store store, Py_ssize_t root)

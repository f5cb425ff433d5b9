cimport cython

from trail.tree.node cimport Node
from trail.tree.store cimport Store


@cython.final
cdef class Action:
    cdef object method
    cdef bint is_token, takes_node


@cython.locals(
    actions=list, values=list, enclosing=list, action=Action, opened=Py_ssize_t, stop=Py_ssize_t,
    index=Py_ssize_t, current=Py_ssize_t, kind=int, value=object,
)
cdef fold(transformer, Store store, Py_ssize_t root)

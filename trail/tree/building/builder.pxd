cimport cython

from trail.tree.building.blueprints cimport Blueprint, Field, Wanted
from trail.tree.node cimport Node
from trail.tree.store cimport Store

cdef int _CONVERT, _READY, _OBJECT, _CONTAINER, KIND, SELF


@cython.final
cdef class Builder:
    cdef Store store
    cdef list blueprints, tasks, values

    @cython.locals(tasks=list, values=list, parts=list, action=int, row=Py_ssize_t,
                   count=Py_ssize_t)
    cpdef run(self, Py_ssize_t root)

    @cython.locals(store=Store, inner=Py_ssize_t, content=Py_ssize_t, blueprint=Blueprint)
    cdef _convert(self, Py_ssize_t row, Wanted wanted)

    cdef bint _fits(self, Blueprint blueprint, Wanted wanted) except -1

    @cython.locals(field=Field, wanted=Wanted, rows=list)
    cdef _start(self, Py_ssize_t row, Blueprint blueprint)

    @cython.locals(store=Store, rows=list, child=Py_ssize_t, stop=Py_ssize_t, by_kind=bint)
    cdef list _children(self, Py_ssize_t row, Field field)

    cdef bint _is_item(self, Py_ssize_t row, Field field) except -1

    cdef _gather(self, list rows, Py_ssize_t row, Wanted wanted)

    @cython.locals(store=Store, child=Py_ssize_t, stop=Py_ssize_t, kind=int)
    cdef list _contents(self, Py_ssize_t row)

    @cython.locals(store=Store, child=Py_ssize_t, stop=Py_ssize_t, only=Py_ssize_t,
                   start=Py_ssize_t, end=Py_ssize_t, contents=list)
    cdef Py_ssize_t _content(self, Py_ssize_t row) except -2

    cdef bint _holds_a_list(self, Py_ssize_t row) except -1

    cdef _from_text(self, Py_ssize_t row, Wanted wanted)

    cdef _absent(self, Py_ssize_t row, Field field)

    cdef str _kind(self, Py_ssize_t row)

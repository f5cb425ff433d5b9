cimport cython

from trail.tree.store cimport Store


@cython.final
cdef class Leaves:
    cdef readonly Store store
    cdef readonly frozenset line_kinds
    cdef readonly Py_ssize_t count

    @cython.locals(store=Store)
    cpdef bint is_solid(self, Py_ssize_t row) except -1

    cpdef Py_ssize_t after(self, Py_ssize_t row) except -1

    cpdef Py_ssize_t next(self, Py_ssize_t row, Py_ssize_t stop) except -1

    cpdef Py_ssize_t previous(self, Py_ssize_t row) except -2

    @cython.locals(store=Store, first=Py_ssize_t)
    cpdef tuple span(self, Py_ssize_t row, Py_ssize_t stop)

    @cython.locals(child=Py_ssize_t)
    cpdef list solid_children(self, Py_ssize_t row)

    @cython.locals(child=Py_ssize_t, last=Py_ssize_t)
    cpdef Py_ssize_t only_child(self, Py_ssize_t row) except -2

    @cython.locals(child=Py_ssize_t)
    cpdef Py_ssize_t innermost(self, Py_ssize_t row) except -1

    @cython.locals(store=Store, char=str)
    cpdef int nesting(self, Py_ssize_t row) except -2

    @cython.locals(depth=int)
    cpdef bint is_list(self, Py_ssize_t row) except -1

    @cython.locals(start=Py_ssize_t)
    cpdef bint is_comma(self, Py_ssize_t row) except -1

cimport cython

from trail.tree.store cimport Store

cdef object _new_string, _new_object, Token, Tree, Meta
cdef int PLACEHOLDER


@cython.final
cdef class Lines:
    cdef const int[::1] starts
    cdef int count
    cdef object number
    cdef readonly int line, column

    @cython.locals(line=int)
    cpdef seek(self, int position)

    cdef place(self, target, int start, int end)

    cpdef token(self, str kind, str text, int start, int end)


cpdef new_tree(kind, list children, meta)

cpdef new_meta()

@cython.locals(names=list, tokens=list, lines=Lines, siblings=list, outermost=list, children=list,
               enclosing=list, index=Py_ssize_t, stop=Py_ssize_t, kind=int, start=int, end=int)
cdef _converted(Store store, Py_ssize_t root)

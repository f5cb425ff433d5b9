cimport cython

from trail.support.arena cimport Arena

cdef int CLOSE, EMPTY, ENTER, TAIL_CALL


@cython.final
cdef class Programs:
    cdef object _labels, _corners, _limits
    cdef object _instructions, _empty_children, _only_child, _never_more
    cdef Arena _arena
    cdef list _weights
    cdef dict _tags, _leads, _lead_nodes, _compiled
    cdef readonly dict kinds
    cdef readonly object has_fields, vocabulary

    cpdef tuple write(self, tuple reading, tuple last, tuple before=*)

    cdef tuple _code(self, tuple reading)

    @cython.locals(code=list, cells=list, event=tuple, instruction=tuple, nodes=Py_ssize_t)
    cdef tuple _compile(self, tuple reading)

    @cython.locals(simple=list, event=tuple, what=int)
    cdef list _simplify(self, tuple reading)


cdef tuple _lone_leaf(list code)

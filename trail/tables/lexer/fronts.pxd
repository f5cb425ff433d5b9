cimport cython

from trail.support.bits cimport bits

cdef object ANY, EXIT
cdef Py_ssize_t _MOST_REMEMBERED


@cython.final
@cython.no_gc
cdef class Front:
    cdef readonly frozenset selection
    cdef dict by_litset
    cdef readonly list runs
    cdef readonly object litsets, ended, reserved


@cython.final
cdef class Fronts:
    cdef list _symbol, _follow, _owner
    cdef object _count, _all_terminals, _ordered
    cdef dict _fronts, _run_moves

    @cython.locals(front=Front)
    cpdef Front of(self, frozenset selection)

    @cython.locals(front=Front, marks=list)
    cdef Front _sort(self, frozenset selection)

    @cython.locals(owner=list, taken=list, onward=list, alive=set, litset=object)
    cpdef frozenset advance(self, Front front, object char)

    cpdef tuple settled(self, Front front, object char)

    @cython.locals(move=tuple)
    cdef tuple _run_move(self, run, object char)

    cpdef running(self, frozenset selection)

    cdef _terminal_of(self, member)

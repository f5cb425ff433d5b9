cimport cython

from trail.support.bits cimport bits, members

cdef object ANY, EXIT
cdef int _SET
cdef Py_ssize_t _MOST_REMEMBERED


@cython.final
cdef class Front:
    cdef readonly frozenset selection
    cdef readonly tuple labels, runs, litsets
    cdef bint has_any
    cdef readonly object ended, reserved


@cython.final
cdef class Fronts:
    cdef list _symbol, _follow, _owner, _codes
    cdef tuple _ordered_litsets
    cdef object _count, _all_terminals, _ordered, _held, _white_codes, _other_codes
    cdef readonly object word_codes
    cdef dict _fronts, _run_moves

    @cython.locals(front=Front)
    cpdef Front of(self, frozenset selection)

    @cython.locals(front=Front, marks=list, labels=list, litsets=set)
    cdef Front _sort(self, frozenset selection)

    @cython.locals(owner=list, taken=list, onward=list, alive=set, symbol=list, held=bytes,
                   litset=Py_ssize_t)
    cpdef frozenset advance(self, Front front, object char)

    @cython.locals(held=bytes, litset=Py_ssize_t)
    cpdef alike(self, object char, tuple litsets)

    cpdef tuple settled(self, Front front, object char)

    @cython.locals(move=tuple)
    cdef tuple _run_move(self, run, object char)

    cpdef running(self, frozenset selection)

    cdef _terminal_of(self, member)

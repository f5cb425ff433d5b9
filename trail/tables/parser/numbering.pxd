cimport cython

from trail.support.arena cimport Arena
from trail.tables.parser.expansion.moves cimport Expansion
from trail.tables.parser.expansion.routes cimport Selection
from trail.tables.parser.states cimport Context, State

cdef int CONTESTED
cdef object SHARED, _NOTHING_ENCLOSES


@cython.final
cdef class Numbering:
    cdef readonly object by_row
    cdef object _labels, _token_dfa, _synthetic, _shelf, _annotated
    cdef Expansion _expansion
    cdef Arena _arena
    cdef dict _contexts

    cdef State of(self, row)

    cdef int first(self, rule) except -1

    @cython.locals(context=Context, goals=tuple)
    cdef int within(self, State state, Selection selection) except -1

    @cython.locals(state=State)
    cdef int called(self, int frame, Selection selection) except -1

    @cython.locals(callers=Selection, context=Context, symbol=list, thread=tuple, following=list,
                   certain=list, goal=Py_ssize_t, own=Py_ssize_t, can_end=bint)
    cdef Context _context_above(self, State state, tuple goals, is_contested)

    @cython.locals(context=Context)
    cdef Context _context(self, tuple key)

    cdef _row(self, Selection selection, Context context)

    cdef State _state(self, Selection selection, Context context)

    @cython.locals(head=list)
    cdef _add_row(self, State state)

cimport cython

from trail.support.arena cimport Arena
from trail.support.bits cimport members
from trail.tables.lexer.fronts cimport Fronts

cdef int STOP, WIDE, _CHARACTER_BITS, _STATE_COST


cdef class Dfa:
    cdef readonly object keys, _lexicon, _alphabet
    cdef readonly Fronts _fronts
    cdef readonly Arena _arena
    cdef public Py_ssize_t room
    cdef object _shelf
    cdef dict _rows, _wide_moves, _class_moves
    cdef readonly dict _classes
    cdef set _varied
    cdef int _full

    cpdef successor(self, key, object char)

    cpdef _selection(self, key)

    cpdef _mark(self, key)

    cpdef _alike(self, key, object char, found)

    cpdef row(self, key)

    cdef _known_row(self, key)

    cdef _add_row(self, key)

    cpdef move(self, long long row, int code, str char)

    @cython.locals(cell=int, each=int)
    cdef int _fill(self, int row, int code, char_class) except 0

    cpdef bint _uniform(self, key, found) except -1

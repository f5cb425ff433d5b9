cimport cython

from trail.support.bits cimport members
from trail.tables.lexer.dfa cimport Dfa
from trail.tables.lexer.fronts cimport Front, Fronts


@cython.final
cdef class LexState:
    cdef readonly frozenset selection
    cdef readonly tuple shorter, fields
    cdef readonly bint blank, started, may_stop


cdef class TokenDfa(Dfa):
    cdef readonly object offered, overflow, slow_row, starts
    cdef readonly list classes
    cdef object _policy, _line_break, _enabled, _every_lexeme, _sequels, _codes_in, _splitting
    cdef object _ignored, _foreign, _keywords, _reserved, _replaceable, _overruling
    cdef dict _columns, _selected

    cpdef tuple terminals(self, Py_ssize_t column)

    cpdef _selection(self, key)

    @cython.locals(fronts=Fronts, front=Front, shorter=tuple, terminal=object)
    cpdef successor(self, key, object char)

    cdef bint _is_doomed(self, terminal, object char) except -1

    @cython.locals(front=Front)
    cpdef _alike(self, key, object char, found)

    cdef _ended(self, LexState key, Front front, object char, matched)

    cdef list _kept(self, LexState key, ended, tuple shorter)


cdef tuple _less(tuple shorter, terminals)

cimport cython

from trail.support.bits cimport bits
from trail.tables.lexer.dfa cimport Dfa

cdef Py_ssize_t EXIT


cdef class ClassicDfa(Dfa):
    cdef readonly object start, starts, rules
    cdef object _nfa, _stacks, _onward
    cdef list _symbol, _follow, _calls, _outcomes
    cdef tuple _every_mode

    @cython.locals(label=Py_ssize_t)
    cpdef outcome(self, tuple threads)

    cpdef _mark(self, key)

    cpdef _selection(self, key)

    cpdef successor(self, key, object char)

    @cython.locals(thread=tuple, onward=list)
    cpdef tuple advance(self, tuple threads, object char)

    cdef bint _is(self, tuple thread, symbol) except -1

    @cython.locals(symbol=list, threads=tuple, t=tuple)
    cdef tuple _litsets(self, tuple key)

    cpdef _alike(self, key, object char, found)

    cpdef bint _uniform(self, key, found) except -1

    @cython.locals(closed=list, seen=set, pending=list)
    cdef list _closure(self, threads, ask=*, bint at_end=*)


@cython.locals(kept=dict, thread=tuple)
cdef tuple _pruned(threads)

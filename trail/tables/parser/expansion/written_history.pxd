cimport cython

from trail.tables.parser.expansion.history cimport Order

cdef object EXIT, TAKES_TEXT


cdef class WrittenHistories(Order):
    cdef readonly object choices
    cdef object _plain, _sortable, _openings, _endings, _future_heads

    cdef tuple blank_level(self, label, bint top)

    cdef tuple entered(self, tuple child, entry)

    cdef tuple ended(self, tuple level, tuple child)

    cdef tuple passed(self, tuple level, target, bint empty)

    cdef is_first(self, tuple one, tuple other, goals)

    cdef reason(self, tuple winner, tuple loser)

    cdef tuple _ending(self, tuple child)

    @cython.locals(children=dict, ranks=dict, places=list, found=list, inside=list, own=list,
                   chain=tuple, steps=tuple, step=tuple, heads=tuple, kept=tuple, rest=tuple,
                   shared=Py_ssize_t)
    cdef list renumbering(self, chains)

    cdef bint stands_alone(self, tuple level) except -1

    @cython.locals(depth=Py_ssize_t)
    cdef tuple _key(self, tuple levels, goals, last)


cdef Py_ssize_t _common_ending(list heads) except -1

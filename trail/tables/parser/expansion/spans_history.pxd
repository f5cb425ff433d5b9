cimport cython

from trail.tables.parser.expansion.history cimport Order

cdef object EXIT, _SOME_PAST


cdef class SpansHistories(Order):
    cdef object _openings

    cdef tuple blank_level(self, label, bint top)

    cdef tuple entered(self, tuple child, entry)

    cdef tuple ended(self, tuple level, tuple child)

    cdef tuple passed(self, tuple level, target, bint empty)

    cdef is_first(self, tuple one, tuple other, goals)

    cdef reason(self, tuple winner, tuple loser)

    cdef tuple any_past(self, label)

    cdef tuple least_level(self, tuple level)

    cdef tuple inside_token(self, tuple levels)

    @cython.locals(rule=list, pasts=dict, rivals=dict, members=dict, found=list, level=tuple,
                   indexes=list, deeper=list, rests=list)
    cdef list renumbering(self, chains)

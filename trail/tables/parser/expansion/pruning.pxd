cimport cython

from trail.tables.parser.expansion.closure cimport Closure
from trail.tables.parser.expansion.dominance cimport Dominance, Runner
from trail.tables.parser.expansion.history cimport Order, stacked
from trail.tables.parser.expansion.routes cimport Route, Selection

cdef object EXIT
cdef Py_ssize_t _MOST_PAIRS


@cython.final
cdef class Pruning:
    cdef object _corners, _labels, _edges, _extensions, _stays, _nested
    cdef Closure _closure
    cdef Order _order
    cdef Dominance _dominance
    cdef readonly Dominance for_charts
    cdef readonly object leaving_wins, takes

    @cython.locals(pairs=list, left=dict, runners=list)
    cdef list without_beaten(self, list callers, terminals)

    @cython.locals(r=Route, suspect=Route, rival=Route, pairs=list, one=Py_ssize_t,
                   other=Py_ssize_t, weighed=bint, is_before=bint)
    cdef list _suspicious_pairs(self, list callers)

    cdef Runner _runner(self, Route route)

    cdef tuple _stack(self, tuple thread)

    cdef staying_wins(self, Selection selection, terminals, goal, enclosing)

    @cython.locals(order=Order, runner=Runner, outer=tuple, inner=tuple)
    cdef tuple _runners(self, Selection selection, terminals, Selection below, goal)

    cdef tuple _beat_all(self, dict rivals, dict suspects, terminals)

    @cython.locals(closure=Closure, symbol=list, follow=list, last=set)
    cpdef tuple _edge(self, rule)

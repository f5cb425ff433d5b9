cimport cython

from trail.tables.parser.expansion.history cimport Order
from trail.tables.parser.expansion.routes cimport Selection, Ways

cdef object CLOSE, EMPTY, ENTER, EXIT, RETURN, _JUST_EXIT
cdef Py_ssize_t _MOST_WAYS


cpdef either(one, other)

cdef tuple _entering(tuple way, entry)


@cython.final
cdef class Closure:
    cdef object _corners, _all_terminals
    cdef list _symbol, _follow, _rule, _reach
    cdef set _nullable
    cdef Order _order
    cdef dict _ways, _above, _steps, _parents

    @cython.locals(ways=Ways)
    cpdef Ways ways(self, goal, label)

    @cython.locals(steps=Ways)
    cpdef Ways steps(self, label)

    cpdef tuple parents(self, goal, symbol)

    cpdef goal_at(self, tuple thread, Py_ssize_t level)

    @cython.locals(level=Py_ssize_t)
    cpdef list goals(self, tuple thread)

    @cython.locals(level=Py_ssize_t, ways=Ways)
    cpdef expected(self, tuple thread, follow_set)

    @cython.locals(thread=tuple, level=Py_ssize_t, ways=Ways, ending=set)
    cpdef inside(self, Selection selection)

    @cython.locals(events=tuple, parents=tuple)
    cpdef tuple settle(self, tuple thread)

    @cython.locals(gaps=dict, passed=list, ways_in=dict, onward=list, empties=tuple)
    cdef Ways _steps_from(self, label)

    @cython.locals(steps=Ways, above=Ways, ways=Ways, closing=tuple)
    cdef Ways _ways_from(self, goal, origin)

    @cython.locals(steps=Ways, above=Ways, closed=dict, onward=list, events=tuple, is_tied=bint)
    cdef Ways _ways_above(self, goal, origin, Py_ssize_t skipped)

    @cython.locals(rule_of=list, closed=dict, pending=list, out=tuple, way=tuple, best=tuple,
                   changed=bint, crowded=bint)
    cdef dict _closings(self, goal, origin)

    @cython.locals(order=Order)
    cdef tuple _first(self, origin, tuple known, tuple new)

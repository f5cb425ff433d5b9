cimport cython

from trail.tables.parser.expansion.closure cimport Closure
from trail.tables.parser.expansion.history cimport Order, stacked
from trail.tables.parser.expansion.routes cimport Ways

cdef Py_ssize_t _EARNED, _MOST_GROWTH, _MOST_IN_ALL, _MOST_RUNNERS, _MOST_WASTE, _MOST_WORK


@cython.final
cdef class Runner:
    cdef readonly tuple stack, rank, history
    cdef readonly bint suspect

    cpdef Runner having(self, tuple history)


cdef Py_ssize_t _depth(tuple state) except -1


@cython.final
cdef class Dominance:
    cdef object _labels, _all_terminals, _next, _covers
    cdef list _symbol, _reach
    cdef Closure _closure
    cdef Order _order
    cdef Py_ssize_t _work, _waste, _total
    cdef bint _spared
    cdef dict _proved

    @cython.locals(mine=tuple, theirs=tuple, shared=Py_ssize_t)
    cpdef beats(self, Runner rival, Runner suspect, terminals)

    cdef _prove(self, tuple start)

    cdef earn(self)

    cdef bint has_room(self) except -1

    cdef bint _succeeds(self, tuple start, bint sparing) except -1

    @cython.locals(seen=set, pending=list, state=tuple, deepest=Py_ssize_t)
    cdef _search(self, tuple start, bint sparing)

    @cython.locals(best=dict, onward=Runner, other=Runner, leaving=Runner, each=Runner)
    cdef tuple _callers(self, tuple state)

    @cython.locals(each=Runner, rivals=list)
    cdef list _after_children(self, list callers, terminals, bint sparing)

    @cython.locals(rival=Runner, suspect=Runner, suspects=dict, rules=list)
    cdef dict _children(self, list callers, list rivals, terminals)

    cdef bint _can_take(self, list rivals, startable, child) except -1

    @cython.locals(rival=Runner, runner=Runner, whole=list, opening=list)
    cdef list _after_child(self, child, list runners, list rivals, bint sparing)

    cdef _called(self, Runner caller)

    cdef Runner _entered(self, Runner caller, entry)

    @cython.locals(each=Runner, ranks=list, histories=list, index=Py_ssize_t)
    cdef tuple _state(self, list runners)

    @cython.locals(stack=tuple, before=tuple, found=list, depth=Py_ssize_t, ways=Ways)
    cdef list advance(self, Runner runner, terminals)

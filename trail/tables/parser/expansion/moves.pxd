cimport cython

from trail.support.bits cimport bits
from trail.tables.parser.expansion.closure cimport Closure, either
from trail.tables.parser.expansion.framing cimport Framing
from trail.tables.parser.expansion.history cimport Order, stacked
from trail.tables.parser.expansion.pruning cimport Pruning
from trail.tables.parser.expansion.routes cimport (
    Call, Frame, Move, Route, Selection, Ways, new_route, repeats, tie_among,
)

cdef object CALL, CALLED_BY, CLOSE, EMPTY, EXIT, RETURN, TOKEN, _THREAD_AND_RANK


@cython.final
cdef class Expansion:
    cdef object _corners, _labels
    cdef list _symbol
    cdef public Py_ssize_t room
    cdef readonly Order order
    cdef readonly Closure closure
    cdef readonly Pruning pruning
    cdef Framing _framing
    cdef dict _selections, _calls, _frames

    cdef Selection alone(self, tuple thread)

    @cython.locals(route=Route, order=list)
    cdef Selection select(self, list routes)

    @cython.locals(known=Selection)
    cdef Selection selection(self, tuple key)

    @cython.locals(order=Order, move=Move, callers=list, making=list, calls=list, route=Route,
                   each=Route, caller=Route, call=Call, of_rules=bint, goes_on=bint,
                   frame=Frame, count=Py_ssize_t, index=Py_ssize_t)
    cdef Move move(self, Selection selection, tuple terminals, tuple ending)

    @cython.locals(call=Call, key=tuple, frame=Frame)
    cdef Frame _frame(self, list calls)

    @cython.locals(move=Move, thread=tuple, ways=Ways, level=Py_ssize_t)
    cdef Move _reach(self, Selection selection, terminals, tuple ending)

    cdef tuple _past(self, Route route, Selection before)

    @cython.locals(merged=list, route=Route, known=Route, at=Py_ssize_t)
    cdef list _merge(self, list routes, Selection before)

    cdef tuple _first(self, Route one, Route other, Selection before)

    @cython.locals(each=Route, route=Route)
    cdef list _finish(self, list routes)

    @cython.locals(route=Route, histories=list, index=Py_ssize_t)
    cdef list _compress(self, list routes)

    @cython.locals(history=tuple)
    cdef Route _embed(self, Route caller, Route callee)

    @cython.locals(call=Call)
    cdef Call _call(self, goal, terminal)

    @cython.locals(routes=list, goes_on=bint)
    cdef Call _new_call(self, goal, terminal)

    @cython.locals(order=Order)
    cdef list embedding(self, Selection selection)

    @cython.locals(routes=list, caller=tuple, callee=Route, inside=tuple)
    cdef list join(self, Selection callers, list callees, bint shared)

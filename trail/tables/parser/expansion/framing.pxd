cimport cython

from trail.tables.parser.expansion.closure cimport Closure
from trail.tables.parser.expansion.history cimport Order
from trail.tables.parser.expansion.routes cimport Move, Route, Ways, new_route


@cython.final
cdef class Framing:
    cdef list _symbol, _annotation
    cdef Closure _closure
    cdef Order _order

    @cython.locals(route=Route, r=Route, caller=Route, callee=Route, move=Move, pairs=dict,
                   callers=dict, callees=dict, symbol=list)
    cdef Move unembed(self, list routes)

    @cython.locals(first=Route, ways=Ways, thread=tuple, shared=Py_ssize_t, inner=Py_ssize_t,
                   outer=Py_ssize_t, symbol=list, annotation=list)
    cdef list without_tail_calls(self, list routes)


@cython.locals(route=Route)
cdef Py_ssize_t _shortest(list routes) except -1

cdef tuple _above(Route route, weighed)

cdef bint _share(Route one, Route other, Py_ssize_t levels) except -1

cdef Route _cut(Route route, Py_ssize_t outer, Py_ssize_t inner, tuple closing)

cimport cython

from trail.runtime.earley.chart cimport Chart
from trail.runtime.earley.ranking cimport Ranking

cdef int LABEL, NOTHING, PAST, SEED, SET, START


@cython.final
cdef class Chooser:
    cdef Chart _chart
    cdef Ranking _ranking
    cdef object _corners, _labels
    cdef dict _around

    cdef list _links(self, int item)

    cdef int _end(self, int item) except -1

    cdef int _label(self, int item) except -1

    @cython.locals(finished=bint)
    cdef list _choose(self, int top)

    @cython.locals(onward=dict, path=list)
    cdef list _path(self, int top, list lasts, bint finished, set barred)

    @cython.locals(onward=dict, pending=list)
    cdef dict _onward(self, list lasts, set barred, int end)

    @cython.locals(layers=list, layer=list, frontier=set, child=tuple, latest="long long",
                   lateness="long long")
    cdef list _latest(self, dict onward, top, bint finished)

    @cython.locals(item=int, previous=int, first=bint, empties="long long")
    cdef long long _lateness(self, tuple child) except? 0

    @cython.locals(index=Py_ssize_t, path=list, layer=list, options=list, child=tuple)
    cdef list _earliest(self, list layers)

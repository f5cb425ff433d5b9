cimport cython

from trail.runtime.chart cimport Chart
from trail.runtime.ranking cimport Ranking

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

    cdef tuple _lateness(self, tuple child)

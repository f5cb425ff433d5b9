cimport cython

from trail.runtime.earley.chart cimport Chart
from trail.runtime.earley.ranking cimport Ranking

cdef int EXIT, FIRST, LABEL, NOTHING, PAST, SEED, START
cdef int _HEAD, _TAIL, _STOPS, _LENGTH, _TARGET, _CHILD, _BEFORE, _PREVIOUS, _WAY_SIZE


@cython.final
cdef class WrittenChooser:
    cdef Chart _chart
    cdef Ranking _ranking
    cdef object _order, _between, _opening, _endings, _cyclic
    cdef int[::1] _ways
    cdef dict _best, _around
    cdef list _choices, _missing
    cdef int _least

    @cython.locals(found=list, ways="int[::1]", way=int, target=int, before=int)
    cpdef list children(self, int top)

    @cython.locals(best=dict, missing=list, pending=list)
    cdef int _find(self, wanted) except -1

    cdef int _known(self, item, around) except -1

    @cython.locals(rule=object)
    cdef _inside(self, int node, around)

    @cython.locals(label=int, previous=int, child=int, node=int, head=int, tail=int)
    cdef _search(self, int item, around)

    @cython.locals(label=int, before=int)
    cdef _extend(self, list items, around, int target, int child, int node)

    @cython.locals(ways="int[::1]", way=Py_ssize_t, stops=bint, cell=int)
    cdef _offer(self, int head, tuple choices, int tail, int target, int child, int previous)

    @cython.locals(ways="int[::1]", chart=Chart, mine=list, theirs=list, first=Py_ssize_t,
                   second=Py_ssize_t)
    cdef bint _is_less(self, int one, int other) except -1

    @cython.locals(way=int, choices=tuple, index=Py_ssize_t)
    cdef _take_apart(self, list parts)

    cdef list _links(self, int item)

    cdef int _label(self, int item) except -1

    cdef bint _is_node(self, int item) except -1

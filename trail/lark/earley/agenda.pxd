cimport cython


@cython.final
cdef class Agenda:
    cdef object labelling, filler, ignored
    cdef int[::1] awaited, labels
    cdef long long count, position
    cdef int rule, first_rule
    cdef dict matches, ahead, waiting, ties, here, splits
    cdef list stack, scanning

    @cython.locals(predicted=set, empty=set, item=cython.longlong, origin=cython.longlong,
                   position=cython.longlong, symbol=int)
    cdef _close(self, list arrivals)

    @cython.locals(base=cython.longlong, firsts=list, dotted=int)
    cdef _predict(self, top, set predicted)

    @cython.locals(item=cython.longlong, splits=list)
    cdef _advance(self, long long waiter, split)

    @cython.locals(symbol=int)
    cdef _put(self, long long item)

    @cython.locals(matches=dict, item=cython.longlong)
    cdef _scan(self)

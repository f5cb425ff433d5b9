cimport cython


cpdef int repeats(tuple thread) except -1


@cython.final
cdef class Route:
    cdef readonly tuple thread, rank, events, history
    cdef readonly object source, tie

    cpdef Route having(self, tuple history)

    cpdef Route tied(self, tie)

    cpdef Route doing(self, tuple events)


@cython.locals(route=Route)
cpdef Route new_route(tuple thread, tuple rank, source, tuple events, tie, tuple history)


@cython.locals(route=Route)
cpdef tie_among(list routes)


@cython.final
cdef class Selection:
    cdef readonly tuple key, threads, ranks, histories, goals
    cdef readonly bint is_ranked
    cdef public object inside
    cdef public tuple ending


@cython.final
cdef class Frame:
    cdef readonly list routes
    cdef readonly Selection selection


@cython.final
cdef class Move:
    cdef public Frame frame
    cdef readonly list routes, callers, exits
    cdef public list both


@cython.final
cdef class Ways:
    cdef readonly object first
    cdef readonly tuple onward, out, closing, above

    @cython.locals(found=list, onward=tuple)
    cdef list toward(self, terminals)


@cython.final
cdef class Call:
    cdef list routes
    cdef bint of_rule, goes_on

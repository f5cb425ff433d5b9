cimport cython

from trail.tables.parser.expansion.routes cimport Selection

cdef int CLOSE, EMPTY, ENTER, RETURN
cdef object EXIT
cdef Py_ssize_t _MOST_REMEMBERED


cdef class Order:
    cdef readonly object corners, labels, widest
    cdef readonly dict weights
    cdef readonly bint is_weighted, needs_past
    cdef list rule, follow
    cdef dict _blanks, _afters, _renumberings

    cdef tuple blank_level(self, label, bint top)

    cdef tuple least_level(self, tuple level)

    cdef tuple entered(self, tuple child, entry)

    cdef tuple ended(self, tuple level, tuple child)

    cdef tuple passed(self, tuple level, target, bint empty)

    cdef tuple inside_token(self, tuple levels)

    cdef list renumbering(self, chains)

    cdef is_first(self, tuple one, tuple other, goals)

    cdef reason(self, tuple winner, tuple loser)

    cdef bint stands_alone(self, tuple level) except -1

    cdef list renumbered(self, tuple chains)

    cdef tuple history_in(self, Selection selection, Py_ssize_t index)

    @cython.locals(index=Py_ssize_t, last=Py_ssize_t, levels=list)
    cpdef tuple blank(self, tuple labels, bint past_token)

    cdef tuple any_past(self, label)

    cdef tuple lone(self, tuple history, tuple labels)

    @cython.locals(n=Py_ssize_t, levels=list, known=tuple)
    cdef tuple _forgotten(self, tuple history, tuple labels, Py_ssize_t depth)

    cpdef tuple opened(self, entry, tuple waiting)

    cpdef tuple after(self, tuple history, tuple events, call=*)

    @cython.locals(outer=list, top=tuple, waiting=tuple, what=int)
    cdef tuple _after(self, tuple history, tuple events, call)

    cpdef tuple calling(self, tuple history)

    cpdef tuple compare(self, tuple ranks, tuple one, tuple other, goals)

    @cython.locals(members=dict, found=list, indexes=list, known=list, chains=list,
                   place=Py_ssize_t)
    cpdef list compressed(self, list histories, list labels, list groups)

    @cython.locals(levels=tuple, waiting=tuple, depth=Py_ssize_t, done=Py_ssize_t, what=int,
                   rest=tuple)
    cdef tuple _completed(self, tuple history, tuple chain, tuple labels)


cdef tuple _history_of(list levels)

cdef _remember(dict memo, key, value)

cpdef tuple stacked(tuple caller, tuple callee)

cimport cython

from trail.tables.parser.predictions cimport Prediction, EarleyTables

cdef int LABEL, ORIGIN, SET, NEXT, LINK, ITEM_SIZE, PREVIOUS, CHILD, MORE, LINK_SIZE, START
cdef int SEED, NOTHING, PAST, WAITING, OTHERS, POSITION, PREDICTION, RETURNING, LEO, FORKED, GOAL
cdef int CALLER, BELOW, SET_SIZE, RULE, SIBLING, WAITER_LABEL, WAITER_ORIGIN, WAITER_PREVIOUS
cdef int AWAITED, PENDING, UP, TOP, LEO_SIZE, _FIRST_OFFSET, _REREADING
cdef long long _ENDLESS


@cython.final
cdef class Chart:
    cdef EarleyTables tables
    cdef readonly int label_count, top, current, pending
    cdef readonly int[::1] cells, symbol, rule
    cdef int[::1] final, follow_starts, follows, entry_starts, entries, nullable, right_recursive
    cdef int[::1] awaits, slots, stamps
    cdef list sees, calls
    cdef readonly list predictions
    cdef public bint revisiting, prunes, may_prune
    cdef public long long work, next_check, most_work, allowance
    cdef long long capacity, most_cells
    cdef int reached, stamp, filled, slot_mask, waiter_label, waiter_origin, waiter_previous

    @cython.locals(offset=Py_ssize_t)
    cdef int _allocate(self, int count) except -1

    cpdef release(self, int top, int sets)

    @cython.locals(made=int, cell=int)
    cpdef int new_set(self, int position, int goal) except -1

    cpdef Prediction prediction(self, int earley_set)

    cpdef open(self, int earley_set)

    @cython.locals(chain=int, item=int, slot=int)
    cdef _rehash(self)

    @cython.locals(slot=Py_ssize_t, item=int)
    cdef int _slot(self, Py_ssize_t label, Py_ssize_t origin) except -1

    @cython.locals(slot=int, item=int, waits=bint, chain=int)
    cpdef add(self, int label, int origin, int previous, int child)

    @cython.locals(item=int)
    cdef int _item(self, int label, int origin, int earley_set, int previous, int child) except -1

    @cython.locals(link=int)
    cdef _link(self, int item, int previous, int child)

    @cython.locals(item=int, label=int, index=int, predicted=bytes)
    cpdef advance(self, int earley_set, int symbol, int child)

    cdef int _waiting(self, int earley_set, int rule) except -1

    @cython.locals(level=int)
    cpdef return_to_caller(self, int node)

    @cython.locals(item=int, label=int, origin=int, index=int)
    cpdef close(self)

    @cython.locals(item=int)
    cpdef int take_pending(self) except -1

    cpdef reach(self, int position)

    @cython.locals(item=int, origin=int)
    cpdef complete_again(self, int one, int other)

    @cython.locals(leo=int, top=int)
    cdef _complete(self, int node, int rule, int origin)

    @cython.locals(chain=list, above=int, leo=int)
    cdef int _leo(self, int earley_set, int rule) except -1

    @cython.locals(count=int, item=int, label=int, index=int, predicted=bytes, below=int)
    cdef bint _sole_waiter(self, int earley_set, int rule) except -1

    cdef int _waiter(self, int label, int origin, int previous) except -1

    @cython.locals(found=list, skipped=bint, link=int)
    cpdef list links(self, int item)

    @cython.locals(home=int, nodes=dict, direct=list, previous=int, node=int, leo=int, label=int,
                   origin=int, item=int)
    cdef list _unfold(self, int top, list links)

    @cython.locals(spine=list, visited=list, origin=int, rule=int, count=int, waiting=int,
                   call=int, home=int, label=int, index=int, called=Prediction, twins=list,
                   is_alike=bint)
    cpdef list spine(self, int item, bint insist)

    cdef bint _twins(self, int item, int other, int called) except -1

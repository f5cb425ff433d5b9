cimport cython

from trail.runtime.trace.recording cimport Trace
from trail.support.ints cimport zeros
from trail.tree.store cimport Store, Vocabulary, store_of_block

cdef Py_ssize_t ATOM, BACK, COLLAPSE, DONE, HIDE, LEAD, LEAF, NODE, RESTORE, SAVE, SINK, TAG
cdef Py_ssize_t UNWIND, WEIGH, PLACEHOLDER, PROGRAMS
cdef size_t _BETWEEN_PAUSES, _SLAB, _SPARE_ROWS, _SPARE_SHARE


@cython.locals(cells="int[::1]", rows=size_t, size=size_t, root=size_t)
cpdef Store build(Trace trace, Vocabulary vocabulary, bint has_fields, int root_kind,
                  bint always_wrap)


cdef _pull_inside(int[::1] block, size_t rows, size_t node, size_t stop, int start)


@cython.locals(floor=Py_ssize_t, index=Py_ssize_t, cursor=int, end=int, opener=int, _=Py_ssize_t)
cdef _sink(int[::1] cells, int[::1] opened, Py_ssize_t top, Py_ssize_t size, int levels)


@cython.locals(cells="int[::1]", steps="int[::1]", opened="int[::1]", saved="int[::1]",
               count=size_t, height=size_t,
               starts=size_t, ends=size_t, sizes=size_t, tags=size_t, cursor=size_t, top=size_t,
               thread=size_t, at=size_t, opener=size_t, mark=size_t, child=size_t,
               next_pause=size_t, has_fields=bint, start=int, end=int, first=int, last=int,
               operation=Py_ssize_t, finished=Py_ssize_t, kind=int, tag=int, own=int)
cdef Py_ssize_t _fill(Trace trace, int[::1] block, size_t rows, int root_kind,
                      bint always_wrap) except -1


cdef Py_ssize_t _less_one(Py_ssize_t index) except -1


cdef int _both_tags(Trace trace, int one, int other) except -1

cimport cython

from trail.runtime.trace.loop cimport Trace

cdef int ATOM, BACK, COLLAPSE, DONE, HIDE, LEAD, LEAF, NODE, RESTORE, SAVE, TAG, UNWIND, PROGRAMS
cdef int SINK


cdef _pull_inside(int[::1] starts, int[::1] ends, Py_ssize_t node, Py_ssize_t stop, int start)


@cython.locals(floor=Py_ssize_t, index=Py_ssize_t, cursor=int, end=int, opener=int, _=Py_ssize_t)
cdef _sink(int[::1] cells, int[::1] opened, Py_ssize_t top, Py_ssize_t size, int levels)


@cython.locals(cells="int[::1]", steps="int[::1]", opened="int[::1]", saved=list,
               count=Py_ssize_t, cursor=Py_ssize_t, room=Py_ssize_t, top=Py_ssize_t,
               thread=Py_ssize_t, at=Py_ssize_t, opener=Py_ssize_t, mark=Py_ssize_t,
               child=Py_ssize_t, next_pause=Py_ssize_t, has_fields=bint, start=int, end=int,
               first=int, last=int, operation=int, kind=int, tag=int)
cdef tuple _fill(Trace trace, int[::1] kinds, int[::1] starts, int[::1] ends, int[::1] sizes,
                 int[::1] tags)

cimport cython

from trail.support.ints cimport clear

cdef int COLUMN, START, STOP, NEXT, RESUME, LEVEL, CLOSING, WIDTH, NARROW_WIDTH, OUTER, RECORD
cdef int BASE, HANGING


@cython.final
cdef class TokenQueue:
    cdef public int[::1] cells
    cdef readonly Py_ssize_t capacity, top

    cpdef empty(self)

    cpdef reserve(self, Py_ssize_t records)

    @cython.locals(record=size_t)
    cpdef int add(self, size_t previous, int column, int start, int stop, int level) except -1

    cpdef int base(self, int last) except? -1


@cython.final
cdef class Offside:
    cdef TokenQueue queue
    cdef public str text
    cdef bint partial
    cdef readonly bint lenient
    cdef int tab_size, newline, indent, dedent, end_marker

    @cython.locals(queue=TokenQueue, newline=int, last=int)
    cpdef int line(self, int start, int stop, int begin, int first, int level) except -1

    @cython.locals(queue=TokenQueue, text=str, width=int, narrow=int, stop=int, inner=int, outer=int, char=Py_UCS4)
    cdef int _indentation(self, int last, int begin, int first, int level) except -1

    cdef int _dedents(self, int last, int position, int level, int outer) except -1

    @cython.locals(queue=TokenQueue, size=int, last=int, record=int)
    cdef int _ending(self, int newline, int level) except -1

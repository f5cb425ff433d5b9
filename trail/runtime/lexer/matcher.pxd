cimport cython

from trail.support.arena cimport Arena

cdef int ENDED, LONG_MISS, STOP, UNCACHED


@cython.final
cdef class Matcher:
    cdef readonly object tables, filename
    cdef public object functions
    cdef object lexicon, dfa, alphabet
    cdef const unsigned char[::1] translation
    cdef unsigned char[::1] short_codes
    cdef Py_ssize_t longest_short
    cdef Arena arena
    cdef readonly str text
    cdef readonly const unsigned char[::1] codes
    cdef readonly int misses_until, unfinished
    cdef set hopeless
    cdef readonly tuple first_miss

    @cython.locals(index=Py_ssize_t, char=Py_UCS4)
    cpdef read(self, str text, filename)

    @cython.locals(ends=dict, found=list, hopeful=list, positions=list)
    cpdef tuple find(self, tried, int start)

    @cython.locals(cells="int[::1]", codes="const unsigned char[::1]", endings=list, found=list,
                   start=int, ending=int, low=int, high=int, high_row=int, last_row=int,
                   onward=int)
    cdef list _run(self, int row, int position)

    @cython.locals(row=int, position=int, end=int, code=int)
    cdef list _match_pattern(self, terminal, int start)

    cdef _note_reach(self, int start, int stop)

    @cython.locals(code=int)
    cdef _remember(self, int row, int position, int stop)

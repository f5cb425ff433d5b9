cimport cython

from trail.support.arena cimport Arena
from trail.runtime.lexer.matcher cimport Matcher
from trail.runtime.lexer.token_queue cimport TokenQueue
from trail.tables.lexer.classic_dfa cimport ClassicDfa

cdef int AT_END, CRAWL, IGNORED, MADE, MORE, NO_SWITCH, POP_MODE, PUSH_MODE, SWITCHES
cdef int FIRST_COLUMN
cdef Py_ssize_t COLUMN, HALT, NEXT, PLAIN, RECORD, RESUME, SKIPPED, START, STOP
cdef int _LONG_MISS, _BETWEEN_PAUSES, _MOST_EMPTY, _TOKEN_SPACING


@cython.final
cdef class Tokenizer:
    cdef Matcher matcher
    cdef object tables, judge
    cdef ClassicDfa dfa
    cdef Arena arena
    cdef TokenQueue queue
    cdef list outer_modes
    cdef readonly int last, start, stop
    cdef public list ignored
    cdef set hopeless
    cdef int first_mode, mode, outcome, misses_until

    cpdef int begin(self, judge) except -1

    cpdef empty(self)

    @cython.locals(queue=TokenQueue, arena=Arena, size=Py_ssize_t, start=Py_ssize_t,
                   position=Py_ssize_t, begin=Py_ssize_t, reach=Py_ssize_t, next_pause=Py_ssize_t,
                   outcome=Py_ssize_t, empty=int, hidden=bint, plain=bint)
    cpdef run(self)

    @cython.locals(queue=TokenQueue, cells="int[::1]", codes="const unsigned char[::1]",
                   begin=size_t, stop=size_t, mode=size_t, row=size_t, outcome=size_t,
                   cell=Py_ssize_t, column=Py_ssize_t, records="int[::1]", last=size_t, top=size_t,
                   room=size_t)
    cdef Py_ssize_t _skim(self, size_t position, size_t limit) except -1

    cpdef int one(self, int mode, int position) except -1

    @cython.locals(cells="int[::1]", at=int)
    cdef int _switch(self, int outcome) except -1

    @cython.locals(row=int, cell=int, steps=list)
    cdef _match(self, int position)

    cdef int _move(self, Py_ssize_t row, int position) except 0

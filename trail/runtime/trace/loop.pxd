cimport cython

from trail.support.arena cimport Arena
from trail.runtime.lexer.scanner cimport Lexeme, Scanner
from trail.runtime.lexer.token_queue cimport TokenQueue

cdef int ACCEPT, FORK, JOIN, JOIN_MASK, MEET, NARROW, POP, PUSH, REDUCE, REFUSE
cdef int CONTESTED, FORMS, FRAME, JOINS, LEXER_AFTER_GAP, NESTING, NODES, SOURCE, TARGET
cdef int BREAK, FIRST_COLUMN, SKIP, SLOW
cdef int COLUMN, INNER, NEXT, PREVIOUS, RESUME, START, STOP, TAKEN_AT


@cython.final
cdef class Segment:
    cdef public Py_ssize_t before, after, height, nodes
    cdef public int state, end, depth, last, tokens, stop, cause
    cdef tuple frames


@cython.final
cdef class Trace:
    cdef readonly Scanner scanner
    cdef readonly TokenQueue queue
    cdef readonly Arena arena
    cdef readonly object steps
    cdef readonly int[::1] cells, stack
    cdef readonly list segments, guesses
    cdef Py_ssize_t capacity
    cdef public Py_ssize_t count, height, nodes
    cdef public int state, end, depth, last, fork, wary_until

    cpdef int position(self) except -1

    @cython.locals(scanner=Scanner, queue=TokenQueue, cells="int[::1]", trace="int[::1]",
                   stack="int[::1]", codes="const unsigned char[::1]", overflow=Py_ssize_t,
                   misses_until=Py_ssize_t, count=Py_ssize_t, height=Py_ssize_t, limit=Py_ssize_t,
                   state=Py_ssize_t, step=Py_ssize_t, meet=Py_ssize_t, row=Py_ssize_t,
                   lex_action=Py_ssize_t, column=Py_ssize_t, nodes=Py_ssize_t, queued=Py_ssize_t,
                   end=int, depth=int, action=int, plain=bint)
    cpdef int run(self, Py_ssize_t wanted, int start, Py_ssize_t position, int injected) except -1

    cdef Py_ssize_t _make_room(self, Py_ssize_t count) except -1

    cpdef write(self, int step)

    cpdef write_token(self, int step, Lexeme lexeme)

    cpdef push(self, int frame)

    cpdef end_segment(self, Segment segment, list states, int depth, int last)

    @cython.locals(segment=Segment)
    cpdef bint after_segment(self, Py_ssize_t count) except -1

    cpdef undo_to(self, Py_ssize_t count)

    @cython.locals(cells="int[::1]", step=int, untouched=Py_ssize_t, segment=Segment)
    cpdef Py_ssize_t undo(self) except -1

    @cython.locals(cells="int[::1]", count=Py_ssize_t)
    cpdef Py_ssize_t lexing_count(self) except -1

    @cython.locals(count=Py_ssize_t)
    cpdef int lexing_state(self) except -1

    @cython.locals(state=int, height=Py_ssize_t, step=int, action=int)
    cpdef int peek(self, int column) except -1

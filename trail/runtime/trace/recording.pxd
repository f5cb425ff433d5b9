cimport cython

from trail.support.arena cimport Arena
from trail.runtime.lexer.scanner cimport Lexeme, Scanner
from trail.runtime.lexer.token_queue cimport TokenQueue

cdef int FRAME, JOIN, MEET, NARROW, NESTING, NODES, POP, PUSH, SOURCE, TARGET
cdef int PREVIOUS, RESUME, TAKEN_AT, _BETWEEN_PAUSES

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
    cdef readonly int[::1] cells, stack, opened, saved, slab
    cdef readonly list segments, guesses
    cdef Py_ssize_t capacity
    cdef public Py_ssize_t count, height, nodes
    cdef public int state, end, depth, last, fork
    cdef readonly int wary_until
    cdef readonly long long weight
    cdef readonly bint weighs_guesses
    cdef public bint may_guess

    @cython.locals(size=Py_ssize_t)
    cpdef begin(self, int state, int last)

    cpdef be_wary_until(self, int position)

    cpdef int position(self) except -1

    cdef Py_ssize_t make_room(self, Py_ssize_t count) except -1

    cdef Py_ssize_t room_until(self, Py_ssize_t count) except -1

    cpdef write(self, int step)

    cpdef write_token(self, int step, Lexeme lexeme)

    cdef int[::1] taller(self, Py_ssize_t height)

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

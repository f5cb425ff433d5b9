cimport cython

from trail.runtime.lexer.scanner cimport Scanner
from trail.runtime.lexer.token_queue cimport TokenQueue
from trail.runtime.trace.recording cimport Trace

cdef Py_ssize_t ACCEPT, FORK, JOIN, JOIN_MASK, MEET, NARROW, POP, PUSH, REDUCE, REFUSE
cdef Py_ssize_t CONTESTED, FORMS, FRAME, JOINS, LEXER_AFTER_GAP, NESTING, NODES, SOURCE, TARGET
cdef Py_ssize_t BREAK, FIRST_COLUMN, SKIP, SLOW
cdef Py_ssize_t COLUMN, INNER, NEXT, PREVIOUS, RESUME, START, STOP, TAKEN_AT


@cython.locals(scanner=Scanner, queue=TokenQueue, cells="int[::1]", written="int[::1]",
               stack="int[::1]", codes="const unsigned char[::1]", overflow=Py_ssize_t,
               misses_until=size_t, count=size_t, height=size_t, limit=size_t, state=size_t,
               step=size_t, meet=size_t, row=size_t, queued=size_t, lex_action=Py_ssize_t,
               column=Py_ssize_t, nodes=Py_ssize_t, end=int, depth=int, action=int, plain=bint)
cpdef int run(Trace trace, Py_ssize_t wanted, int start, size_t position,
              size_t injected) except -1

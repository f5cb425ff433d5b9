cimport cython

from trail.runtime.earley.chart cimport Chart
from trail.runtime.earley.recognizer cimport Earley
from trail.runtime.lexer.scanner cimport Lexeme
from trail.runtime.trace.recording cimport Trace

cdef int BARE, CALL, CLOSE, EMPTY, ENTER, RETURN, TOKEN, WRAP, END, _KINDS_OF_EVENT
cdef int CHILD, GOAL, LABEL, LINK, MORE, NOTHING, ORIGIN, PAST, PREVIOUS, SEED, START


@cython.locals(replayed=dict)
cpdef event_step(steps, int what, int which)


@cython.final
cdef class Deriver:
    cdef Earley earley
    cdef Chart chart
    cdef object chooser
    cdef object steps
    cdef dict prefix, replayed
    cdef bint any_cycles
    cdef list reading, pending

    @cython.locals(index=Py_ssize_t)
    cpdef list derive(self, list spine)

    @cython.locals(step=object)
    cdef _push(self, int what, int which)

    @cython.locals(chart=Chart, finished=bint, item=int, previous=int, children=list)
    cdef _push_children(self, int top)

    @cython.locals(chart=Chart)
    cdef bint _plain(self, int item) except -1

    @cython.locals(chart=Chart)
    cdef _push_child(self, int label, int previous, int child)


cpdef push_lexeme(list backwards, steps, int label, Lexeme lexeme)


@cython.locals(tokens=int, index=Py_ssize_t, outer=list, lexeme=Lexeme)
cpdef int write(Trace trace, list reading) except -1

cimport cython

from trail.runtime.earley.chart cimport Chart
from trail.runtime.earley.derivation cimport Deriver, event_step, write
from trail.runtime.earley.recognizer cimport Earley, Site, new_site
from trail.runtime.trace.guesses cimport Guesses
from trail.runtime.trace.recording cimport Segment, Trace

cdef int BELOW, CALLER, LABEL, ORIGIN, SEED, START, SHARED, ALONE, BLOCKED, CROWDED


@cython.final
cdef class Level:
    cdef int height, state, saved
    cdef tuple outer


@cython.final
cdef class Fallback:
    cdef Guesses guesses
    cdef Trace trace
    cdef Chart chart
    cdef Earley earley
    cdef object run, steps, handover, corners
    cdef dict levels
    cdef int blocked_at

    @cython.locals(trace=Trace, earley=Earley)
    cpdef Earley take_over(self, conflict, overtaken)

    @cython.locals(trace=Trace, lowest=Py_ssize_t)
    cdef _rewind(self, Py_ssize_t height, Py_ssize_t most)

    @cython.locals(trace=Trace, earley=Earley, thread=tuple)
    cdef Earley _start(self)

    cdef int _add_level(self, int height, int state, tuple thread) except -1

    @cython.locals(level=Level, thread=tuple)
    cpdef bint _load_caller(self, int virtual) except -1

    @cython.locals(trace=Trace, base=Level, level=Level, site=Site, spine=list, segment=Segment,
                   index=Py_ssize_t)
    cpdef hand_back(self, Earley earley, int cause)

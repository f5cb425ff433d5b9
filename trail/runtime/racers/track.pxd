cimport cython

from trail.runtime.lexer.scanner cimport new_lexeme
from trail.runtime.trace.recording cimport Segment, Trace

cdef int NEXT, START, STOP


@cython.locals(records="int[::1]", record=int, step=int, segment=Segment)
cpdef write_log(racer, Trace trace, int first_state, int cause)

cimport cython

from trail.runtime.earley.chart cimport Chart
from trail.runtime.earley.recognizer cimport Earley
from trail.runtime.earley.fallback cimport Fallback
from trail.runtime.trace.guesses cimport Guesses
from trail.runtime.lexer.scanner cimport Lexeme, Scanner
from trail.runtime.trace.loop cimport Trace

cdef int END, ACCEPT, FORK, REFUSE, FIRST_COLUMN, NOTHING, _FAILED


@cython.final
cdef class Session:
    cdef readonly Scanner scanner
    cdef readonly Trace trace
    cdef readonly Earley earley
    cdef public object meter
    cdef readonly object peg, tables, rule
    cdef readonly dict changed
    cdef object states
    cdef Chart chart
    cdef Guesses guesses
    cdef Fallback fallback

    @cython.locals(trace=Trace, action=int)
    cdef bint _alternate(self) except -1

    @cython.locals(trace=Trace, earley=Earley)
    cdef int _generalise(self) except -2

    @cython.locals(trace=Trace, scanner=Scanner, lexemes=list, lexeme=Lexeme, first=Lexeme,
                   position=int, terminals=list)
    cdef int _detour(self) except -2

    cdef bint _alike(self, Lexeme lexeme, Lexeme first, int position) except -1

    @cython.locals(trace=Trace, scanner=Scanner, lexeme=Lexeme, longest=int, state=int)
    cdef list _probe(self, list lexemes)

    cdef Chart _own_chart(self)

    cdef Earley _fall_back(self, conflict)

cimport cython

from trail.runtime.earley.chart cimport Chart
from trail.runtime.earley.recognizer cimport Earley
from trail.runtime.lexer.scanner cimport Lexeme

cdef int END, LABEL, NOTHING, PAST, POSITION, SEED, SET, START


@cython.final
cdef class Score:
    cdef object cost
    cdef long long digest
    cdef int tokens
    cdef tuple link


@cython.final
cdef class Ranking:
    cdef Earley earley
    cdef Chart chart
    cdef object corners
    cdef dict scores, best

    cpdef list links(self, item)

    @cython.locals(score=Score)
    cpdef int count(self, item) except -1

    @cython.locals(links=dict, order=list, pending=list, link=tuple)
    cdef _rank(self, root)

    @cython.locals(best=Score, known=Score, score=Score, link=tuple, tied=list, done=set,
                   changed=bint, early=bint, order_of_two=int)
    cdef bint _round(self, list order, dict links) except -1

    @cython.locals(rule=int)
    cdef _weight(self, int item)

    @cython.locals(left=Score, right=Score)
    cdef Score _score(self, tuple link, weight)

    @cython.locals(lexeme=Lexeme, digest=object)
    cdef _score_token(self, token)

    cdef int _compare(self, Score one, Score other) except -2

    @cython.locals(parts=list, tokens=list, score=Score)
    cdef tuple _differences(self, list one, list other)

    @cython.locals(score=Score, lexeme=Lexeme)
    cdef tuple _extent(self, list parts)

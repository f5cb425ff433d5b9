cimport cython

from trail.runtime.earley.chart cimport Chart
from trail.runtime.trace.guesses cimport Guesses
from trail.runtime.lexer.scanner cimport Lexeme, Scanner, new_lexeme

cdef int END, RETURNING, ORIGIN, PAST, PENDING, POSITION


@cython.final
cdef class Source:
    cdef public int set
    cdef public object allowed, also
    cdef public tuple cut


@cython.final
cdef class Site:
    cdef readonly int position, depth, last
    cdef list arrivals, sources, empties
    cdef readonly Source own, after_empties


@cython.locals(source=Source)
cdef Source new_source(int earley_set, allowed, tuple cut, also)


@cython.locals(site=Site)
cpdef Site new_site(int position, int depth, int last)


@cython.final
cdef class Earley:
    cdef readonly Scanner scanner
    cdef readonly Chart chart
    cdef bint sub_parse
    cdef Site first_site, site
    cdef readonly Site latest
    cdef list ahead
    cdef dict after, empty_tokens
    cdef readonly list tokens
    cdef readonly bint forked, took_empties
    cdef public Guesses guesses
    cdef public bint must_guess
    cdef readonly int accepted
    cdef public list spine
    cdef public long long hand_back_after, crowded_from
    cdef readonly dict follow_set
    cdef public object load_caller

    @cython.locals(site=Site, chart=Chart)
    cpdef seed(self, int label, int level, int previous, also)

    @cython.locals(site=Site, lexemes=list, outcome=int)
    cpdef int advance(self) except -1

    cdef bint _may_guess(self, Site site) except -1

    @cython.locals(chart=Chart, earley_set=int, terminal=int, token=int, spine=list)
    cdef int _arrive(self, Site site) except -1

    cdef Source _close(self, Site site)

    @cython.locals(chart=Chart, returning=int)
    cdef _expected(self, Source source)

    @cython.locals(source=Source, lexeme=Lexeme, lexemes=list, may_end=bint, known=list)
    cdef list _lex(self, Site site)

    cdef bint _stays(self, Lexeme lexeme, Site site) noexcept

    @cython.locals(chart=Chart, lexeme=Lexeme, source=Source, top=int)
    cdef bint _take_empties(self, Site site) except -1

    @cython.locals(chart=Chart, terminal=int)
    cdef _take_empty(self, Site site, Source source, Lexeme lexeme, Source target)

    @cython.locals(chart=Chart, node=int)
    cdef bint _load_callers(self, int earley_set, int terminal) except -1

    cdef int _token(self, Lexeme lexeme, Source source) except -1

    @cython.locals(lexeme=Lexeme, choice=bint)
    cdef bint _send(self, Site site, list lexemes) except -1

    @cython.locals(source=Source, arrivals=list, carried=bint)
    cdef bint _deliver(self, Site site, Lexeme lexeme) except -1

    @cython.locals(source=Source, known=Source, sources=list)
    cdef _carry(self, Site site, Lexeme gap, bint choice)

    @cython.locals(index=Py_ssize_t, site=Site)
    cdef Site _site_after(self, Lexeme lexeme)

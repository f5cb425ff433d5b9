cimport cython

from trail.runtime.earley.chart cimport Chart
from trail.runtime.earley.recognizer cimport Earley
from trail.runtime.earley.fallback cimport Fallback
from trail.runtime.trace.guesses cimport Guesses
from trail.runtime.lexer.scanner cimport Lexeme, Scanner
from trail.runtime.lexer.tokenizer cimport Tokenizer
from trail.runtime.trace.loop cimport run
from trail.runtime.trace.recording cimport Trace
from trail.runtime.trace.multitrace cimport build
from trail.tree.node cimport Node
from trail.tree.store cimport Store, Vocabulary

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
    cdef readonly Tokenizer tokenizer
    cdef readonly int root_kind
    cdef int first_state, first_token
    cdef object shortcuts
    cdef bint root_is_hidden, has_fields
    cdef public bint lexes_itself
    cdef Vocabulary vocabulary

    cpdef begin(self, int last)

    cpdef empty(self)

    cpdef parse_as_peg(self)

    @cython.locals(earley=Earley)
    cpdef bint parse(self, bint only_earley, bint write) except -1

    cpdef Node tree(self, Trace trace)

    @cython.locals(store=Store, index=Py_ssize_t)
    cpdef Store store(self, Trace trace, bint always_wrap)

    @cython.locals(last=int)
    cpdef int first_line(self) except -1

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

    cdef Earley _fall_back(self, conflict, overtaken)

cimport cython

from trail.runtime.lexer.scanner cimport Scanner
from trail.runtime.lexer.token_queue cimport TokenQueue
from trail.runtime.lexer.tokenizer cimport Tokenizer
from trail.runtime.session cimport Session

cdef int CLOSING, END, FIRST_COLUMN, _MOST_KEPT


@cython.final
cdef class Entrance:
    cdef readonly object table_cache, rule, options, cookie, only_earley
    cdef object _postlex
    cdef Py_ssize_t _longest, _tables_size
    cdef bint _calls_back, _is_peg, _end_repeats
    cdef int _end_token
    cdef list _idle

    cpdef str text(self, source, filename, encoding)

    @cython.locals(text=str, session=Session)
    cpdef Session session(self, source, filename, encoding=*, bint partial=*, tables=*)

    cpdef tree(self, Session session, bint goes_on)

    @cython.locals(session=Session)
    cdef Session _take_idle(self, tables)

    @cython.locals(scanner=Scanner, tokenizer=Tokenizer, first=int, last=int, unfinished=int)
    cdef int _queue_tokens(self, Session session, judge) except -1

    @cython.locals(queue=TokenQueue, size=int)
    cdef _queue_end(self, Scanner scanner, int last, int unfinished)

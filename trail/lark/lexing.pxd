cimport cython

from trail.tree.to_lark cimport Lines

cdef int _WIDE


@cython.final
cdef class Terminal:
    cdef readonly int number
    cdef readonly str name
    cdef str literal
    cdef readonly object plain
    cdef object module, flags, match
    cdef bint has_keywords
    cdef public bint ignored
    cdef public object callback

    cpdef Py_ssize_t end(self, str text, Py_ssize_t start) except -1


@cython.final
cdef class Context:
    cdef list terminals, members, by_opening, keywords
    cdef readonly object tried, expected

    cpdef list starting(self, int code)

    @cython.locals(keywords=dict, keyword=Terminal)
    cdef Terminal classified(self, Terminal terminal, str lexeme)


@cython.final
cdef class Lexer:
    cdef readonly object contexts
    cdef readonly str text
    cdef readonly Lines lines
    cdef public Py_ssize_t position
    cdef public object last_token
    cdef public bint skips_ignored

    @cython.locals(text=str, lexeme=str, start=Py_ssize_t, end=Py_ssize_t, terminal=Terminal,
                   kind=Terminal, skipped=bint)
    cpdef next_token(self, Context context, state)

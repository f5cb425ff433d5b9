cimport cython

from trail.lark.building cimport Builder
from trail.lark.earley.filling cimport Scanned
from trail.lark.lexing cimport Lexer, Terminal
from trail.runtime.earley.chart cimport Chart
from trail.tree.to_lark cimport Lines

cdef int CHILD, LABEL, LINK, MORE, NOTHING, ORIGIN, POSITION, PREVIOUS, SEED, SET, START
cdef int _EMPTY_RULE, _REDUCTION, _SORTS, _TOKEN
cdef object _WORST


@cython.final
cdef class Order:
    cdef Chart chart
    cdef Lexer lexer
    cdef list tokens, terminals, productions
    cdef dict by_rule, prefix, priorities, enclosing, empty_readings
    cdef int[::1] endings
    cdef object agenda, nullable, cyclic
    cdef bint weighted

    @cython.locals(pending=list, cyclic=bint, part=Py_ssize_t, number=Py_ssize_t, sort=int,
                   scanned=Scanned)
    cpdef build(self, root, Builder builder, list wanted)

    @cython.locals(scanned=Scanned, text=str, terminal=Terminal, start=int, end=int, lines=Lines)
    cpdef token(self, Py_ssize_t part)

    @cython.locals(chart=Chart, item=int, previous=int, child=int)
    cdef _push_first(self, int node, list pending)

    cdef Py_ssize_t _part(self, int item, Py_ssize_t child) except? 0

    cdef Py_ssize_t _empty(self, int label) except 0

    @cython.locals(best=int, item=int, number=int, best_number=int)
    cdef int _first_final(self, int node) except -1

    @cython.locals(links=list)
    cdef list _ways(self, int item)

    @cython.locals(chart=Chart, ranked=list, splits=list, previous=int, child=int, scanned=Scanned)
    cdef list _as_found(self, int item, list links)

    cdef int _position(self, int cell) except -1

    cdef _link_priority(self, int item, int previous, int child)

    cdef list _addends(self, int item, int previous, int child)

    @cython.locals(known=dict, pending=list, options=list, addends=list)
    cpdef _priority(self, top)

    @cython.locals(links=list)
    cdef list _options(self, Py_ssize_t current)

    @cython.locals(rule=int, scanned=Scanned)
    cdef _own_priority(self, Py_ssize_t current)

    cdef bint _is_cyclic(self, Py_ssize_t part) except -1

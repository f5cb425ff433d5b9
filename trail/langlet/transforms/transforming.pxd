cimport cython

from trail.langlet.transforms.fragments cimport Break, Fragment
from trail.langlet.positions cimport Piece
from trail.langlet.syntax.source cimport Source
from trail.tree.node cimport Node

cdef dict _ROLES
cdef tuple _NEEDS_BRACKETS, _STATEMENTS, _TUPLES
cdef object _SUITE, _COMMAS


@cython.final
cdef class Expansion:
    cdef readonly list prologues
    cdef Source _source
    cdef object _spelling, _scopes
    cdef dict _transforms, _applied, _tried, _replacers, _lines
    cdef set _spliced_nodes
    cdef list _targets, _stops

    cdef bint _is_statement(self, Node node) except -1

    @cython.locals(index=Py_ssize_t, position=Py_ssize_t, start=Py_ssize_t, end=Py_ssize_t, text=str)
    cdef Fragment _untouched(self, Node node)

    cdef tuple _anchor(self, Node node, position)


cdef Fragment _in_place_of(Node node, Fragment fragment, tuple span, bint is_statement)
cdef Fragment _whole(Fragment fragment, tuple span, bint is_tuple)

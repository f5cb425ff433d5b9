cimport cython

from trail.langlet.transforms.fragments cimport Break, Fragment
from trail.langlet.positions cimport Piece
from trail.langlet.syntax.source cimport Source
from trail.tree.node cimport Node


cpdef Fragment before(following, Fragment fragment, tuple span)

@cython.locals(text=str, first_break=Py_ssize_t, position=Py_ssize_t)
cdef _copy(Source source, Py_ssize_t start, Py_ssize_t end, str margin, bint movable, list items)

cdef bint _is_in(Node node, tuple kinds) except -1

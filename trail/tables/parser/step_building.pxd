cimport cython

from trail.support.arena cimport Arena
from trail.support.bits cimport bits, members
from trail.tables.parser.expansion.closure cimport Closure
from trail.tables.parser.expansion.moves cimport Expansion
from trail.tables.parser.expansion.routes cimport (
    Frame, Move, Route, Selection, new_route, tie_among,
)
from trail.tables.parser.numbering cimport Numbering
from trail.tables.parser.programs cimport Programs
from trail.tables.parser.states cimport Plan, State

cdef int ACCEPT, FORK, JOIN, MEET, NARROW, POP, PUSH, REFUSE, REPLAY, SHIFT
cdef int CONTESTED, FIRST_COLUMN, FRAME, JOIN_MASK, JOINS, SOURCE
cdef object DONE, SHARED, _ANY_OUTSIDE


@cython.final
cdef class Steps:
    cdef readonly object labels, lock, states, starts
    cdef readonly Expansion expansion
    cdef readonly dict conflicts, ties, replayed
    cdef object _token_dfa, _masks
    cdef Programs _programs
    cdef Arena _arena
    cdef Closure _closure
    cdef readonly Numbering numbering
    cdef dict _plans, _programs_written, _entrances, _leaving, _replays, _overflowing
    cdef int _overflow
    cdef readonly Py_ssize_t built

    @cython.locals(has_cell=bint, known=int, step=int, first=int)
    cpdef int step(self, int row, int column) except -1

    cdef bint _narrows(self, State state, int step) except -1

    @cython.locals(state=State, closure=Closure)
    cdef int _narrowing(self, int row, int column, int step) except -1

    @cython.locals(state=State)
    cdef int _best_terminal(self, int row, int column, int step) except -1

    @cython.locals(cells="int[::1]", head=int, step=int, row=int)
    cpdef int join(self, int meet, int below) except -1

    @cython.locals(state=State, plan=Plan, step=int, target=int, frame=int)
    cdef int _build(self, int row, column) except -1

    @cython.locals(selection=Selection, plan=Plan, route=Route)
    cdef tuple _plan_for(self, State state, column, mask)

    @cython.locals(plan=Plan)
    cdef Plan _plan(self, Selection before, column, tuple ending)

    @cython.locals(move=Move, plan=Plan, route=Route, routes=list, callers=list, terminals=tuple,
                   frame=Frame)
    cdef Plan _new_plan(self, Selection before, column, tuple ending)

    cdef Move _outward(self, State state, tuple ending)

    @cython.locals(route=Route, step=int)
    cdef int _leave(self, int row, int column, Move move) except -1

    @cython.locals(state=State, cells="int[::1]", first=int, terminal=int, index=Py_ssize_t)
    cdef int _leave_alike(self, row, int column, tuple ending) except -1

    @cython.locals(cells="int[::1]", state=State, plan=Plan, move=Move)
    cpdef list meeting(self, int meet)

    @cython.locals(state=State, callers=Selection, row=int, callees=list, routes=list, step=int)
    cdef int _build_join(self, int meet, int below) except -1

    cdef int _add(self, int action, int source, tuple written=*, int target=*, int frame=*,
                  int nesting=*) except -1

    @cython.locals(route=Route)
    cdef tuple _write(self, list routes)

    cdef tuple _written(self, tuple reading, source)

    cdef tuple _entering(self, Frame frame, Route caller)

    cdef tuple _restoring(self, tuple reading, tuple by_caller)


cdef tuple _together(list programs)

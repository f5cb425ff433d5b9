cimport cython

from trail.runtime.peg.log cimport Log
from trail.runtime.peg.reader cimport Reader
from trail.runtime.peg.tries cimport Tries

cdef Py_ssize_t AGAIN, CALL, CHOICE, COMMIT, FAIL, GUARD, INSIST, JUMP, LOOK, MARK, REJECT, RETURN
cdef Py_ssize_t SWITCH, TAKE, TOKEN, DOUBTFUL, FAILED, INJECTED, NOTED, QUIET, REPEAT
cdef Py_ssize_t CHARACTER, IS_LEAF, NO_TERMINAL, STOP
cdef Py_ssize_t _ADDRESS, _END, _DEPTH, _LAST, _COUNT, _KEPT, _TRIES, _FRAME, _BETWEEN_PAUSES
cdef Py_ssize_t _KEY, _NEW_END, _NEW_DEPTH, _NEW_LAST, _STOP, _ENTRY, _MODES


@cython.final
cdef class Attempt:
    cdef readonly int address, end, depth, last
    cdef readonly Py_ssize_t start, count, first_try
    cdef Py_ssize_t base, top, tries_base
    cdef int mode, work


@cython.final
cdef class Machine:
    cdef readonly object program
    cdef readonly Reader reader
    cdef readonly Log log
    cdef readonly Tries tries
    cdef readonly int[::1] nestings, memo
    cdef int[::1] stack, latest
    cdef readonly Py_ssize_t top, memo_size
    cdef readonly long long calls
    cdef int little
    cdef bint careful, laid_out

    @cython.locals(reader=Reader, log=Log, code="int[::1]", codes="const unsigned char[::1]",
                   stack="int[::1]", cells="int[::1]", latest="int[::1]", address=Py_ssize_t,
                   top=Py_ssize_t, count=Py_ssize_t, before=Py_ssize_t, entry=Py_ssize_t,
                   end=Py_ssize_t, depth=int, last=int, mode=int, work=int, little=int,
                   start=Py_ssize_t, outcome=Py_ssize_t, operation=Py_ssize_t, terminal=int,
                   how=Py_ssize_t, routine=int, careful=bint, laid_out=bint, alone=bint,
                   is_time=bint, text=str, upcoming=Py_ssize_t, tries=Tries)
    cpdef int run(self, Attempt attempt) except -100

    @cython.locals(frame=Py_ssize_t)
    cpdef release(self, Attempt attempt, bint doubtful)

    cdef int _recall(self, int entry, int key, int depth, int last) except -1

    @cython.locals(entry=Py_ssize_t)
    cdef _remember(self, Py_ssize_t frame, int key, int end, int depth, int last, Py_ssize_t stop)

cimport cython


@cython.final
cdef class Outlook:
    cdef readonly object symbols, expected
    cdef readonly bytes predicted


@cython.final
cdef class Outlooks:
    cdef object _corners
    cdef dict _known
    cdef readonly int label_count
    cdef readonly object symbol, rule, final, awaits, nullable, right_recursive
    cdef readonly object follow_starts, follows, entry_starts, entries
    cdef readonly list sees, calls
    cdef readonly Outlook blind

    @cython.locals(found=Outlook)
    cpdef Outlook outlook(self, symbols)

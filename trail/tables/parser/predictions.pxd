cimport cython


@cython.final
cdef class Prediction:
    cdef readonly object symbols, expected
    cdef readonly bytes predicted


@cython.final
cdef class EarleyTables:
    cdef object _corners
    cdef dict _known
    cdef readonly int label_count
    cdef readonly object order, symbol, rule, final, awaits, nullable, right_recursive
    cdef readonly object follow_starts, follows, entry_starts, entries
    cdef readonly list sees, calls
    cdef readonly Prediction blind

    @cython.locals(found=Prediction)
    cpdef Prediction prediction(self, symbols)

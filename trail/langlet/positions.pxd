cimport cython

cdef int _ONE_LINE, _NO_COLUMNS, _LONG, _NOWHERE


@cython.final
cdef class Piece:
    cdef readonly str text
    cdef readonly int start, end
    cdef readonly bint copied, optional


@cython.final
cdef class Lines:
    cdef list lines
    cdef int[::1] starts
    cdef bint is_ascii
    cdef int latest

    cpdef int offset(self, int line, int column) except -1
    cpdef int offset_of_byte(self, int line, int byte) except -1

    @cython.locals(line=int)
    cpdef int line(self, int offset) except -1

    @cython.locals(column=int)
    cpdef int byte(self, int line, int offset) except -1


@cython.final
cdef class Origins:
    cdef str source
    cdef list pieces
    cdef int[::1] offsets

    @cython.locals(first_start=int, first_end=int, last_start=int, last_end=int, is_copied=bint)
    cpdef tuple of(self, int start, int end)

    @cython.locals(index=int, piece=Piece, start=int, end=int)
    cdef (int, int, bint) _of_character(self, int offset) except *


@cython.final
cdef class Relocation:
    cdef str text
    cdef Origins origins
    cdef Lines text_lines, source_lines
    cdef bytes table
    cdef Py_ssize_t at
    cdef bytearray written

    @cython.locals(
        line=int, new_line=int, head=int, form=int, lines=int, column=int, end_column=int,
        columns=int, step=int, previous=int, start=int, end=int, new_start=int, new_end=int,
        end_line=int,
    )
    cdef bint _rewrite(self, bytes table, int first, int new_first) except -1

    cdef void _write(self, int head, int step, int lines, int column, int end_column) except *
    cdef int _byte(self) except -1

    @cython.locals(byte=int, number=int, shift=int)
    cdef int _number(self) except -1

    cdef void _write_number(self, int number) except *


@cython.locals(low=int, high=int, middle=int)
cdef int _count_up_to(int[::1] numbers, int limit) except -1

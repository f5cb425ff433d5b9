cimport cython


@cython.final
cdef class Wanted:
    cdef readonly str field
    cdef readonly object container
    cdef readonly Wanted item
    cdef readonly tuple classes
    cdef readonly list converters
    cdef readonly bint takes_node, is_optional, is_flag


@cython.final
cdef class Field:
    cdef readonly str name, key
    cdef readonly object default
    cdef readonly int source
    cdef readonly bint repeats
    cdef readonly Wanted wanted


@cython.final
cdef class Blueprint:
    cdef readonly object make
    cdef readonly list fields, names
    cdef readonly bint is_positional

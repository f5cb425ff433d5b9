# A `Corners` is packed into the cache, so it stays an ordinary class.
cimport cython

cdef object EXIT


@cython.locals(found=list, rule=Py_ssize_t)
cdef tuple _within(list labels, list rule_of, bytes rules)

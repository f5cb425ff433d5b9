# A `Corners` is packed into the cache, so it stays an ordinary class.
cdef object EXIT

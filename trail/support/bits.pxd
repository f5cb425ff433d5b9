cimport cython


cpdef bits(members)


@cython.locals(found=list)
cpdef list members(mask)


@cython.locals(order=list, seen=set, pending=list, total=list, changed=bint)
cpdef list gather(list own, list edges)

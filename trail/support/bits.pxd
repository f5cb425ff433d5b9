cimport cython


cpdef bits(members)


@cython.locals(found=list, digits=str, place=Py_ssize_t)
cpdef list members(mask)


@cython.locals(order=list, seen=set, pending=list, total=list, changed=bint)
cpdef list gather(list own, list edges)

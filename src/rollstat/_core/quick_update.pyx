"""A shorter way into `Stream.update` for one float.

Unpacking the arguments and allocating the result would cost a fifth of a t-test's tick.
"""
cimport cython
from cpython.float cimport PyFloat_AS_DOUBLE, PyFloat_Check
from cpython.object cimport PyObject

from rollstat._core.live cimport claim
from rollstat._core.stream cimport Stream


cdef extern from *:
    """
    /* A float that nothing else refers to can be given a new value, as zip() does with its tuple.
       Two take turns, since a caller often holds the last result until it has the next. */
    static inline PyObject *rs_float(double value) {
    #ifdef Py_GIL_DISABLED
        return PyFloat_FromDouble(value);
    #else
        static PyObject *floats[2];
        static int turn;
        PyObject **kept = floats + (turn ^= 1);
        if (*kept && Py_REFCNT(*kept) == 1) ((PyFloatObject *)*kept)->ob_fval = value;
        else Py_XSETREF(*kept, PyFloat_FromDouble(value));
        return Py_XNewRef(*kept);
    #endif
    }
    """
    object rs_float(double value)

    enum:
        METH_FASTCALL, METH_KEYWORDS
    ctypedef PyObject *(*PyCFunction)(PyObject *, PyObject *)
    ctypedef struct PyMethodDef:
        PyCFunction ml_meth
        int ml_flags
    ctypedef struct PyMethodDescrObject:
        PyMethodDef *d_method

ctypedef object (*FastCall)(Stream, PyObject **, Py_ssize_t, PyObject *)

cdef FastCall update_in_general


cdef object update(Stream stream, PyObject **given, Py_ssize_t count, PyObject *names):
    if count != 1 or names or not stream.takes_one or not PyFloat_Check(<object>given[0]):
        return update_in_general(stream, given, count, names)
    cdef double x = PyFloat_AS_DOUBLE(<object>given[0])
    with cython.critical_section(stream):
        claim(stream)
        return rs_float(stream.tracker.update(x, x))


def install():
    """Puts the short cut in front of the method, if that was compiled to the same convention."""
    global update_in_general
    method = Stream.update
    if update_in_general or type(method) is not type(list.append):
        return
    cdef PyMethodDef *entry = (<PyMethodDescrObject *>method).d_method
    if entry.ml_flags == METH_FASTCALL | METH_KEYWORDS:
        update_in_general = <FastCall><void *>entry.ml_meth
        entry.ml_meth = <PyCFunction><void *>update

/* Feeds a stream through the public header, without the GIL. */
#define PY_SSIZE_T_CLEAN
#include <Python.h>
#include <signal.h>

#include "rollstat/capi.h"

/* feed(stream, values, out): both are buffers of doubles. Returns the final p-value. */
static PyObject *feed(PyObject *module, PyObject *args) {
    PyObject *stream, *loan, *result = NULL;
    Py_buffer values, out;
    (void)module;
    if (!PyArg_ParseTuple(args, "Oy*w*", &stream, &values, &out)) return NULL;
    const rollstat_stream *s = rollstat_borrow(stream, &loan);
    if (s) {
        const double *x = (const double *)values.buf;
        double *statistics = (double *)out.buf, pvalue;
        size_t count = (size_t)(values.len < out.len ? values.len : out.len) / sizeof(double);
        Py_BEGIN_ALLOW_THREADS
        for (size_t i = 0; i < count; i++) statistics[i] = s->update(s->state, x[i]);
        pvalue = s->pvalue(s->state);
        Py_END_ALLOW_THREADS
        Py_DECREF(loan);
        result = PyFloat_FromDouble(pvalue);
    }
    PyBuffer_Release(&values);
    PyBuffer_Release(&out);
    return result;
}

/* interrupted(stream, signal, out): reads the p-value twice, into a buffer, with a signal pending. */
static PyObject *interrupted(PyObject *module, PyObject *args) {
    PyObject *stream, *loan;
    Py_buffer out;
    int number;
    (void)module;
    if (!PyArg_ParseTuple(args, "Oiw*", &stream, &number, &out)) return NULL;
    const rollstat_stream *s = rollstat_borrow(stream, &loan);
    if (s) {
        Py_BEGIN_ALLOW_THREADS
        raise(number);
        for (int i = 0; i < 2; i++) ((double *)out.buf)[i] = s->pvalue(s->state);
        Py_END_ALLOW_THREADS
        Py_DECREF(loan);
    }
    PyBuffer_Release(&out);
    return s ? Py_NewRef(Py_None) : NULL;
}

static PyMethodDef methods[] = {
    {"feed", feed, METH_VARARGS, NULL}, {"interrupted", interrupted, METH_VARARGS, NULL}, {NULL, NULL, 0, NULL}};
static struct PyModuleDef definition = {PyModuleDef_HEAD_INIT, .m_name = "c_consumer", .m_methods = methods};

PyMODINIT_FUNC PyInit_c_consumer(void) {
    PyObject *module = PyModule_Create(&definition);
#ifdef Py_GIL_DISABLED
    if (module) PyUnstable_Module_SetGIL(module, Py_MOD_GIL_NOT_USED);
#endif
    return module;
}

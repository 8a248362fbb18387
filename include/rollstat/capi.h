/* Updating a rollstat stream from compiled code, without the GIL.

   Make the stream in Python, borrow it once, and call its functions with `state` from one thread
   at a time. They allocate nothing and cannot fail. NaN is a missing value.

       PyObject *loan;
       const rollstat_stream *s = rollstat_borrow(stream, &loan);   // needs the GIL
       double statistic = s->update(s->state, x);                   // does not
       Py_DECREF(loan);                                             // needs the GIL

   Nothing needs linking. Later versions only append members to the struct. */
#ifndef ROLLSTAT_CAPI_H
#define ROLLSTAT_CAPI_H

#include <stdint.h>

#define ROLLSTAT_API_VERSION 3
#define ROLLSTAT_CAPSULE_NAME "rollstat.stream"

#ifdef __cplusplus
extern "C" {
#endif

typedef struct rollstat_stream {
    uint32_t version; /* the ROLLSTAT_API_VERSION of the installed library */
    void *state;

    /* Each returns the statistic. The _pair forms serve two-series and paired tests. A form that
       the test does not take, or a revision before the first tick, returns NaN and does nothing. */
    double (*update)(void *state, double x);
    double (*update_pair)(void *state, double x, double y);
    double (*revise)(void *state, double x);
    double (*revise_pair)(void *state, double x, double y);

    double (*statistic)(void *state);
    /* With method "exact", or in a one-sided predictive regression, this one takes the GIL and may
       allocate. What a signal handler raises meanwhile is held until Python code next runs. */
    double (*pvalue)(void *state);
    int64_t (*count)(void *state);
    /* The test's details, numbered from 0 in their documented order; NaN past the last. Those
       that are derived when read, such as Sen's slope, come last and are NaN too. */
    double (*detail)(void *state, int index);
    void (*reset)(void *state);

    /* From version 2. A stream whose window is a duration is updated by these, and by no others.
       `time` is in nanoseconds; one earlier than the last returns NaN and does nothing. */
    double (*update_at)(void *state, double x, int64_t time);
    double (*update_pair_at)(void *state, double x, double y, int64_t time);
    /* How many ticks have left early, for want of capacity. */
    int64_t (*overflowed)(void *state);

    /* From version 3. A FactorRegression is fed by these, and by no others. `row` has a value for each
       factor, and `time` is NULL unless the window is a duration. */
    double (*update_factors)(void *state, double x, const double *row, const int64_t *time);
    double (*revise_factors)(void *state, double x, const double *row);
} rollstat_stream;

#ifdef Py_PYTHON_H
/* Returns the interface of a rollstat.stream object, valid until the new reference in *loan is
   released; meanwhile Python cannot use the stream. On failure: NULL, with an exception set. */
static inline const rollstat_stream *rollstat_borrow(PyObject *stream, PyObject **loan) {
    const rollstat_stream *api = NULL;
    *loan = PyObject_CallMethod(stream, "borrow", NULL);
    if (*loan) api = (const rollstat_stream *)PyCapsule_GetPointer(*loan, ROLLSTAT_CAPSULE_NAME);
    if (api && api->version < ROLLSTAT_API_VERSION) {
        PyErr_SetString(PyExc_RuntimeError, "the installed rollstat is older than the header compiled against");
        api = NULL;
    }
    if (!api) Py_CLEAR(*loan);
    return api;
}
#endif

#ifdef __cplusplus
}
#endif

#endif

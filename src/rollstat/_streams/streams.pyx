"""The parts of this folder, as one extension. They share these imports."""

cimport cython
cimport numpy as cnp
from cpython.exc cimport PyErr_CheckSignals
from cpython.float cimport PyFloat_AS_DOUBLE, PyFloat_Check
from cpython.long cimport PyLong_AsLongLongAndOverflow
from cpython.mem cimport PyMem_Free, PyMem_Malloc
from cpython.pycapsule cimport PyCapsule_GetPointer, PyCapsule_New
from cpython.ref cimport Py_DECREF, Py_INCREF
from libc.math cimport NAN
from libc.stdint cimport INT64_MAX, int64_t

import importlib
import numpy as np
import os
import threading

from rollstat._core.engine.arrays.arrays cimport MAX_DETAILS, Options, Reading, Setup, is_brief
from rollstat._core.engine.simd cimport RS_ANY_CHI2_TAIL, RS_TAIL_KURTOSIS, RS_TAIL_SIZE
from rollstat._core.engine.threads.threads cimport CompiledPlan
from rollstat._core.engine.windows.windows cimport (
    Seasons, Timeline, Tracker, is_earlier, kept, live, time_of,
)
from rollstat._core.tails.formulas cimport (
    fat_tail_scale, fat_tail_size, rs_evaluate, rs_evaluate_one_tailed,
)
from rollstat.capi cimport ROLLSTAT_API_VERSION, ROLLSTAT_CAPSULE_NAME, rollstat_stream

from rollstat._basics import checks, durations
from rollstat._basics.arrays import number
from rollstat._inputs import cycles
from rollstat._inputs.baselines import has_columns
from rollstat._plans.catalogue import Series
from rollstat._streams import batches, checkpoints, factor_ticks, sizing
from rollstat._streams.batches import check_pairing
from rollstat._tables.unpacking import floats

cnp.import_array()

include "factor_ring.pxi"
include "live.pxi"
include "c_interface.pxi"
include "stream.pxi"
include "panel.pxi"

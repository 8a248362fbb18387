"""The parts of this folder, as one extension. They share these imports."""

cimport cython
cimport numpy as cnp
from cpython.exc cimport PyErr_CheckSignals
from cpython.mem cimport PyMem_Calloc, PyMem_Free, PyMem_Malloc
from cpython.pyport cimport PY_SSIZE_T_MAX
from libc.math cimport NAN
from libc.stdint cimport (
    int16_t, int32_t, int64_t, int8_t, uint16_t, uint32_t, uint64_t, uint8_t, uintptr_t,
)
from libc.string cimport memcpy

from rollstat._core.engine.simd cimport (
    RS_ALIGNMENT, RS_GROUP, RS_HAS_GAPS, RS_KNOWN_SIGMA, RS_MEAN, RS_PAIR, RS_SHAPE, loops,
    rs_prefetch, rs_test,
)

cnp.import_array()

include "base.pxi"
include "reading.pxi"
include "gaps.pxi"
include "packing.pxi"

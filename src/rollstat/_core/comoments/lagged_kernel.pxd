from rollstat._core.engine.windows.kernel cimport Kernel
from rollstat._core.engine.arrays.packing cimport Bounds, Packer
from rollstat._core.comoments.lagged_blocks cimport Blocks


cdef class LaggedKernel(Kernel):
    cdef Packer packer
    cdef Blocks blocks
    cdef Bounds bounds

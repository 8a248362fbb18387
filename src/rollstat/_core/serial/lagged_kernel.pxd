from rollstat._core.engine.kernel cimport Kernel
from rollstat._core.engine.packing cimport Bounds, Packer
from rollstat._core.serial.lagged_blocks cimport Blocks


cdef class LaggedKernel(Kernel):
    cdef Packer packer
    cdef Blocks blocks
    cdef Bounds bounds

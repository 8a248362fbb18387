/* Help from the operating system and the sanitizer with freshly allocated memory. */
#pragma once

#include "../table.h"

#ifdef __linux__
#include <sys/mman.h>

/* Maps the pages that are about to be written in one call, which costs less than a fault each. A
   sandbox that lets NumPy run allows this call, whereas asking first which pages are mapped would need
   mincore. The advice is MADV_POPULATE_WRITE, which older headers lack and older kernels ignore. */
static inline void rs_will_write(double *p, ptrdiff_t count) {
    uintptr_t first = ((uintptr_t)p + 4095) & ~(uintptr_t)4095, last = (uintptr_t)(p + count) & ~(uintptr_t)4095;
    if (count >= RS_CHUNK / 2) madvise((void *)first, last - first, 23);
}
#else
static inline void rs_will_write(double *p, ptrdiff_t count) { (void)p, (void)count; }
#endif

/* Aligning scratch memory is only for speed, and its slack would hide overruns from the sanitizer. */
#ifdef __SANITIZE_ADDRESS__
#define RS_ALIGNMENT 1
#else
#define RS_ALIGNMENT 64
#endif

/* Finds which compiled instruction sets this processor and operating system can run. */
#include "../table.h"

extern const rs_table rs_table_baseline;

#ifdef RS_X86_64
extern const rs_table rs_table_avx2, rs_table_avx512;

#ifdef _MSC_VER
#include <immintrin.h>
#include <intrin.h>
#else
#include <cpuid.h>
#endif

typedef struct {
    uint32_t a, b, c, d;
} registers;

static registers cpuid(uint32_t leaf) {
    registers r;
#ifdef _MSC_VER
    int raw[4];
    __cpuidex(raw, (int)leaf, 0);
    r.a = (uint32_t)raw[0], r.b = (uint32_t)raw[1], r.c = (uint32_t)raw[2], r.d = (uint32_t)raw[3];
#else
    __cpuid_count(leaf, 0, r.a, r.b, r.c, r.d);
#endif
    return r;
}

/* Which registers the operating system saves when it switches threads. */
static uint32_t saved_state(void) {
#ifdef _MSC_VER
    return (uint32_t)_xgetbv(0);
#else
    uint32_t low, high;
    __asm__ volatile("xgetbv" : "=a"(low), "=d"(high) : "c"(0));
    return low;
#endif
}

static int has_all(uint32_t bits, uint32_t wanted) { return (bits & wanted) == wanted; }

int rs_usable_tables(const rs_table **tables) {
    const uint32_t fma_xsave_avx = 1u << 12 | 1u << 27 | 1u << 28;
    /* MSVC's /arch switches also emit BMI and AVX-512 CD instructions. */
    const uint32_t bmi_avx2 = 1u << 3 | 1u << 5 | 1u << 8;
    const uint32_t avx512_f_dq_cd_bw_vl = 1u << 16 | 1u << 17 | 1u << 28 | 1u << 30 | 1u << 31;
    const uint32_t ymm_state = 0x06, zmm_state = 0xe6;

    tables[0] = &rs_table_baseline;
    if (cpuid(0).a < 7 || !has_all(cpuid(1).c, fma_xsave_avx)) return 1;
    if (!has_all(cpuid(7).b, bmi_avx2) || !has_all(saved_state(), ymm_state)) return 1;
    tables[1] = &rs_table_avx2;
    if (!has_all(cpuid(7).b, avx512_f_dq_cd_bw_vl) || !has_all(saved_state(), zmm_state)) return 2;
    tables[2] = &rs_table_avx512;
    return 3;
}
#else
int rs_usable_tables(const rs_table **tables) {
    tables[0] = &rs_table_baseline;
    return 1;
}
#endif

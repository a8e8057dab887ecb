#include "fail.h"
#include "turbulence/kernel/kernel.h"

static const spd_kernel *supported(spd_simd simd)
{
#ifdef __x86_64__
    if (simd == SPD_SIMD_AVX512 && __builtin_cpu_supports("avx512f") &&
        __builtin_cpu_supports("avx512dq")) {
        return &spd_kernel_avx512;
    }
    if (simd == SPD_SIMD_AVX2 && __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma")) {
        return &spd_kernel_avx2;
    }
#endif
    return simd == SPD_SIMD_PORTABLE ? &spd_kernel_portable : NULL;
}

spd_status spd_kernel_choose(spd_simd simd, const spd_kernel **kernel, spd_error *error)
{
    *kernel = supported(simd);
    for (int widest = SPD_SIMD_AVX512; simd == SPD_SIMD_AUTO && !*kernel; widest--) {
        *kernel = supported((spd_simd)widest);
    }
    SPD_REQUIRE(*kernel, error, "turbulence.simd asks for %s, which this processor lacks; use auto",
                simd == SPD_SIMD_AVX2 ? "AVX2" : "AVX-512");
    return SPD_OK;
}

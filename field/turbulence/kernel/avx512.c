#include "turbulence/kernel/kernel.h"

#ifdef __x86_64__
#define LANES 16
#include "turbulence/kernel/all_lanes.h"

const spd_kernel spd_kernel_avx512 = KERNEL_NAMED("avx512");
#endif

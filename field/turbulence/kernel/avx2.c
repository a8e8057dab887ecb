#include "turbulence/kernel/kernel.h"

#ifdef __x86_64__
#define LANES 8
#include "turbulence/kernel/all_lanes.h"

const spd_kernel spd_kernel_avx2 = KERNEL_NAMED("avx2");
#endif

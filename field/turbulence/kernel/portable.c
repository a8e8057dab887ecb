#include "turbulence/kernel/kernel.h"

#define LANES 4
#include "turbulence/kernel/all_lanes.h"

const spd_kernel spd_kernel_portable = KERNEL_NAMED("portable");

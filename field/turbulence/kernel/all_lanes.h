/* The whole kernel, for a source file that has defined LANES. */
#ifndef SPD_KERNEL_ALL_LANES_H
#define SPD_KERNEL_ALL_LANES_H

#include "turbulence/kernel/draw_lanes.h"
#include "turbulence/kernel/slice_sum_lanes.h"
#include "turbulence/kernel/stratum_sum_lanes.h"

#define KERNEL_NAMED(name)                                                                         \
    {                                                                                              \
        name, draw_bands, sum_slices, draw_stratum, sum_stratum, settle                            \
    }

#endif

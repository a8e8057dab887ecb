/* A flat cut through the flow, sampled on a grid, with the lines where it meets the boundary. */
#ifndef SPD_SECTION_H
#define SPD_SECTION_H

#include "output/h5.h"
#include "spindrift/flow.h"

/** The place with coordinates (a, b) is origin + a axes[0] + b axes[1]. */
typedef struct {
    spd_vec3 origin;       /**< [m] normal to both axes */
    spd_vec3 axes[2];      /**< orthonormal */
    double min[2], max[2]; /**< [m] */
} section_window;

/** Samples about `point_count` points at `time` [s], and writes them to the new group `place`. */
spd_status section_store(spd_h5 *file, hid_t place, spd_probe *probe, const section_window *window,
                         double time, size_t point_count);

#endif

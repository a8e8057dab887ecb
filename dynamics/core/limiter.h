/* Keeps steps from passing over the flow. CVODE reads the air at a step's end alone, so a jet or a
 * gust between two ends would go unfelt. A step therefore ends at the next stored time, and is
 * refused, and so tried shorter, if the flow along it holds anything that its ends do not show. */
#ifndef SPD_CORE_LIMITER_H
#define SPD_CORE_LIMITER_H

#include "core/state.h"
#include "world.h"

/** One thread's. */
typedef struct spd_limiter spd_limiter;

/** It borrows the world and the probe. `humidity` is NULL, or the world's if that varies. */
spd_status spd_limiter_create(const spd_world *world, spd_probe *probe, const char *humidity,
                              spd_limiter **limiter, spd_error *error);
void spd_limiter_free(spd_limiter *limiter);

/** [s] the latest end of a step that starts at `time`. */
double spd_limiter_latest(const spd_limiter *limiter, double time);

/** Whether a step may go `from` a moment to `position` and `time`, where the probe has just read
 *  `air`, which `is_inside` or not. All are in the flow's own coordinates. The humidity counts only
 *  `with_moisture`. */
bool spd_limiter_allows(spd_limiter *limiter, const spd_moment *from, spd_vec3 position,
                        double time, const spd_air *air, bool is_inside, bool with_moisture);

#endif

/* The model's sum as it is written down, in double precision with the C library's functions.
 * It is the tests' oracle and the benchmarks' baseline; no run uses it. */
#ifndef SPD_TURBULENCE_REFERENCE_H
#define SPD_TURBULENCE_REFERENCE_H

#include "pool.h"
#include "spindrift/field.h"

typedef struct {
    spd_vec3 wave;                     /**< kappa theta [1/m] */
    double lag;                        /**< t - s [s] */
    double amplitude;                  /**< sqrt(k) W sqrt(L E) */
    spd_vec3 cosine_noise, sine_noise; /**< (I - theta theta^T) A times a, and times b */
} spd_mode;

typedef struct {
    size_t count;
    spd_mode *modes;
    double reach;      /**< H [s] */
    spd_vec3 velocity; /**< of the mean flow [m/s] */
} spd_mode_list;

/** The modes of the sampler's realization that are inside the time kernel's support, for k > 0. */
spd_status spd_reference_list(spd_sampler *sampler, const spd_air *air, double time, spd_pool *pool,
                              spd_mode_list *list, spd_error *error);

/** u' [m/s] */
spd_vec3 spd_reference_sum(const spd_mode_list *list, spd_vec3 position);

#endif

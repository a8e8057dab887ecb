/* The paper's scheme: Discretization 3.1, with the time window of Algorithm 4.1. */
#ifndef SPD_TURBULENCE_PAPER_H
#define SPD_TURBULENCE_PAPER_H

#include "turbulence/kernel/kernel.h"

/** Strata `lower` to `upper` - 1 overlap the time kernel: the paper's ind_lower and ind_upper. */
typedef struct {
    int64_t lower, upper;
} spd_paper_indices;

/** All in seconds. With the flow's largest reach, `lower` is the paper's ind_lower_glob. */
spd_paper_indices spd_paper_indices_at(double time, double reach, double stratum);

/** Chooses the strata's length, the density of wave numbers and the window from the flow. */
spd_status spd_paper_set_up(spd_field *field, double most_window_bytes, spd_error *error);

/** The N modes of a stratum in the order of their times, padded with silent ones to whole blocks.
 */
const spd_mode_block *spd_paper_stratum(spd_sampler *sampler, int64_t index);

/** Adds the modes at the point to `sum`, and returns their common weight. */
double spd_paper_sum(spd_sampler *sampler, const spd_point *point, spd_sum *sum);

#endif

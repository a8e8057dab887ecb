/* The adaptive scheme, whose cost is the same at every scale. docs/turbulence.md derives it.
 *
 * Time is cut into slices on a grid that halves where eddies are short-lived. A slice is a frozen
 * field with one block of modes in each two-octave band of wave numbers. Both grids are shifted
 * at random in each realization, which makes the covariance at a point exact. */
#ifndef SPD_TURBULENCE_ADAPTIVE_H
#define SPD_TURBULENCE_ADAPTIVE_H

#include "random.h"
#include "turbulence/kernel/kernel.h"
#include "turbulence/window.h"

/** The slices and bands that act at a point. */
typedef struct {
    int level;           /**< slices lie 2^level seconds apart */
    int64_t first_slice; /**< slice j is at (j + offset) 2^level */
    int slice_count;
    int first_band, band_count;
} spd_adaptive_extent;

/** A sampler's state for the current realization. */
typedef struct {
    uint64_t time_shift[4]; /**< the binary digits of the time grid's shift, repeated endlessly */
    double band_shift;      /**< band b starts at the wave number band_shift 4^b [1/m] */
    double band_shift_root; /**< its cube root */
    spd_adaptive_extent gathered; /**< what `slices` holds; consecutive points mostly share it */
    const spd_slice *slices[SPD_MOST_SLICES];
    spd_stratum_key names[SPD_MOST_SLICES];
    spd_gain_block *gains[SPD_MOST_SLICES]; /**< NULL until a personal point needs them */
} spd_adaptive_state;

void spd_adaptive_set_up(spd_field *field);
void spd_adaptive_start(spd_adaptive_state *state, spd_random *random);

/** Drops what was gathered, when the window or the gains change behind its back. */
void spd_adaptive_forget(spd_adaptive_state *state);

/** Fills `job`, all but its slices, for the whole extent. False if the time is out of range. */
bool spd_adaptive_plan(const spd_sampler *sampler, const spd_point *point,
                       spd_adaptive_extent *extent, spd_slice_job *job);

/** Slice `first_slice + index`, with the extent's bands drawn. */
const spd_slice *spd_adaptive_slice(spd_sampler *sampler, const spd_adaptive_extent *extent,
                                    int index);

/** Adds the modes at the point to `sum`, and returns their common weight. */
double spd_adaptive_sum(spd_sampler *sampler, const spd_point *point, spd_sum *sum);

#endif

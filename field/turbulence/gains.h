/* One particle's gains on the modes it has met, by stratum. Unlike the window's random numbers
 * they cannot be drawn again, so only opening them changes which are kept. */
#ifndef SPD_TURBULENCE_GAINS_H
#define SPD_TURBULENCE_GAINS_H

#include "turbulence/kernel/kernel.h"
#include "turbulence/window.h"

typedef struct {
    spd_window window;
    int stratum_blocks;
    uint64_t owner;   /**< counts particles */
    uint64_t edition; /**< changes whenever a pointer from spd_gains_read may be out of date */
    spd_gain_block *zeros, *spare; /**< a stratum each */
    struct spd_open_gains *open;   /**< the blocks whose rates may not be zero */
    int open_count;
    double since;      /**< [s] when the rates began to act */
    double rate_scale; /**< turns the stored rates into [1/s] */
} spd_gains;

spd_status spd_gains_init(spd_gains *gains, int capacity, int stratum_blocks, spd_pool *pool,
                          spd_error *error);

/** All gains are zero again. */
void spd_gains_clear(spd_gains *gains);

/** A stratum's blocks, not to be written. */
spd_gain_block *spd_gains_read(const spd_gains *gains, spd_stratum_key key);

/** A stratum's blocks, for setting the rates of `count` from `first` on, around the ring. */
spd_gain_block *spd_gains_open(spd_gains *gains, spd_stratum_key key, int first, int count);

/** Adds `age` times the stored rates to the gains, and makes the rates zero. */
void spd_gains_settle(spd_gains *gains, float age);

#endif

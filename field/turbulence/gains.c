#include "turbulence/gains.h"

#include <string.h>

#include "fail.h"

spd_status spd_gains_init(spd_gains *gains, int capacity, int stratum_blocks, spd_pool *pool,
                          spd_error *error)
{
    *gains = (spd_gains){
        .stratum_blocks = stratum_blocks,

        .zeros = spd_pool_alloc(pool, stratum_blocks, sizeof(spd_gain_block)),
        .spare = spd_pool_alloc(pool, stratum_blocks, sizeof(spd_gain_block)),
        .runs = spd_pool_alloc(pool, capacity, sizeof *gains->runs),
    };
    SPD_ALLOCATED(gains->zeros && gains->spare && gains->runs, error);
    // One block more keeps the strata's like blocks out of each other's cache sets.
    return spd_window_init(&gains->window, capacity, (stratum_blocks + 1) * sizeof(spd_gain_block),
                           pool, error);
}

void spd_gains_clear(spd_gains *gains)
{
    gains->owner++;
    gains->run_count = 0;
    gains->rate_scale = gains->since = 0;
}

spd_gain_block *spd_gains_read(const spd_gains *gains, const spd_stratum_key *key)
{
    spd_gain_block *blocks =
        spd_window_peek(&gains->window, &(spd_stratum_key){gains->owner, key->index, key->level});
    return blocks ? blocks : gains->zeros;
}

static spd_gain_block *find(spd_gains *gains, const spd_stratum_key *key)
{
    bool kept;
    return spd_window_find(&gains->window, &(spd_stratum_key){gains->owner, key->index, key->level},
                           &kept);
}

void spd_gains_renew(spd_gains *gains, const spd_stratum_key *key)
{
    find(gains, key);
}

spd_gain_block *spd_gains_open(spd_gains *gains, const spd_stratum_key *key, spd_gain_run run)
{
    if (gains->run_count == gains->window.capacity) {
        return gains->spare;
    }
    if (run.blocks == gains->zeros) {
        run.blocks = find(gains, key);
        memset(run.blocks, 0, gains->stratum_blocks * sizeof *run.blocks);
    }
    gains->runs[gains->run_count++] = run;
    return run.blocks;
}

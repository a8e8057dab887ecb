#include "turbulence/gains.h"

#include <string.h>

#include "fail.h"

struct spd_open_gains {
    spd_gain_block *blocks;
    int first, count;
};

spd_status spd_gains_init(spd_gains *gains, int capacity, int stratum_blocks, spd_pool *pool,
                          spd_error *error)
{
    *gains = (spd_gains){
        .stratum_blocks = stratum_blocks,
        .edition = 1,
        .zeros = spd_pool_alloc(pool, stratum_blocks, sizeof(spd_gain_block)),
        .spare = spd_pool_alloc(pool, stratum_blocks, sizeof(spd_gain_block)),
        .open = spd_pool_alloc(pool, capacity, sizeof *gains->open),
    };
    SPD_ALLOCATED(gains->zeros && gains->spare && gains->open, error);
    // One block more keeps the strata's like blocks out of each other's cache sets.
    return spd_window_init(&gains->window, capacity, (stratum_blocks + 1) * sizeof(spd_gain_block),
                           pool, error);
}

void spd_gains_clear(spd_gains *gains)
{
    gains->owner++;
    gains->edition++;
    gains->open_count = 0;
    gains->rate_scale = gains->since = 0;
}

spd_gain_block *spd_gains_read(const spd_gains *gains, spd_stratum_key key)
{
    key.realization = gains->owner;
    spd_gain_block *blocks = spd_window_peek(&gains->window, key);
    return blocks ? blocks : gains->zeros;
}

spd_gain_block *spd_gains_open(spd_gains *gains, spd_stratum_key key, int first, int count)
{
    if (gains->open_count == gains->window.capacity) {
        gains->edition++;
        return gains->spare;
    }
    key.realization = gains->owner;
    bool kept;
    spd_gain_block *blocks = spd_window_find(&gains->window, key, &kept);
    if (!kept) {
        memset(blocks, 0, gains->stratum_blocks * sizeof *blocks);
        gains->edition++;
    }
    gains->open[gains->open_count++] = (struct spd_open_gains){blocks, first, count};
    return blocks;
}

void spd_gains_settle(spd_gains *gains, float age)
{
    for (int i = 0; i < gains->open_count; i++) {
        const struct spd_open_gains open = gains->open[i];
        for (int b = open.first; b < open.first + open.count; b++) {
            spd_gain_block *block =
                &open.blocks[b < gains->stratum_blocks ? b : b - gains->stratum_blocks];
            for (int n = 0; n < SPD_BLOCK_MODES; n++) {
                block->gain[n] += age * block->rate[n];
                block->rate[n] = 0;
            }
        }
    }
    gains->open_count = 0;
}

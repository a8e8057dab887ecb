#include "turbulence/gains.h"

#include <stdlib.h>
#include <string.h>

#include "fail.h"
#include "turbulence/mixing.h"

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
    // One block more holds the marks below, and keeps like blocks out of each other's cache sets.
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

/** Bit i % 64 is set if block i may not be zero. A particle opens a few of a stratum's blocks, and
 *  clearing them all would push the mesh out of the processor's cache. */
static uint64_t *marks_of(const spd_gains *gains, spd_gain_block *blocks)
{
    return (uint64_t *)(void *)(blocks + gains->stratum_blocks);
}

static uint64_t marks_for(int first, int count)
{
    const uint64_t marks = count < 64 ? ((uint64_t)1 << count) - 1 : UINT64_MAX;
    return marks << first % 64 | marks >> (64 - first % 64) % 64;
}

static void mark(const spd_gains *gains, spd_gain_run run)
{
    const int beyond = run.first + run.count - gains->stratum_blocks;
    *marks_of(gains, run.blocks) |=
        beyond > 0 ? marks_for(run.first, run.count - beyond) | marks_for(0, beyond)
                   : marks_for(run.first, run.count);
}

static spd_gain_block *start_stratum(spd_gains *gains, const spd_stratum_key *key)
{
    spd_gain_block *blocks = find(gains, key);
    for (uint64_t *marks = marks_of(gains, blocks); *marks; *marks &= *marks - 1) {
        for (int i = __builtin_ctzll(*marks); i < gains->stratum_blocks; i += 64) {
            blocks[i] = (spd_gain_block){0};
        }
    }
    return blocks;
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
        run.blocks = start_stratum(gains, key);
    }
    mark(gains, run);
    gains->runs[gains->run_count++] = run;
    return run.blocks;
}

typedef struct {
    int64_t index;
    int level, block;
    float gain[SPD_BLOCK_MODES];
} saved_block;

struct spd_saved_gains {
    size_t count;
    saved_block blocks[];
};

static bool is_zero(const spd_gain_block *block)
{
    bool all = true;
    for (int i = 0; i < SPD_BLOCK_MODES; i++) {
        all &= block->gain[i] == 0;
    }
    return all;
}

/** Returns their number; `saved` may be NULL. */
static size_t list_blocks(const spd_gains *gains, saved_block *saved)
{
    size_t count = 0;
    int place = 0;
    spd_stratum_key key;
    for (const spd_gain_block *blocks; (blocks = spd_window_next(&gains->window, &place, &key));) {
        for (int i = 0; key.realization == gains->owner && i < gains->stratum_blocks; i++) {
            if (is_zero(&blocks[i])) {
                continue;
            }
            if (saved) {
                saved[count] = (saved_block){key.index, key.level, i, {0}};
                memcpy(saved[count].gain, blocks[i].gain, sizeof blocks[i].gain);
            }
            count++;
        }
    }
    return count;
}

spd_saved_gains *spd_gains_save(const spd_gains *gains)
{
    spd_saved_gains *saved = malloc(sizeof *saved + list_blocks(gains, NULL) * sizeof(saved_block));
    if (saved) {
        saved->count = list_blocks(gains, saved->blocks);
    }
    return saved;
}

size_t spd_mixing_saved_bytes(const spd_saved_gains *saved)
{
    return sizeof *saved + saved->count * sizeof(saved_block);
}

void spd_gains_restore(spd_gains *gains, const spd_saved_gains *saved)
{
    for (const saved_block *next = saved->blocks; next < saved->blocks + saved->count; next++) {
        const spd_stratum_key key = {0, next->index, next->level};
        spd_gain_block *blocks = spd_gains_read(gains, &key);
        if (blocks == gains->zeros) {
            blocks = start_stratum(gains, &key);
        }
        mark(gains, (spd_gain_run){blocks, next->block, 1});
        memcpy(blocks[next->block].gain, next->gain, sizeof next->gain);
    }
}

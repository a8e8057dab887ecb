/* The moving time window: a bounded cache of drawn strata. Every stratum is a pure function of its
 * key, so losing one can cost time but never change a value. */
#ifndef SPD_TURBULENCE_WINDOW_H
#define SPD_TURBULENCE_WINDOW_H

#include "pool.h"
#include "spindrift/base.h"

typedef struct {
    uint64_t realization;
    int64_t index; /**< along time */
    int level;     /**< adaptive: strata of this level lie 2^level seconds apart */
} spd_stratum_key;

typedef struct {
    int capacity;
    size_t stratum_bytes;
    char *strata;
    struct spd_window_entry *entries; /**< a ring in the order of use; entry 0 is its anchor */
    int *buckets;
    uint64_t bucket_mask;
} spd_window;

spd_status spd_window_init(spd_window *window, int capacity, size_t stratum_bytes, spd_pool *pool,
                           spd_error *error);

/** The stratum's memory. If it is not `*kept`, it is that of the stratum unused for longest, and
 *  the caller draws into it. It stays valid for the next capacity - 1 look-ups. */
void *spd_window_find(spd_window *window, const spd_stratum_key *key, bool *kept);

/** The stratum's memory if it is kept, or NULL. The window stays as it is. */
void *spd_window_peek(const spd_window *window, const spd_stratum_key *key);

/** Makes this stratum's memory the next to be drawn into, while the cache still holds it. */
void spd_window_retire(spd_window *window, const void *memory);

/** Retires the strata of the realization that was used last, unless it is this one. */
void spd_window_retire_others(spd_window *window, uint64_t realization);

/** Walks the strata from the one unused for longest to the newest. `place` starts at 0; the result
 *  is NULL after the last. */
void *spd_window_next(const spd_window *window, int *place, spd_stratum_key *key);

#endif

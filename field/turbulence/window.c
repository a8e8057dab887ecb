#include "turbulence/window.h"

#include "fail.h"

struct spd_window_entry {
    spd_stratum_key key;
    int newer, older;
    int next_in_bucket; /**< 0 ends the chain */
    bool used;
};
typedef struct spd_window_entry entry;

spd_status spd_window_init(spd_window *window, int capacity, size_t stratum_bytes, spd_pool *pool,
                           spd_error *error)
{
    size_t bucket_count = 4;
    while (bucket_count < 4 * (size_t)capacity) {
        bucket_count *= 2;
    }
    *window = (spd_window){
        .capacity = capacity,
        .stratum_bytes = stratum_bytes,
        .strata = spd_pool_alloc(pool, capacity, stratum_bytes),
        .entries = spd_pool_alloc(pool, capacity + 1, sizeof(entry)),
        .buckets = spd_pool_alloc(pool, bucket_count, sizeof(int)),
        .bucket_mask = bucket_count - 1,
    };
    SPD_ALLOCATED(window->strata && window->entries && window->buckets, error);
    for (int i = 0; i <= capacity; i++) {
        window->entries[i].newer = i == capacity ? 0 : i + 1;
        window->entries[i].older = i == 0 ? capacity : i - 1;
    }
    return SPD_OK;
}

static int *bucket_of(const spd_window *window, const spd_stratum_key *key)
{
    const uint64_t stream = (key->realization * 4099 + (uint64_t)key->level) * 0x9e3779b97f4a7c15U;
    return &window->buckets[((stream >> 32) + (uint64_t)key->index) & window->bucket_mask];
}

static bool same_key(const spd_stratum_key *a, const spd_stratum_key *b)
{
    return a->index == b->index && a->level == b->level && a->realization == b->realization;
}

static int replace_oldest(spd_window *window, const spd_stratum_key *key)
{
    const int slot = window->entries[0].newer;
    entry *oldest = &window->entries[slot];
    if (oldest->used) {
        int *link = bucket_of(window, &oldest->key);
        while (*link != slot) {
            link = &window->entries[*link].next_in_bucket;
        }
        *link = oldest->next_in_bucket;
    }
    int *bucket = bucket_of(window, key);
    oldest->key = *key;
    oldest->used = true;
    oldest->next_in_bucket = *bucket;
    *bucket = slot;
    return slot;
}

static void take_out(entry *entries, int slot)
{
    entries[entries[slot].older].newer = entries[slot].newer;
    entries[entries[slot].newer].older = entries[slot].older;
}

static void make_newest(entry *entries, int slot)
{
    take_out(entries, slot);
    entries[slot].older = entries[0].older;
    entries[slot].newer = 0;
    entries[entries[0].older].newer = slot;
    entries[0].older = slot;
}

static int slot_of(const spd_window *window, const spd_stratum_key *key)
{
    int slot = *bucket_of(window, key);
    while (slot != 0 && !same_key(&window->entries[slot].key, key)) {
        slot = window->entries[slot].next_in_bucket;
    }
    return slot;
}

static void *memory_of(const spd_window *window, int slot)
{
    return window->strata + (size_t)(slot - 1) * window->stratum_bytes;
}

void *spd_window_find(spd_window *window, const spd_stratum_key *key, bool *kept)
{
    int slot = slot_of(window, key);
    *kept = slot != 0;
    if (!*kept) {
        slot = replace_oldest(window, key);
    }
    make_newest(window->entries, slot);
    return memory_of(window, slot);
}

void *spd_window_peek(const spd_window *window, const spd_stratum_key *key)
{
    const int slot = slot_of(window, key);
    return slot != 0 ? memory_of(window, slot) : NULL;
}

void *spd_window_next(const spd_window *window, int *place, spd_stratum_key *key)
{
    do {
        *place = window->entries[*place].newer;
    } while (*place != 0 && !window->entries[*place].used);
    *key = window->entries[*place].key;
    return *place != 0 ? memory_of(window, *place) : NULL;
}

void spd_window_retire(spd_window *window, const void *memory)
{
    entry *entries = window->entries;
    const int slot =
        1 + (int)((size_t)((const char *)memory - window->strata) / window->stratum_bytes);
    take_out(entries, slot);
    entries[slot].newer = entries[0].newer;
    entries[slot].older = 0;
    entries[entries[0].newer].older = slot;
    entries[0].newer = slot;
}

void spd_window_retire_others(spd_window *window, uint64_t realization)
{
    const entry *entries = window->entries;
    const uint64_t last = entries[entries[0].older].key.realization;
    for (int left = window->capacity; left > 0 && last != realization; left--) {
        const int newest = entries[0].older;
        if (!entries[newest].used || entries[newest].key.realization != last) {
            return;
        }
        spd_window_retire(window, memory_of(window, newest));
    }
}

/* Starting to fetch from memory what will be read soon. */
#ifndef SPD_PREFETCH_H
#define SPD_PREFETCH_H

#include <stddef.h>

enum { SPD_CACHE_LINE_BYTES = 64 };

static inline void spd_prefetch(const void *place)
{
    __builtin_prefetch(place);
    // GCC takes a function that only prefetches for one without effect, and drops its calls.
    __asm__ volatile("");
}

static inline void spd_prefetch_range(const void *start, size_t bytes)
{
    for (size_t done = 0; done < bytes - 1; done += SPD_CACHE_LINE_BYTES) {
        spd_prefetch((const char *)start + done);
    }
    spd_prefetch((const char *)start + bytes - 1);
}

#endif

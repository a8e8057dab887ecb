/* Allocations that are freed together, so that an early return leaks nothing. */
#ifndef SPD_POOL_H
#define SPD_POOL_H

#include <stddef.h>

/** Starts as {0}. Not for use from several threads at once. */
typedef struct {
    struct spd_pool_block *newest;
} spd_pool;

/** Zeroed memory for `count` items, aligned for any vector; NULL if there is none. */
void *spd_pool_alloc(spd_pool *pool, size_t count, size_t item_size);

/** A formatted string; NULL if there is no memory. */
__attribute__((format(printf, 2, 3))) char *spd_pool_format(spd_pool *pool, const char *format,
                                                            ...);

void spd_pool_free(spd_pool *pool);

/** For a large array that is not yet written. Look-ups in a large mesh land on ever new pages, and
 *  with small ones finding the page takes as long as reading from it. */
void spd_prefer_huge_pages(char *memory, size_t bytes);

#endif

#include "pool.h"

#include <stdarg.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/mman.h>

enum { ALIGNMENT_BYTES = 64 };

struct spd_pool_block {
    struct spd_pool_block *older;
};

void spd_prefer_huge_pages(char *memory, size_t bytes)
{
#ifdef MADV_HUGEPAGE
    const size_t huge = (size_t)1 << 21, skipped = -(uintptr_t)memory & (huge - 1);
    if (bytes >= 2 * huge) {
        (void)madvise(memory + skipped, (bytes - skipped) & ~(huge - 1), MADV_HUGEPAGE);
    }
#else
    (void)memory;
    (void)bytes;
#endif
}

void *spd_pool_alloc(spd_pool *pool, size_t count, size_t item_size)
{
    const size_t overhead = sizeof(struct spd_pool_block) + ALIGNMENT_BYTES;
    if (item_size != 0 && count > (SIZE_MAX - overhead) / item_size) {
        return NULL;
    }
    // calloc, unlike aligned_alloc and memset, leaves unused pages untouched.
    struct spd_pool_block *block = calloc(1, count * item_size + overhead);
    if (!block) {
        return NULL;
    }
    spd_prefer_huge_pages((char *)block, count * item_size);
    block->older = pool->newest;
    pool->newest = block;
    char *payload = (char *)(block + 1);
    return payload + (-(uintptr_t)payload & (ALIGNMENT_BYTES - 1));
}

char *spd_pool_format(spd_pool *pool, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    const int length = vsnprintf(NULL, 0, format, arguments);
    va_end(arguments);
    char *text = length < 0 ? NULL : spd_pool_alloc(pool, (size_t)length + 1, 1);
    if (text) {
        va_start(arguments, format);
        vsnprintf(text, (size_t)length + 1, format, arguments);
        va_end(arguments);
    }
    return text;
}

void spd_pool_free(spd_pool *pool)
{
    while (pool->newest) {
        struct spd_pool_block *older = pool->newest->older;
        free(pool->newest);
        pool->newest = older;
    }
}

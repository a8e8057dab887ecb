/* Philox4x32-10 of Salmon, Moraes, Dror and Shaw, one counter in each lane. Random123 has no
 * vector form of it; the tests hold this one to Random123's bits. */
#ifndef SPD_KERNEL_PHILOX_LANES_H
#define SPD_KERNEL_PHILOX_LANES_H

#include <Random123/philox.h>

#include "turbulence/kernel/vector_lanes.h"

typedef struct {
    words at[4];
} random_words;

INLINE words high_products(words a, uint32_t factor, words *low)
{
    const longs factors = (longs){0} + factor, upper = (longs){0} + ((uint64_t)UINT32_MAX << 32);
    const longs even = multiply_low_words((longs)a, factors),
                odd = multiply_low_words((longs)a >> 32, factors);
    *low = (words)((even & ~upper) | odd << 32);
    return (words)(even >> 32 | (odd & upper));
}

/** The counters are (index's low word, its high word, tag, first + lane). */
INLINE random_words philox_lanes(const uint32_t key[2], int64_t index, uint32_t tag, int first)
{
    const words zero = {0};
    random_words c = {{zero + (uint32_t)index, zero + (uint32_t)((uint64_t)index >> 32), zero + tag,
                       (words)lane_numbers(first)}};
#pragma GCC unroll 10
    for (uint32_t round = 0; round < 10; round++) {
        words low_0, low_1;
        const words high_0 = high_products(c.at[0], PHILOX_M4x32_0, &low_0);
        const words high_1 = high_products(c.at[2], PHILOX_M4x32_1, &low_1);
        c = (random_words){{high_1 ^ c.at[1] ^ (key[0] + round * PHILOX_W32_0), low_1,
                            high_0 ^ c.at[3] ^ (key[1] + round * PHILOX_W32_1), low_0}};
    }
    return c;
}

/** Uniform in (0, 1], and finely resolved near 0. */
INLINE floats uniform_of(words bits)
{
    return (to_floats((ints)(bits >> 1)) + 0.5F) * 0x1p-31F;
}

#endif

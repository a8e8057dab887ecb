/* Philox4x32-10 of Salmon, Moraes, Dror and Shaw, one counter in each lane. Random123 has no
 * vector form of it; the tests hold this one to Random123's bits. */
#ifndef SPD_KERNEL_PHILOX_LANES_H
#define SPD_KERNEL_PHILOX_LANES_H

#include <Random123/philox.h>

#include "vector_lanes.h"

typedef struct {
    words at[4];
} random_words;

/** The counters are (index's low word, its high word, tag, first + lane). Even and odd lanes go
 *  through the rounds apart, each in the low half of a long word, which is where products come
 * from.
 */
INLINE random_words philox_lanes(const uint32_t key[2], int64_t index, uint32_t tag, int first)
{
    const longs zero = {0}, numbers = (longs)lane_numbers(first);
    longs c[2][4];
    for (int odd = 0; odd < 2; odd++) {
        c[odd][0] = zero + (uint32_t)index;
        c[odd][1] = zero + ((uint64_t)index >> 32);
        c[odd][2] = zero + tag;
        c[odd][3] = numbers >> 32 * odd;
    }
#pragma GCC unroll 10
    for (uint32_t round = 0; round < 10; round++) {
        const longs keys[2] = {(longs)((words){0} + (key[0] + round * PHILOX_W32_0)),
                               (longs)((words){0} + (key[1] + round * PHILOX_W32_1))};
        for (int odd = 0; odd < 2; odd++) {
            const longs left = multiply_low_words(c[odd][0], zero + PHILOX_M4x32_0),
                        right = multiply_low_words(c[odd][2], zero + PHILOX_M4x32_1);
            c[odd][0] = right >> 32 ^ c[odd][1] ^ keys[0];
            c[odd][1] = right;
            c[odd][2] = left >> 32 ^ c[odd][3] ^ keys[1];
            c[odd][3] = left;
        }
    }
    random_words bits;
    for (int i = 0; i < 4; i++) {
        bits.at[i] = (words)((c[0][i] & UINT32_MAX) | c[1][i] << 32);
    }
    return bits;
}

/** Uniform in (0, 1], and finely resolved near 0. */
INLINE floats uniform_of(words bits)
{
    return (to_floats((ints)(bits >> 1)) + 0.5F) * 0x1p-31F;
}

#endif

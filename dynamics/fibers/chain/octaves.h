/* A smooth function of a positive number, as cubics on sixteenths of octaves. The number's own bits
 * find its piece, so a power costs no logarithm. A power up to 1 is kept to 1e-8. */
#ifndef SPD_FIBERS_OCTAVES_H
#define SPD_FIBERS_OCTAVES_H

#include <stdbool.h>
#include <stdint.h>
#include <string.h>

#include "turbulence/binary_scale.h"

enum { SPD_LOWEST_OCTAVE = -7, SPD_OCTAVES = 32, SPD_PIECE_BITS = 4 };

typedef struct {
    double pieces[SPD_OCTAVES << SPD_PIECE_BITS]
                 [4]; /**< in the share of the piece, rising powers */
} spd_octave_table;

void spd_octave_table_fill(spd_octave_table *table, double (*function)(double));

static inline bool spd_octave_table_covers(double x)
{
    return x >= spd_power_of_two(SPD_LOWEST_OCTAVE) &&
           x < spd_power_of_two(SPD_LOWEST_OCTAVE + SPD_OCTAVES);
}

static inline double spd_octave_table_read(const spd_octave_table *table, double x)
{
    enum { SHARE_BITS = 52 - SPD_PIECE_BITS, FIRST = (1023 + SPD_LOWEST_OCTAVE) << SPD_PIECE_BITS };
    uint64_t bits;
    memcpy(&bits, &x, sizeof bits);
    const double *c = table->pieces[(bits >> SHARE_BITS) - FIRST];
    const double f =
        (double)(int64_t)(bits & ((UINT64_C(1) << SHARE_BITS) - 1)) * spd_power_of_two(-SHARE_BITS);
    return c[0] + f * c[1] + f * f * (c[2] + f * c[3]);
}

#endif

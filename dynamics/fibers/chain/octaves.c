#include "fibers/chain/octaves.h"

/** Each cubic goes through its piece's ends and thirds. */
void spd_octave_table_fill(spd_octave_table *table, double (*function)(double))
{
    const int per_octave = 1 << SPD_PIECE_BITS;
    for (int i = 0; i < SPD_OCTAVES * per_octave; i++) {
        const double width = spd_power_of_two(SPD_LOWEST_OCTAVE + i / per_octave - SPD_PIECE_BITS);
        const double start = width * (per_octave + i % per_octave), first = function(start);
        const double a = function(start + width / 3) - first,
                     b = function(start + width * 2 / 3) - first,
                     c = function(start + width) - first;
        double *piece = table->pieces[i];
        piece[0] = first;
        piece[1] = 9 * a - 4.5 * b + c;
        piece[2] = -22.5 * a + 18 * b - 4.5 * c;
        piece[3] = 13.5 * (a - b) + 4.5 * c;
    }
}

#include <stdlib.h>

#include "fibers/chain/band.h"
#include "support/expect.h"

enum { MOST_NODES = 12, MOST_ROWS = 3 * MOST_NODES };

static double wanted(int row)
{
    return cos(1.7 * row) + 0.1 * row;
}

/** Uneven entries all over the band, under a diagonal that outweighs them. */
static double entry(int row, int column)
{
    if (abs(row / 3 - column / 3) > 2) {
        return 0;
    }
    return sin(1.3 * row * column + row + column) + 16 * (row == column);
}

static void fill(spd_band_row *rows, int count)
{
    for (int row = 0; row < count; row++) {
        rows[row] = (spd_band_row){0};
        for (int column = 0; column < count; column++) {
            rows[row].value += entry(row, column) * wanted(column);
            if (column >= row && column - row < SPD_BAND_WIDTH) {
                rows[row].at[column - row] = entry(row, column);
            }
        }
    }
}

Test(band, solves_chains_of_every_length)
{
    for (int nodes = 1; nodes <= MOST_NODES; nodes++) {
        spd_band_row rows[MOST_ROWS];
        spd_band_twin_row *work = malloc(spd_band_work_bytes(nodes));
        fill(rows, 3 * nodes);
        cr_expect(spd_band_solve(rows, nodes, work));
        for (int row = 0; row < 3 * nodes; row++) {
            EXPECT_NEAR(rows[row].value, wanted(row), 1e-13);
        }
        free(work);
    }
}

Test(band, refuses_a_matrix_that_is_not_definite_in_any_row)
{
    spd_band_twin_row *work = malloc(spd_band_work_bytes(MOST_NODES));
    for (int row = 0; row < MOST_ROWS; row++) {
        spd_band_row rows[MOST_ROWS];
        fill(rows, MOST_ROWS);
        rows[row].at[0] = -1;
        cr_expect_not(spd_band_solve(rows, MOST_NODES, work), "row %d", row);
    }
    free(work);
}

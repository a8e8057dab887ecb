#include "fibers/chain/band.h"

#include <string.h>

/* Each row waits for the division in the one before. So the chain is eliminated from both ends at
 * once, in the two lanes of a vector, and the two or three nodes where they meet are solved last.
 * The second lane counts rows and columns backwards. */
typedef double twin __attribute__((vector_size(2 * sizeof(double))));

/** An eliminated row, with the inverse of its pivot in place of that. */
struct spd_band_twin_row {
    twin at[SPD_BAND_WIDTH];
    twin value;
};

/** The rows of the two nodes that an eliminated one reaches. */
enum { REACH = 6 };

size_t spd_band_work_bytes(size_t node_count)
{
    return (3 * (node_count / 2) + (size_t)2 * REACH) * sizeof(spd_band_twin_row);
}

/** Takes the rows above out of `row`, which is for that axis of a node. Inlined with a constant
 *  axis, it has no loops left. */
static inline spd_band_twin_row reduce(spd_band_twin_row row, const spd_band_twin_row *place,
                                       int axis)
{
#pragma GCC unroll 8
    for (int up = REACH + axis; up > 0; up--) {
        const spd_band_twin_row *pivot = place - up;
        const int width = SPD_BAND_WIDTH - (REACH + axis - up) % 3;
        const twin factor = pivot->at[up] * pivot->at[0];
#pragma GCC unroll 8
        for (int k = up; k < width; k++) {
            row.at[k - up] -= factor * pivot->at[k];
        }
        row.value -= factor * pivot->value;
    }
    return row;
}

static inline bool eliminate(const spd_band_row *first, const spd_band_row *last,
                             spd_band_twin_row *place, int axis)
{
    spd_band_twin_row row = {.value = {first->value, last->value}};
#pragma GCC unroll 9
    for (int k = 0; k < SPD_BAND_WIDTH - axis; k++) {
        row.at[k] = (twin){first->at[k], last[-k].at[k]};
    }
    row = reduce(row, place, axis);
    place->at[0] = 1 / row.at[0];
#pragma GCC unroll 8
    for (int k = 1; k < SPD_BAND_WIDTH - axis; k++) {
        place->at[k] = row.at[k];
    }
    place->value = row.value;
    return row.at[0][0] > 0 && row.at[0][1] > 0;
}

static inline void substitute(spd_band_row *first, spd_band_row *last, spd_band_twin_row *place,
                              int axis)
{
    twin value = place->value;
#pragma GCC unroll 8
    for (int k = SPD_BAND_WIDTH - axis - 1; k > 0; k--) {
        value -= place->at[k] * place[k].value;
    }
    place->value = value * place->at[0];
    first->value = place->value[0];
    last->value = place->value[1];
}

/** Adds what both eliminations leave to the `count` rows between them. */
static void meet(spd_band_row *middle, int count, spd_band_twin_row *place)
{
    memset(place, 0, REACH * sizeof *place);
    for (int i = 0; i < REACH; i++) {
        const spd_band_twin_row left = reduce(place[i], place + i, i % 3);
        for (int k = 0; i + k < REACH; k++) {
            middle[i].at[k] += left.at[k][0];
            middle[count - 1 - i - k].at[k] += left.at[k][1];
        }
        middle[i].value += left.value[0];
        middle[count - 1 - i].value += left.value[1];
    }
}

/** Gauss' elimination of up to three nodes, whose matrix is full. */
static bool solve_middle(spd_band_row *rows, int count)
{
    for (int i = 0; i < count; i++) {
        if (!(rows[i].at[0] > 0)) {
            return false;
        }
        for (int k = 1; i + k < count; k++) {
            const double factor = rows[i].at[k] / rows[i].at[0];
            for (int j = k; i + j < count; j++) {
                rows[i + k].at[j - k] -= factor * rows[i].at[j];
            }
            rows[i + k].value -= factor * rows[i].value;
        }
    }
    for (int i = count; i-- > 0;) {
        for (int k = 1; i + k < count; k++) {
            rows[i].value -= rows[i].at[k] * rows[i + k].value;
        }
        rows[i].value /= rows[i].at[0];
    }
    return true;
}

bool spd_band_solve(spd_band_row *rows, size_t node_count, spd_band_twin_row *work)
{
    if (node_count <= 3) {
        return solve_middle(rows, 3 * (int)node_count);
    }
    const size_t half = 3 * (node_count / 2 - 1);
    const int middle_count = (int)(3 * node_count - 2 * half);
    spd_band_row *last = rows + 3 * node_count - 1, *middle = rows + half;
    memset(work, 0, REACH * sizeof *work);
    work += REACH;
    for (size_t i = 0; i < half; i += 3) {
        if (!eliminate(rows + i, last - i, work + i, 0) ||
            !eliminate(rows + i + 1, last - i - 1, work + i + 1, 1) ||
            !eliminate(rows + i + 2, last - i - 2, work + i + 2, 2)) {
            return false;
        }
    }
    meet(middle, middle_count, work + half);
    if (!solve_middle(middle, middle_count)) {
        return false;
    }
    for (int i = 0; i < REACH; i++) {
        work[half + i].value = (twin){middle[i].value, middle[middle_count - 1 - i].value};
    }
    for (size_t i = half; i > 0; i -= 3) {
        substitute(rows + i - 1, last - i + 1, work + i - 1, 2);
        substitute(rows + i - 2, last - i + 2, work + i - 2, 1);
        substitute(rows + i - 3, last - i + 3, work + i - 3, 0);
    }
    return true;
}

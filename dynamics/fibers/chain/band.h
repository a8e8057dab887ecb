/* A symmetric positive definite system in which each node, with three unknowns, is coupled to the
 * two nodes on either side. */
#ifndef SPD_FIBERS_BAND_H
#define SPD_FIBERS_BAND_H

#include "vec3.h"

enum { SPD_BAND_WIDTH = 9 };

typedef struct {
    double at[SPD_BAND_WIDTH]; /**< from the diagonal rightwards */
    double value;              /**< the right-hand side, then the solution */
} spd_band_row;

/** Adds a symmetric block, times `factor`, to the diagonal at `node`. */
static inline void spd_band_add(spd_band_row *rows, size_t node, double factor,
                                const spd_mat3 *block)
{
    for (int i = 0; i < 3; i++) {
        for (int j = i; j < 3; j++) {
            rows[3 * node + i].at[j - i] += factor * block->at[i][j];
        }
    }
}

static inline void spd_band_load(spd_band_row *rows, size_t node, spd_vec3 load)
{
    for (int i = 0; i < 3; i++) {
        rows[3 * node + i].value += load.at[i];
    }
}

static inline spd_vec3 spd_band_solution(const spd_band_row *rows, size_t node)
{
    return vec3(rows[3 * node].value, rows[3 * node + 1].value, rows[3 * node + 2].value);
}

/** The block that multiplies a vector's part along a unit axis, and the rest, by two factors. */
static inline spd_mat3 spd_band_block(spd_vec3 axis, double along, double across)
{
    spd_mat3 block;
    for (int i = 0; i < 3; i++) {
        vec3_store(vec3_scale(axis, (along - across) * axis.at[i]), block.at[i]);
        block.at[i][i] += across;
    }
    return block;
}

typedef struct spd_band_twin_row spd_band_twin_row;

size_t spd_band_work_bytes(size_t node_count);

/** Destroys the matrix. False if rounding has cost it its definiteness. */
bool spd_band_solve(spd_band_row *rows, size_t node_count, spd_band_twin_row *work);

#endif

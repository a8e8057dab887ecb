/* Asking a cell's gates, four at a time. */
#ifndef SPD_MESH_GATE_LANES_H
#define SPD_MESH_GATE_LANES_H

#include "flow/mesh/cells/shell.h"

#define LANES 4
#include "vector_lanes.h"

_Static_assert(LANES == SPD_GATE_LANES, "a column fills a vector");

INLINE triples spread_offset(spd_vec3 offset)
{
    return (triples){{spread((float)offset.x), spread((float)offset.y), spread((float)offset.z)}};
}

/** The first gate of the vector that covers `gate`. A column's last vector overlaps the one before.
 */
INLINE int vector_start(const spd_shell *shell, int gate)
{
    return gate + LANES < shell->column_length ? gate : shell->column_length - LANES;
}

INLINE triples reach_of(const spd_shell *shell, int first_gate)
{
    triples reach;
    for (int axis = 0; axis < 3; axis++) {
        memcpy(&reach.at[axis],
               (const float *)spd_shell_column(shell, SPD_GATE_REACH + axis) + first_gate,
               sizeof(floats));
    }
    return reach;
}

/** In each lane the greatest value so far, and its gate. */
typedef struct {
    floats value;
    ints gate;
} leaders;

INLINE leaders no_leaders(void)
{
    return (leaders){spread(-INFINITY), {0}};
}

INLINE void challenge(leaders *best, floats value, int first_gate)
{
    best->gate =
        (ints)pick(value > best->value, (floats)lane_numbers(first_gate), (floats)best->gate);
    best->value = greater(value, best->value);
}

INLINE floats greatest_of(floats a)
{
    a = greater(a, (floats){a[2], a[3], a[0], a[1]});
    return greater(a, (floats){a[1], a[0], a[3], a[2]});
}

/** Of equal values, the first gate wins. */
INLINE spd_sighting winner_of(leaders best)
{
    const floats most = greatest_of(best.value);
    const floats negated = pick(best.value == most, -to_floats(best.gate), spread(-INFINITY));
    return (spd_sighting){(unsigned)-(int)greatest_of(negated)[0], most[0]};
}

/** The gate through which the hub sees a point, if the cell is convex. */
INLINE spd_sighting spd_shell_sight(const spd_shell *shell, spd_vec3 point)
{
    const triples offset = spread_offset(vec3_sub(point, shell->hub));
    leaders best = no_leaders();
    for (int gate = 0; gate < shell->gate_count; gate += LANES) {
        const int first = vector_start(shell, gate);
        challenge(&best, dot(reach_of(shell, first), offset), first);
    }
    return winner_of(best);
}

#endif

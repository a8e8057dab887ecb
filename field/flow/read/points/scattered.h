/* A mesh for points that come without one. */
#ifndef SPD_READ_SCATTERED_H
#define SPD_READ_SCATTERED_H

#include "flow/mesh/topology.h"

/** Triangles or tetrahedra, as Qhull gives them. */
typedef struct {
    int dimension;
    const spd_vec3 *points; /**< in the plane z = 0 if 2D */
    spd_index point_count, count;
    spd_index (*corners)[4]; /**< in a right-handed order, even if the simplex is flat */
    spd_index (*across)[4];  /**< the simplex opposite each corner, or -1 on the hull */
    bool *is_solid;          /**< it lies in a body or beyond the boundary, not in the flow */
    bool *is_gap;            /**< it is solid, and no mere sliver along the boundary */
} spd_simplices;

/** The first three members are set before the call. */
spd_status spd_triangulate(spd_simplices *simplices, spd_pool *pool, spd_error *error);

/** Sets is_solid where simplices bridge a gap in the points. `is_at_rest` (points) marks those
 *  without velocity, as on a wall. With `fills_hull` only slivers on the hull are left out. */
spd_status spd_carve(spd_simplices *simplices, const bool *is_at_rest, bool fills_hull,
                     spd_pool *pool, spd_error *error);

#endif

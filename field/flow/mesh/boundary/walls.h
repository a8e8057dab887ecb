/* Meeting the boundary of a mesh. */
#ifndef SPD_MESH_WALLS_H
#define SPD_MESH_WALLS_H

#include "flow/mesh/mesh.h"

/** The nearest place on the boundary, in the mesh's coordinates. */
typedef struct {
    spd_index face; /**< -1 if there is none */
    spd_vec3 position;
    spd_vec3 normal; /**< unit, out of the flow */
    double distance; /**< [m] */
} spd_foot;

spd_foot spd_walls_nearest(const spd_mesh *mesh, spd_vec3 point, const bool *wanted,
                           bool with_seams);

/** The same, on one patch. */
spd_foot spd_walls_nearest_of(const spd_mesh *mesh, spd_vec3 point, int patch);

static inline spd_vec3 spd_edge_nearest(spd_vec3 a, spd_vec3 b, spd_vec3 point)
{
    const spd_vec3 along = vec3_sub(b, a);
    const double reach = vec3_dot(vec3_sub(point, a), along), full = vec3_dot(along, along);
    return reach <= 0 ? a : reach >= full ? b : vec3_add_scaled(a, reach / full, along);
}

spd_vec3 spd_facet_nearest(const spd_facet *facet, spd_vec3 point);

/** A list is gone through one by one, so a box with more faces is left to the tree. */
enum { SPD_MOST_LISTED_FACES = 64 };

/** What a thread has learnt of the boundary, which saves its next calls the search. The boxes are
 *  in the mesh's coordinates, and start empty. */
typedef struct {
    spd_box clear;  /**< holds no boundary */
    spd_box listed; /**< holds only these faces, which are in the tree's order */
    size_t count;
    spd_tree_item items[SPD_MOST_LISTED_FACES];
} spd_wall_memory;

/** See spd_probe_trace. */
bool spd_walls_trace(const spd_mesh *mesh, spd_wall_memory *memory, spd_vec3 from, spd_vec3 to,
                     const double *standoff, spd_hit *hit);

/** See spd_probe_is_clear. */
bool spd_walls_are_clear(const spd_mesh *mesh, spd_wall_memory *memory, spd_vec3 from, spd_vec3 to,
                         double radius);

#endif

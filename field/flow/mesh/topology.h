/* Points, faces and the cells on either side: any polyhedra, or any polygons. */
#ifndef SPD_MESH_TOPOLOGY_H
#define SPD_MESH_TOPOLOGY_H

#include "flow/mesh/tree.h"

enum {
    SPD_FACE_POINT_LIMIT = 1000,
    SPD_CELL_FACE_LIMIT = 1000,
    SPD_PATCH_LIMIT = 10000,
    SPD_UNNAMED = -1, /**< in place of a patch: the file names none */
    SPD_ON_AXIS = -2, /**< in place of a patch: the face lies on a wedge's axis */
    SPD_SEAM = -3     /**< in place of a patch: air lies behind it, in cells that do not match */
};

typedef struct {
    int dimension; /**< in 2D a face is an edge of two points, with its owner on the left */
    spd_index point_count, cell_count, face_count;
    spd_index inner_count;  /**< of faces between two cells, which come first */
    spd_vec3 *points;       /**< [m] */
    spd_index *face_start;  /**< (face_count + 1) into face_points */
    spd_index *face_points; /**< anticlockwise as seen from outside the owner */
    spd_index *owner;       /**< (face_count) */
    spd_index *neighbour;   /**< (inner_count) */
    int *patch;             /**< (boundary faces) */
    spd_pool pool;
} spd_topology;

/** Allocates for the counts that are set, with `corner_count` entries in face_points. */
spd_status spd_topology_allocate(spd_topology *topology, size_t corner_count, spd_error *error);

/** Refuses indices out of range, faces of too few or too many points, and wild coordinates. */
spd_status spd_topology_check(const spd_topology *topology, spd_error *error);

typedef struct {
    spd_vec3 centre; /**< of area */
    spd_vec3 area;   /**< out of the owner; in 2D as long as the edge */
} spd_face_shape;

spd_face_shape spd_topology_face_shape(const spd_topology *topology, spd_index face);
spd_vec3 spd_topology_face_area(const spd_topology *topology, spd_index face);
spd_box spd_topology_bounds(const spd_topology *topology);

/** Turns faces that all run the same way round their owners into the way that is stated above. */
void spd_topology_turn_outwards(spd_topology *topology);

/** The point of a face that is nearest to `place`. */
spd_index spd_topology_nearest_corner(const spd_topology *topology, spd_index face, spd_vec3 place);

static inline spd_index spd_boundary_count(const spd_topology *topology)
{
    return topology->face_count - topology->inner_count;
}

static inline int spd_face_size(const spd_topology *topology, spd_index face)
{
    return topology->face_start[face + 1] - topology->face_start[face];
}

static inline spd_index *spd_face_points(const spd_topology *topology, spd_index face)
{
    return topology->face_points + topology->face_start[face];
}

/** The position of a face's point; `slot` may be one past the last, which is the first. */
static inline spd_vec3 spd_face_corner(const spd_topology *topology, spd_index face, int slot)
{
    return topology
        ->points[spd_face_points(topology, face)[slot < spd_face_size(topology, face) ? slot : 0]];
}

/** The patch of a boundary face. */
static inline int spd_face_patch(const spd_topology *topology, spd_index face)
{
    return topology->patch[face - topology->inner_count];
}

/** The cell across a face, or -1 at the boundary. */
static inline spd_index spd_face_across(const spd_topology *topology, spd_index face,
                                        spd_index cell)
{
    if (face >= topology->inner_count) {
        return -1;
    }
    return topology->owner[face] == cell ? topology->neighbour[face] : topology->owner[face];
}

/** Points to a new zeroed array in a pool, or returns from the function for lack of memory. */
#define SPD_NEW(pointer, pool, count, error)                                                       \
    SPD_ALLOCATED((pointer) = spd_pool_alloc(pool, (size_t)(count), sizeof *(pointer)), error)

#endif

/* A mesh's no-slip walls, with their scales at each time. */
#ifndef SPD_MESH_NO_SLIP_H
#define SPD_MESH_NO_SLIP_H

#include "flow/mesh/interpolation/ring.h"
#include "flow/mesh/interpolation/sampler.h"
#include "flow/mesh/near_wall/bend.h"
#include "flow/wall/law.h"

/** Normals whose cosine is below this, that of 25 degrees, are of two walls that meet at an edge.
 */
#define SPD_SAME_WALL 0.9

/** A boundary face, as a disc that bounds it. */
typedef struct {
    spd_vec3 centre; /**< as the mesh has it */
    spd_vec3 away;   /**< unit, into the air; 0 unless the face is a no-slip wall */
    float radius;    /**< [m] about its centre */
    float warp;      /**< [m] the furthest that it is from its plane */
    float sag;       /**< [m] how far a smooth wall through its corners would bulge from it */
    float reach;     /**< [m] the greatest distance at which it is ever reported */
} spd_wall_face;

/** A point of the walls. One on a baffle is two nodes, each known by a cell on its side. */
typedef struct {
    spd_index point, cell;
    spd_vec3 away; /**< the mean of its faces' */
} spd_wall_node;

/** Starts as {0}, and is to be freed even after a failure. */
struct spd_no_slip {
    const spd_mesh *mesh;
    spd_wall_face *faces; /**< (boundary faces) */
    spd_index node_count; /**< 0 if there is no such wall */
    spd_wall_node *nodes;
    spd_index *corner_nodes; /**< like the boundary's part of face_points */
    spd_vec3 *corners;       /**< [m] likewise, so that a face's are side by side */
    spd_tree tree;
    spd_store scales; /**< of spd_wall_scales: (boundary faces), and then (nodes) */
    struct spd_wall_list *_Atomic *lists; /**< (cells) see lists.c */
    struct spd_wall_seeds *seeds;         /**< (cells) see seeds.h; or NULL */
    struct spd_wall_link *links;          /**< with seeds: see descent.h */
    spd_bends bends;
    spd_pool pool;
};

/** What the walls are found from. */
typedef struct {
    const spd_flow *flow;
    spd_probe *probe; /**< gives the solution's own air */
    spd_mesh_sampler *sampler;
    double start_time;       /**< [s] the data's time at the probe's time 0 */
    bool has_typed_velocity; /**< a formula replaces the file's */
    bool has_turbulence;
} spd_wall_source;

spd_status spd_no_slip_find(spd_no_slip *walls, const spd_wall_source *source, spd_error *error);
void spd_no_slip_free(spd_no_slip *walls);

/** In the mesh's coordinates: see spd_wall_station.first. */
spd_vec3 spd_no_slip_first(const spd_no_slip *walls, const spd_layout *layout, spd_index face);

static inline const spd_wall_face *spd_no_slip_face(const spd_no_slip *walls, spd_index face)
{
    return &walls->faces[face - walls->mesh->topology.inner_count];
}

static inline bool spd_is_no_slip(const spd_no_slip *walls, spd_index face)
{
    return face >= walls->mesh->topology.inner_count && spd_no_slip_face(walls, face)->radius > 0;
}

/** Where a no-slip face starts in `corner_nodes` and `corners`. */
static inline spd_index spd_no_slip_first_corner(const spd_no_slip *walls, spd_index face)
{
    const spd_topology *topology = &walls->mesh->topology;
    return topology->face_start[face] - topology->face_start[topology->inner_count];
}

static inline spd_index *spd_no_slip_nodes(const spd_no_slip *walls, spd_index face)
{
    return walls->corner_nodes + spd_no_slip_first_corner(walls, face);
}

static inline spd_vec3 *spd_no_slip_corners(const spd_no_slip *walls, spd_index face)
{
    return walls->corners + spd_no_slip_first_corner(walls, face);
}

/** The unit normal at a corner of a face: the node's, unless another wall meets it there. */
static inline spd_vec3 spd_no_slip_rounded(const spd_no_slip *walls, spd_index face, int slot)
{
    const spd_vec3 own = spd_no_slip_face(walls, face)->away;
    const spd_vec3 mean = walls->nodes[spd_no_slip_nodes(walls, face)[slot]].away;
    return vec3_dot(own, mean) > SPD_SAME_WALL ? vec3_unit(mean) : own;
}

/** Gathers a node's ring, and sets the weights of its faces: by inverse distance, with the sum 1,
 *  and 0 for those that are no walls. */
void spd_no_slip_weigh(const spd_no_slip *walls, spd_index node, spd_ring *ring,
                       double weights[SPD_RING_LIMIT]);

#endif

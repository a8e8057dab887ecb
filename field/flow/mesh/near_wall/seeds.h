/* The nearest no-slip wall in a large 3D mesh, where a body seldom meets a cell that another has
 * met, so that a list would be made for nearly every step. Instead each cell knows the faces that
 * are nearest to its own and its neighbours' hubs, and the search goes on from face to face. */
#ifndef SPD_MESH_SEEDS_H
#define SPD_MESH_SEEDS_H

#include "flow/mesh/near_wall/descent.h"

enum {
    SPD_MOST_SEEDS = 3, /**< as many walls as meet in a corner */
    SPD_NO_SEED = 0,    /**< no circle starts there */
    SPD_LISTED = -1     /**< as the first: the cell has more walls near it, or an opening */
};

typedef struct spd_wall_seeds {
    spd_index circles[SPD_MOST_SEEDS]; /**< see spd_wall_link */
    float clearance; /**< [m] from the hub, within which no wall is reported; may be negative */
} spd_wall_seeds;

/** Does nothing for a mesh that is small or flat. The faces' reach must be known. */
spd_status spd_wall_seeds_sow(spd_no_slip *walls, spd_error *error);

static inline bool spd_wall_seeds_serve(const spd_no_slip *walls, spd_index cell)
{
    return walls->seeds && walls->seeds[cell].circles[0] != SPD_LISTED;
}

/** Whether the point is known to be beyond the walls' reach, without a search. */
static inline bool spd_wall_seeds_clear(const spd_no_slip *walls, spd_index cell, spd_vec3 point)
{
    return walls->seeds &&
           vec3_distance(point, walls->mesh->hubs[cell]) < walls->seeds[cell].clearance;
}

/** Starts to fetch from memory what a search needs after the seeds. */
static inline void spd_wall_seeds_expect(const spd_no_slip *walls, spd_index cell, spd_vec3 point)
{
    if (!walls->seeds || spd_wall_seeds_clear(walls, cell, point)) {
        return;
    }
    const spd_index *circles = walls->seeds[cell].circles;
    for (int i = 0; i < SPD_MOST_SEEDS && circles[i] > SPD_NO_SEED; i++) {
        spd_wall_circle_expect(walls, circles[i]);
    }
}

/** False if the cell is out of reach. */
bool spd_wall_seeds_find(const spd_no_slip *walls, spd_index cell, spd_vec3 point,
                         const spd_wall_scales *scales, spd_wall_foot *best);

#endif

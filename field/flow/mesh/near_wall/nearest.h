/* The nearest no-slip wall to a point in a given cell. */
#ifndef SPD_MESH_NEAREST_H
#define SPD_MESH_NEAREST_H

#include "flow/mesh/near_wall/seeds.h"

/** Starts to fetch from memory what a search in the cell needs first. */
static inline void spd_no_slip_expect(const spd_no_slip *walls, spd_index cell)
{
    spd_prefetch(walls->seeds ? (const void *)&walls->seeds[cell]
                              : (const void *)&walls->lists[cell]);
}

/** [m] from a point of the cell, in the mesh's coordinates. */
double spd_no_slip_distance(const spd_no_slip *walls, spd_index cell, spd_vec3 point);

/** The same, with more about the wall. */
spd_bearing spd_no_slip_bearing(const spd_no_slip *walls, spd_index cell, spd_vec3 point);

/** See spd_probe_near_wall. */
bool spd_no_slip_near(const spd_no_slip *walls, spd_mesh_sampler *sampler, spd_vec3 position,
                      double time, spd_near_wall *wall);

#endif

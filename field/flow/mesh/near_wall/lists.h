/* The nearest no-slip wall, from the few faces that can be so for a point in a given cell. */
#ifndef SPD_MESH_LISTS_H
#define SPD_MESH_LISTS_H

#include "flow/mesh/near_wall/foot.h"

/** False if the cell is out of reach. */
bool spd_wall_lists_find(const spd_no_slip *walls, spd_index cell, spd_vec3 point,
                         spd_wall_foot *best);

void spd_wall_lists_free(spd_no_slip *walls);

#endif

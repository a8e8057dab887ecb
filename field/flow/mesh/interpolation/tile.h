/* All that finding a point needs of a 2D cell, side by side in memory. Looking it up in the mesh's
 * arrays takes a chain of cache misses, which is most of what a question costs. */
#ifndef SPD_MESH_TILE_H
#define SPD_MESH_TILE_H

#include "flow/mesh/mesh.h"

enum { SPD_TILE_SIDES = 4 };

/** Side i runs anticlockwise from corner i to the next. A triangle's last side has no gate. */
typedef struct spd_tile {
    _Alignas(64) double hub[2];
    float reach[2][SPD_TILE_SIDES]; /**< see SPD_GATE_REACH */
    spd_index across[SPD_TILE_SIDES];
    double centres[SPD_TILE_SIDES][2], corners[SPD_TILE_SIDES][2]; /**< [m] from the hub */
    spd_index faces[SPD_TILE_SIDES];
    spd_index points[SPD_TILE_SIDES];
    bool is_inner[SPD_TILE_SIDES];    /**< the point is off the boundary */
    bool is_reversed[SPD_TILE_SIDES]; /**< the face runs the other way */
    bool is_sound;
} spd_tile;

#endif

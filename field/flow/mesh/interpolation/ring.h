/* The cells and boundary faces around a point or an edge. They are found by going from cell to
 * cell, so a ring passes through cyclic patches and stops at baffles. */
#ifndef SPD_MESH_RING_H
#define SPD_MESH_RING_H

#include "flow/mesh/mesh.h"

enum { SPD_RING_LIMIT = 512, SPD_RING_MOTION_LIMIT = 32 };

typedef struct {
    spd_index id;      /**< of the cell or face */
    spd_index ends[2]; /**< the point twice, or the edge, as this cell knows it */
    int motion;        /**< what carries it to its place in the ring; 0 for nothing */
} spd_ring_member;

typedef struct {
    int cell_count, face_count, motion_count;
    bool is_cut_short;
    spd_ring_member cells[SPD_RING_LIMIT], faces[SPD_RING_LIMIT]; /**< by rising id */
    spd_motion motions[SPD_RING_MOTION_LIMIT];
} spd_ring;

void spd_ring_gather(spd_ring *ring, const spd_mesh *mesh, spd_index cell, spd_index a,
                     spd_index b);

/** The same, but quicker, given all the cells that have both ends, rising. False if the ring would
 *  depend on the cell that it starts from, as on a baffle. */
bool spd_ring_of_cells(spd_ring *ring, const spd_mesh *mesh, const spd_index *cells, int count,
                       spd_index a, spd_index b);

#endif

/* The cells that a straight line passes. They are taken for convex. */
#ifndef SPD_MESH_CHORD_H
#define SPD_MESH_CHORD_H

#include "flow/mesh/mesh.h"

/** Places are shares of the line's length. */
typedef struct {
    spd_index cell;
    float middle; /**< of the line's part in the cell */
    float hub;    /**< of the hub's foot on the line */
} spd_chord_cell;

/** From `start`, which is in `cell`, along `way`, in the mesh's coordinates. Returns the number of
 *  cells; or 0 if there are more than `most`, if the line leaves the mesh, or if a shift by `sag`
 *  would take it out of its first or last cell. */
int spd_mesh_follow_chord(const spd_mesh *mesh, spd_index cell, spd_vec3 start, spd_vec3 way,
                          spd_vec3 sag, spd_chord_cell *cells, int most);

#endif

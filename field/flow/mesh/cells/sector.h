/* The directions in which a face's corners lie from its centre. They tell which edge a point is
 * next to before any corner has come from memory. */
#ifndef SPD_MESH_SECTOR_H
#define SPD_MESH_SECTOR_H

#include "flow/mesh/mesh.h"

/** Does nothing in 2D. The faces' centres must be known. */
spd_status spd_mesh_divide_faces(spd_mesh *mesh, spd_error *error);

/** Of a face that starts there in face_points: the two axes along which it is seen, and then an
 *  angle for each corner. */
static inline uint16_t *spd_sectors_of(const spd_mesh *mesh, spd_index face, spd_index first_corner)
{
    return mesh->sectors + (size_t)first_corner + (size_t)face;
}

/** The slot at which the sector starts that has this direction in the face's plane. */
int spd_sector_towards(const uint16_t *sectors, int size, spd_vec3 direction);

#endif

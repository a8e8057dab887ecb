/* Going from face to face of the no-slip walls, for as long as one is nearer to a point. */
#ifndef SPD_MESH_DESCENT_H
#define SPD_MESH_DESCENT_H

#include "flow/mesh/cells/shell.h"
#include "flow/mesh/near_wall/foot.h"

/** A face, with what leads to all its data at once. Its circle is a run of these: first itself, and
 *  then the faces that share a node with it. */
typedef struct spd_wall_link {
    float centre[3]; /**< [m] from the low corner of the mesh's bounds */
    spd_index face;
    spd_index first_corner; /**< see spd_no_slip_first_corner */
    spd_index circle;       /**< in walls->links; never 0 */
    int circle_size;
    bool is_amid_plane; /**< its whole circle is flat, and in one plane */
} spd_wall_link;

/** Sets walls->links. `circles` (boundary faces) receives where each face's circle starts. */
spd_status spd_wall_link_faces(spd_no_slip *walls, spd_index *circles, spd_pool *scratch,
                               spd_error *error);

/** A quadrilateral's; this many links are fetched before a circle's size is known. */
enum { SPD_USUAL_CIRCLE = 9 };

static inline void spd_wall_circle_expect(const spd_no_slip *walls, spd_index circle)
{
    spd_prefetch_range(walls->links + circle, SPD_USUAL_CIRCLE * sizeof(spd_wall_link));
}

/** `scales` is NULL, or a time of walls->scales that will be read at the foot. */
spd_wall_foot spd_wall_descend(const spd_no_slip *walls, spd_index circle, spd_vec3 point,
                               const spd_wall_scales *scales);

#endif

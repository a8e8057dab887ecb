/* The nearest place on a face of the no-slip walls, or on all of them. */
#ifndef SPD_MESH_FOOT_H
#define SPD_MESH_FOOT_H

#include "flow/mesh/near_wall/no_slip.h"

enum { SPD_DIRECT = -1 };

/** As a share of the mesh's size: distances that differ by less are equal. */
#define SPD_WALL_ROUNDING 1e-13

typedef struct {
    spd_index face;
    int through; /**< the cyclic patch beyond which it lies, or SPD_DIRECT */
} spd_wall_image;

/** A place on a face, between its centre and two of its corners. */
typedef struct {
    int slots[2];
    double weights[2]; /**< the centre has the rest */
} spd_face_sector;

typedef struct {
    spd_wall_image image;
    spd_vec3 position;      /**< on the face itself */
    spd_vec3 offset;        /**< [m] from there to the point, or to its image */
    double distance;        /**< [m] a little more from behind, so that a baffle's near side wins */
    bool is_straight_below; /**< the face is flat, and the foot is that on its plane */
    spd_face_sector sector; /**< if so */
} spd_wall_foot;

spd_face_sector spd_wall_sector(const spd_no_slip *walls, const spd_wall_foot *foot);

spd_wall_foot spd_wall_foot_on(const spd_no_slip *walls, spd_wall_image image, spd_vec3 point);

/** The nearest foot on any face, by the walls' tree. */
spd_wall_foot spd_wall_search(const spd_no_slip *walls, spd_vec3 point);

/** Whether no point of a cell within `radius` [m] of its hub has a wall to report, given the hub's
 *  foot. The margin of 2 is for the walls beside that one. */
static inline bool spd_wall_is_out_of_reach(const spd_no_slip *walls, const spd_wall_foot *foot,
                                            double radius)
{
    return foot->distance - radius > 2 * spd_no_slip_face(walls, foot->image.face)->reach;
}

static inline bool spd_wall_leads_on(const spd_mesh *mesh, int through)
{
    return through == SPD_DIRECT ||
           (mesh->patches[through].kind == SPD_PATCH_CYCLIC && mesh->patches[through].partner >= 0);
}

static inline spd_vec3 spd_wall_carried(const spd_mesh *mesh, int through, spd_vec3 point)
{
    return through == SPD_DIRECT ? point : motion_apply(&mesh->to_partner[through], point);
}

/** [m^2] no part of the face is nearer than the root of this. */
static inline double spd_wall_least_square(const spd_wall_face *disc, spd_vec3 point)
{
    const spd_vec3 out = vec3_sub(point, disc->centre);
    const double height = vec3_dot(out, disc->away), above = spd_max(fabs(height) - disc->warp, 0);
    const double aside =
        spd_max(sqrt(fabs(vec3_dot(out, out) - height * height)) - disc->radius, 0);
    return (above * above + aside * aside) * (1 + 1e-12);
}

/** Whether no part of the face is nearer than `distance`, by its disc alone. */
static inline bool spd_wall_is_beyond(const spd_no_slip *walls, spd_wall_image image,
                                      spd_vec3 point, double distance)
{
    return spd_wall_least_square(spd_no_slip_face(walls, image.face),
                                 spd_wall_carried(walls->mesh, image.through, point)) >=
           distance * distance;
}

#endif

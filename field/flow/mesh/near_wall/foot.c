#include "flow/mesh/near_wall/foot.h"

#include "flow/mesh/boundary/walls.h"

/** The sector over which a point lies; the weights' sum is above 1 beyond the rim. */
static spd_face_sector sector_at(const spd_no_slip *walls, spd_index face, spd_vec3 point)
{
    const spd_topology *topology = &walls->mesh->topology;
    const spd_vec3 centre = spd_no_slip_face(walls, face)->centre, out = vec3_sub(point, centre);
    const spd_vec3 *corners = spd_no_slip_corners(walls, face);
    const int size = spd_face_size(topology, face);
    spd_vec3 a = vec3_sub(corners[size - 1], centre);
    if (size == 2) {
        const int slot = vec3_dot(out, a) > 0;
        a = vec3_sub(corners[slot], centre);
        return (spd_face_sector){{slot, slot}, {vec3_dot(out, a) / vec3_dot(a, a), 0}};
    }
    const spd_vec3 away = spd_no_slip_face(walls, face)->away, side = vec3_cross(away, out);
    for (int slot = 0; slot < size; slot++) {
        const spd_vec3 b = vec3_sub(corners[slot], centre);
        const double before = vec3_dot(side, a), after = -vec3_dot(side, b);
        const double whole = before >= 0 && after >= 0 ? vec3_dot(away, vec3_cross(b, a)) : 0;
        if (whole > 0) {
            return (spd_face_sector){{slot > 0 ? slot - 1 : size - 1, slot},
                                     {after / whole, before / whole}};
        }
        a = b;
    }
    return (spd_face_sector){{0, 0}, {2, 0}};
}

spd_face_sector spd_wall_sector(const spd_no_slip *walls, const spd_wall_foot *foot)
{
    return foot->is_straight_below ? foot->sector
                                   : sector_at(walls, foot->image.face, foot->position);
}

static bool is_flat(const spd_no_slip *walls, const spd_wall_face *disc)
{
    return disc->warp <= SPD_WALL_ROUNDING * walls->mesh->size;
}

/** [m^2] no part of a facet is nearer than the root of this, by where it lies in the face's plane.
 *  All is relative to the face's centre. */
static double least_square_to_facet(const spd_wall_face *disc, spd_vec3 a, spd_vec3 b, spd_vec3 out)
{
    const spd_vec3 side = vec3_cross(disc->away, out);
    const double before = vec3_dot(side, a), after = -vec3_dot(side, b);
    const double above = spd_max(fabs(vec3_dot(out, disc->away)) - disc->warp, 0);
    const bool is_upright = vec3_dot(disc->away, vec3_cross(b, a)) > 0;
    const double aside = is_upright ? spd_min(spd_min(before, after), 0) / disc->radius : 0;
    return above * above + aside * aside;
}

/** On the rim of a flat face, or anywhere on another. The likeliest facet comes first. */
static spd_vec3 nearest_of_facets(const spd_no_slip *walls, spd_index face, int first,
                                  spd_vec3 point)
{
    const spd_wall_face *disc = spd_no_slip_face(walls, face);
    const spd_vec3 centre = disc->centre, *corners = spd_no_slip_corners(walls, face);
    const int size = spd_face_size(&walls->mesh->topology, face);
    if (size == 2) {
        return spd_edge_nearest(corners[0], corners[1], point);
    }
    spd_vec3 nearest = centre;
    double least = INFINITY;
    for (int left = size, slot = first, next; left > 0; left--, slot = next) {
        next = slot + 1 < size ? slot + 1 : 0;
        const spd_vec3 a = corners[slot], b = corners[next];
        if (least_square_to_facet(disc, vec3_sub(a, centre), vec3_sub(b, centre),
                                  vec3_sub(point, centre)) > least) {
            continue;
        }
        const spd_vec3 own =
            is_flat(walls, disc)
                ? spd_edge_nearest(a, b, point)
                : spd_facet_nearest(
                      &(spd_facet){{a, b, centre}, vec3_cross(vec3_sub(b, a), vec3_sub(centre, a))},
                      point);
        const spd_vec3 offset = vec3_sub(point, own);
        if (vec3_dot(offset, offset) < least) {
            least = vec3_dot(offset, offset);
            nearest = own;
        }
    }
    return nearest;
}

spd_wall_foot spd_wall_foot_on(const spd_no_slip *walls, spd_wall_image image, spd_vec3 point)
{
    const spd_wall_face *disc = spd_no_slip_face(walls, image.face);
    point = spd_wall_carried(walls->mesh, image.through, point);
    const spd_face_sector sector = sector_at(walls, image.face, point);
    const bool is_straight_below =
        is_flat(walls, disc) && sector.weights[0] + sector.weights[1] <= 1;
    const spd_vec3 position =
        is_straight_below
            ? vec3_add_scaled(point, -vec3_dot(vec3_sub(point, disc->centre), disc->away),
                              disc->away)
            : nearest_of_facets(walls, image.face, sector.slots[0], point);
    const spd_vec3 offset = vec3_sub(point, position);
    const bool is_behind = vec3_dot(offset, disc->away) < 0;
    return (spd_wall_foot){
        image, position, offset, vec3_norm(offset) * (is_behind ? 1 + 1e-9 : 1), is_straight_below,
        sector};
}

typedef struct {
    const spd_no_slip *walls;
    double *least; /**< [m] so far */
} face_measure;

static double measure_face(spd_index face, spd_vec3 point, const void *context)
{
    const face_measure *measure = context;
    const spd_wall_image image = {face, SPD_DIRECT};
    if (spd_wall_is_beyond(measure->walls, image, point, *measure->least)) {
        return INFINITY;
    }
    const double distance = spd_wall_foot_on(measure->walls, image, point).distance;
    *measure->least = spd_min(*measure->least, distance);
    return distance * distance;
}

spd_wall_foot spd_wall_search(const spd_no_slip *walls, spd_vec3 point)
{
    spd_wall_foot best = {{walls->tree.items[0].id, SPD_DIRECT}, .distance = INFINITY};
    for (int through = SPD_DIRECT; through < walls->mesh->patch_count; through++) {
        double least = INFINITY;
        const spd_index face =
            spd_wall_leads_on(walls->mesh, through)
                ? spd_tree_nearest(&walls->tree, spd_wall_carried(walls->mesh, through, point),
                                   measure_face, &(face_measure){walls, &least})
                : -1;
        if (face >= 0) {
            const spd_wall_foot foot =
                spd_wall_foot_on(walls, (spd_wall_image){face, through}, point);
            best = foot.distance < (1 - 1e-9) * best.distance ? foot : best;
        }
    }
    return best;
}

#include "flow/mesh/near_wall/foot.h"

#include "flow/mesh/boundary/walls.h"

spd_face_sector spd_wall_sector(const spd_no_slip *walls, spd_index face, spd_vec3 point)
{
    const spd_topology *topology = &walls->mesh->topology;
    const spd_vec3 centre = spd_no_slip_face(walls, face)->centre, out = vec3_sub(point, centre);
    const int size = spd_face_size(topology, face);
    spd_vec3 a = vec3_sub(spd_face_corner(topology, face, size - 1), centre);
    if (size == 2) {
        const int slot = vec3_dot(out, a) > 0;
        a = vec3_sub(spd_face_corner(topology, face, slot), centre);
        return (spd_face_sector){{slot, slot}, {vec3_dot(out, a) / vec3_dot(a, a), 0}};
    }
    const spd_vec3 away = spd_no_slip_face(walls, face)->away, side = vec3_cross(away, out);
    for (int slot = 0; slot < size; slot++) {
        const spd_vec3 b = vec3_sub(spd_face_corner(topology, face, slot), centre);
        const double before = vec3_dot(side, a), after = -vec3_dot(side, b);
        const double whole = before >= 0 && after >= 0 ? vec3_dot(away, vec3_cross(b, a)) : 0;
        if (whole > 0) {
            return (spd_face_sector){{(slot + size - 1) % size, slot},
                                     {after / whole, before / whole}};
        }
        a = b;
    }
    return (spd_face_sector){{0, 0}, {2, 0}};
}

static spd_vec3 nearest_on_face(const spd_no_slip *walls, spd_index face, spd_vec3 point)
{
    const spd_mesh *mesh = walls->mesh;
    const spd_wall_face *disc = spd_no_slip_face(walls, face);
    const spd_index *corners = spd_face_points(&mesh->topology, face);
    for (int slot = spd_face_size(&mesh->topology, face); slot-- > 0;) {
        __builtin_prefetch(&mesh->topology.points[corners[slot]].y);
    }
    const bool is_flat = disc->warp <= SPD_WALL_ROUNDING * mesh->size;
    if (is_flat) {
        const spd_face_sector sector = spd_wall_sector(walls, face, point);
        if (sector.weights[0] + sector.weights[1] <= 1) {
            const double height = vec3_dot(vec3_sub(point, disc->centre), disc->away);
            return vec3_add_scaled(point, -height, disc->away);
        }
    }
    spd_vec3 nearest = disc->centre;
    double least = INFINITY;
    for (int slot = 0; slot < spd_facet_count(mesh, face); slot++) {
        const spd_facet facet = spd_mesh_facet(mesh, face, slot);
        const spd_vec3 own = is_flat ? spd_edge_nearest(facet.corners[0], facet.corners[1], point)
                                     : spd_facet_nearest(&facet, point);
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
    point = spd_wall_carried(walls->mesh, image.through, point);
    const spd_vec3 position = nearest_on_face(walls, image.face, point);
    const spd_vec3 offset = vec3_sub(point, position);
    const bool is_behind = vec3_dot(offset, spd_no_slip_face(walls, image.face)->away) < 0;
    return (spd_wall_foot){image, position, offset, vec3_norm(offset) * (is_behind ? 1 + 1e-9 : 1)};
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

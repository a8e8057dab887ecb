/* The boundary's tree, and the nearest place on it. */
#include "flow/mesh/boundary/walls.h"

#include "fail.h"
#include "flow/mesh/boundary/ridges.h"

static double squared_distance(spd_vec3 a, spd_vec3 b)
{
    return vec3_dot(vec3_sub(a, b), vec3_sub(a, b));
}

spd_vec3 spd_facet_nearest(const spd_facet *facet, spd_vec3 point)
{
    const spd_vec3 *corners = facet->corners;
    const double size = vec3_dot(facet->area, facet->area);
    if (size == 0 || squared_distance(corners[0], corners[2]) == 0) {
        return spd_edge_nearest(corners[0], corners[1], point);
    }
    const double height = vec3_dot(vec3_sub(point, corners[0]), facet->area) / size;
    spd_vec3 nearest = vec3_add_scaled(point, -height, facet->area);
    double least = INFINITY;
    for (int i = 0; i < 3; i++) {
        const spd_vec3 a = corners[i], b = corners[(i + 1) % 3];
        if (vec3_dot(vec3_cross(vec3_sub(b, a), vec3_sub(point, a)), facet->area) < 0) {
            const spd_vec3 on_edge = spd_edge_nearest(a, b, point);
            if (squared_distance(on_edge, point) < least) {
                least = squared_distance(on_edge, point);
                nearest = on_edge;
            }
        }
    }
    return nearest;
}

/** The normal is not yet a unit vector, and the distance is squared. */
static spd_foot rough_foot(const spd_mesh *mesh, spd_index face, spd_vec3 point)
{
    spd_foot foot = {face, .distance = INFINITY};
    for (int slot = 0; slot < spd_facet_count(mesh, face); slot++) {
        const spd_facet facet = spd_mesh_facet(mesh, face, slot);
        const spd_vec3 position = spd_facet_nearest(&facet, point);
        if (squared_distance(position, point) < foot.distance &&
            vec3_dot(facet.area, facet.area) > 0) {
            foot = (spd_foot){face, position, facet.area, squared_distance(position, point)};
        }
    }
    return foot;
}

typedef struct {
    const spd_mesh *mesh;
    const bool *wanted;
    bool with_seams;
    int only; /**< a patch, or -1 */
} wall_choice;

static double measure_face(spd_index face, spd_vec3 point, const void *context)
{
    const wall_choice *choice = context;
    const int patch = spd_face_patch(&choice->mesh->topology, face);
    if (spd_face_is_seam(choice->mesh, face) ? !choice->with_seams
                                             : choice->wanted && !choice->wanted[patch]) {
        return INFINITY;
    }
    if (choice->only >= 0 && patch != choice->only) {
        return INFINITY;
    }
    const spd_foot foot = rough_foot(choice->mesh, face, point);
    // Of a baffle's two sides, the one that faces the point wins.
    const bool is_behind = vec3_dot(vec3_sub(point, foot.position), foot.normal) > 0;
    return foot.distance * (is_behind ? 1 + 1e-6 : 1);
}

static spd_foot find_foot(const wall_choice *choice, spd_vec3 point)
{
    const spd_index face = spd_tree_nearest(&choice->mesh->wall_tree, point, measure_face, choice);
    if (face < 0) {
        return (spd_foot){-1, .distance = INFINITY};
    }
    const spd_foot foot = rough_foot(choice->mesh, face, point);
    return (spd_foot){face, foot.position, vec3_unit(foot.normal), sqrt(foot.distance)};
}

spd_foot spd_walls_nearest(const spd_mesh *mesh, spd_vec3 point, const bool *wanted,
                           bool with_seams)
{
    bool is_any_wanted = !wanted;
    for (int patch = 0; !is_any_wanted && patch < mesh->patch_count; patch++) {
        is_any_wanted = wanted[patch];
    }
    return is_any_wanted ? find_foot(&(wall_choice){mesh, wanted, with_seams, -1}, point)
                         : (spd_foot){-1, .distance = INFINITY};
}

spd_foot spd_walls_nearest_of(const spd_mesh *mesh, spd_vec3 point, int patch)
{
    return find_foot(&(wall_choice){mesh, .only = patch}, point);
}

static bool has_face_behind(const spd_mesh *mesh, spd_index face)
{
    const spd_vec3 centre = mesh->face_centres[face];
    const spd_vec3 normal = vec3_unit(spd_topology_face_shape(&mesh->topology, face).area);
    const double reach = 4 * mesh->tolerance;
    spd_tree_search search;
    spd_tree_search_start(&search, &mesh->wall_tree,
                          spd_box_grown((spd_box){centre, centre}, reach));
    // In a sound mesh few faces meet at a place; the count keeps a faulty one from taking long.
    spd_index other;
    for (int count = 0; count < 200 && (other = spd_tree_search_next(&search)) >= 0; count++) {
        if (other != face) {
            const spd_foot foot = rough_foot(mesh, other, centre);
            if (foot.distance <= reach * reach && vec3_dot(vec3_unit(foot.normal), normal) < -0.5) {
                return true;
            }
        }
    }
    return false;
}

spd_status spd_mesh_index_walls(spd_mesh *mesh, spd_error *error)
{
    const spd_topology *topology = &mesh->topology;
    size_t count = 0;
    spd_tree_item *items;
    SPD_NEW(items, &mesh->pool, spd_boundary_count(topology), error);
    SPD_NEW(mesh->is_two_sided, &mesh->pool, spd_boundary_count(topology), error);
    for (spd_index face = topology->inner_count; face < topology->face_count; face++) {
        spd_box box = {mesh->face_centres[face], mesh->face_centres[face]};
        for (int slot = 0; slot < spd_face_size(topology, face); slot++) {
            spd_box_include(&box, spd_face_corner(topology, face, slot));
        }
        items[count] = spd_tree_item_of(box, face);
        count += spd_face_patch(topology, face) != SPD_ON_AXIS;
    }
    SPD_ALLOCATED(spd_tree_build(&mesh->wall_tree, items, count, &mesh->pool), error);
    for (size_t i = 0; i < count; i++) {
        const spd_index face = items[i].id;
        mesh->is_two_sided[face - topology->inner_count] = has_face_behind(mesh, face);
    }
    return spd_mesh_find_ridges(mesh, error);
}

/* The cells' faces, centres and volumes. */
#include <string.h>

#include "fail.h"
#include "flow/mesh/cells/sector.h"
#include "flow/mesh/cells/shell.h"
#include "parallel.h"

enum { HUB_STEPS = 60 };

spd_status spd_mesh_connect(spd_mesh *mesh, spd_error *error)
{
    const spd_topology *topology = &mesh->topology;
    spd_index *start;
    SPD_NEW(start, &mesh->pool, topology->cell_count + 2, error);
    SPD_NEW(mesh->cell_faces, &mesh->pool, (size_t)topology->face_count + topology->inner_count,
            error);
    SPD_NEW(mesh->is_on_boundary, &mesh->pool, topology->point_count, error);
    for (spd_index face = 0; face < topology->face_count; face++) {
        start[topology->owner[face] + 2]++;
        if (face < topology->inner_count) {
            start[topology->neighbour[face] + 2]++;
        }
    }
    for (spd_index cell = 0; cell < topology->cell_count; cell++) {
        SPD_REQUIRE(start[cell + 2] > topology->dimension && start[cell + 2] <= SPD_CELL_FACE_LIMIT,
                    error, "cell %d has %d faces; it needs at least %d, and the limit is %d", cell,
                    start[cell + 2], topology->dimension + 1, SPD_CELL_FACE_LIMIT);
        start[cell + 2] += start[cell + 1];
    }
    for (spd_index face = 0; face < topology->face_count; face++) {
        mesh->cell_faces[start[topology->owner[face] + 1]++] = face;
        if (face < topology->inner_count) {
            mesh->cell_faces[start[topology->neighbour[face] + 1]++] = face;
        }
    }
    mesh->cell_start = start;
    for (spd_index i = topology->face_start[topology->inner_count];
         i < topology->face_start[topology->face_count]; i++) {
        mesh->is_on_boundary[topology->face_points[i]] = true;
    }
    return SPD_OK;
}

spd_cone spd_mesh_cone(const spd_mesh *mesh, const spd_facet *facet, double side, spd_vec3 apex)
{
    const spd_vec3 *corners = facet->corners;
    const double content = side * vec3_dot(facet->area, vec3_sub(corners[0], apex));
    const spd_vec3 sum = vec3_add(apex, vec3_add(corners[0], corners[1]));
    if (mesh->shape == SPD_SHAPE_VOLUME) {
        return (spd_cone){content / 3, vec3_scale(vec3_add(sum, corners[2]), 0.25)};
    }
    if (mesh->shape == SPD_SHAPE_PLANAR || sum.y <= 0) {
        return (spd_cone){content / 2 * mesh->depth, vec3_scale(sum, 1.0 / 3)};
    }
    // Of a ring, the centroid is weighted by the radius.
    spd_vec3 moment = vec3_add_scaled(vec3_scale(sum, sum.y), apex.y, apex);
    moment = vec3_add_scaled(vec3_add_scaled(moment, corners[0].y, corners[0]), corners[1].y,
                             corners[1]);
    return (spd_cone){content * M_PI * sum.y / 3, vec3_scale(moment, 0.25 / sum.y)};
}

/** The plane that a hub is furthest beyond, or least far within. */
typedef struct {
    spd_vec3 normal;
    double distance; /**< [m] positive beyond it */
} worst_plane;

static void consider(worst_plane *worst, spd_vec3 normal, spd_vec3 point, spd_vec3 hub)
{
    normal = vec3_unit(normal);
    const double distance = vec3_dot(normal, vec3_sub(hub, point));
    if (vec3_dot(normal, normal) > 0 && distance > worst->distance) {
        *worst = (worst_plane){normal, distance};
    }
}

static worst_plane worst_of_face(const spd_mesh *mesh, spd_index face, spd_vec3 hub)
{
    const spd_vec3 area = spd_topology_face_area(&mesh->topology, face);
    worst_plane worst = {.distance = -INFINITY};
    for (int i = 0; i < spd_face_size(&mesh->topology, face); i++) {
        const spd_vec3 a = spd_face_corner(&mesh->topology, face, i);
        const spd_vec3 b = spd_face_corner(&mesh->topology, face, i + 1);
        consider(&worst, vec3_cross(vec3_sub(b, a), area), a, hub);
    }
    return worst;
}

static worst_plane worst_of_cell(const spd_mesh *mesh, spd_index cell, spd_vec3 hub)
{
    worst_plane worst = {.distance = -INFINITY};
    for (spd_index i = mesh->cell_start[cell]; i < mesh->cell_start[cell + 1]; i++) {
        const spd_index face = mesh->cell_faces[i];
        for (int slot = 0; slot < spd_facet_count(mesh, face); slot++) {
            const spd_facet facet = spd_mesh_facet(mesh, face, slot);
            consider(&worst, vec3_scale(facet.area, spd_face_side(mesh, face, cell)),
                     facet.corners[0], hub);
        }
    }
    return worst;
}

/** Looks for a place from which a face or cell that is not convex is seen whole, by stepping
 *  through the worst plane by a margin that shrinks. */
static bool move_hub(const spd_mesh *mesh, spd_index item, double size, spd_vec3 *hub,
                     worst_plane (*worst_of)(const spd_mesh *, spd_index, spd_vec3))
{
    spd_vec3 trial = *hub;
    double margin = 0.05 * size;
    for (int step = 0; step < HUB_STEPS; step++) {
        const worst_plane worst = worst_of(mesh, item, trial);
        if (worst.distance < -0.5 * margin) {
            *hub = trial;
            return true;
        }
        trial = vec3_add_scaled(trial, -(worst.distance + margin), worst.normal);
        margin *= 0.85;
    }
    return false;
}

static void centre_face(void *context, size_t index)
{
    spd_mesh *mesh = context;
    const spd_index face = (spd_index)index;
    const spd_face_shape shape = spd_topology_face_shape(&mesh->topology, face);
    spd_vec3 *centre = &mesh->face_centres[face];
    *centre = shape.centre;
    if (mesh->shape == SPD_SHAPE_WEDGE && shape.centre.y > 0) {
        const spd_vec3 along = vec3(-shape.area.y, shape.area.x, 0);
        *centre = vec3_add_scaled(shape.centre, along.y / (12 * shape.centre.y), along);
    }
    for (int slot = 0; mesh->shape == SPD_SHAPE_VOLUME && slot < spd_facet_count(mesh, face);
         slot++) {
        if (vec3_dot(spd_mesh_facet(mesh, face, slot).area, shape.area) < 0) {
            move_hub(mesh, face, sqrt(vec3_norm(shape.area)), centre, worst_of_face);
            return;
        }
    }
}

typedef struct {
    double volume, least_cone; /**< [m^3] */
    spd_vec3 centroid;
    spd_box bounds;
    double leak; /**< the faces' net area over their total, which is 0 for a closed cell */
} cell_measures;

static cell_measures shape_from(const spd_mesh *mesh, spd_index cell, spd_vec3 apex)
{
    cell_measures shape = {.least_cone = INFINITY, .bounds = spd_box_empty()};
    spd_vec3 moment = {0}, net = {0};
    double total = 0;
    for (spd_index i = mesh->cell_start[cell]; i < mesh->cell_start[cell + 1]; i++) {
        const spd_index face = mesh->cell_faces[i];
        const double side = spd_face_side(mesh, face, cell);
        for (int slot = 0; slot < spd_facet_count(mesh, face); slot++) {
            const spd_facet facet = spd_mesh_facet(mesh, face, slot);
            const spd_cone cone = spd_mesh_cone(mesh, &facet, side, apex);
            shape.volume += cone.volume;
            shape.least_cone = vec3_dot(facet.area, facet.area) > 0
                                   ? spd_min(shape.least_cone, cone.volume)
                                   : shape.least_cone;
            moment = vec3_add_scaled(moment, cone.volume, vec3_sub(cone.centroid, apex));
            net = vec3_add_scaled(net, side, facet.area);
            total += fabs(facet.area.x) + fabs(facet.area.y) + fabs(facet.area.z);
            spd_box_include(&shape.bounds, facet.corners[0]);
            spd_box_include(&shape.bounds, facet.corners[1]);
        }
    }
    shape.centroid = shape.volume > 0 ? vec3_add_scaled(apex, 1 / shape.volume, moment) : apex;
    shape.centroid = spd_box_holds(&shape.bounds, shape.centroid) ? shape.centroid : apex;
    shape.leak = total > 0 ? vec3_norm(net) / total : 0;
    return shape;
}

static cell_measures measure_cell(const spd_mesh *mesh, spd_index cell)
{
    const spd_index first = mesh->cell_start[cell], count = mesh->cell_start[cell + 1] - first;
    spd_vec3 mean = {0};
    for (spd_index i = 0; i < count; i++) {
        mean = vec3_add_scaled(mean, 1.0 / count, mesh->face_centres[mesh->cell_faces[first + i]]);
    }
    cell_measures shape = shape_from(mesh, cell, mean);
    if (vec3_distance(mean, shape.centroid) > 1e-13 * mesh->size) {
        shape.least_cone = shape_from(mesh, cell, shape.centroid).least_cone;
    }
    return shape;
}

typedef struct {
    spd_mesh *mesh;
    spd_tree_item *items;
    bool has_slivers;
} cell_survey;

/** Leaves each cell's own volume in volume_sums. */
static spd_status measure_cells(void *context, size_t first, size_t end, spd_error *error)
{
    const cell_survey *survey = context;
    spd_mesh *mesh = survey->mesh;
    for (spd_index cell = (spd_index)first; cell < (spd_index)end; cell++) {
        const cell_measures shape = measure_cell(mesh, cell);
        SPD_REQUIRE(shape.leak < 0.02 || survey->has_slivers, error,
                    "cell %d at (%g, %g, %g) is not closed by its faces", cell, shape.centroid.x,
                    shape.centroid.y, shape.centroid.z);
        mesh->centroids[cell] = shape.centroid;
        mesh->volume_sums[cell] = spd_max(shape.volume, 0);
        const bool is_sound = shape.least_cone > 1e-10 * fabs(shape.volume);
        mesh->soundness[cell] = is_sound ? SPD_CELL_SOUND : SPD_CELL_TANGLED;
        survey->items[cell] = spd_tree_item_of(shape.bounds, cell);
    }
    return SPD_OK;
}

static spd_status find_hubs(spd_mesh *mesh, spd_dataset *dataset, const spd_tree_item *items,
                            spd_error *error)
{
    const size_t count = (size_t)mesh->topology.cell_count;
    SPD_NEW(mesh->hubs, &mesh->pool, count, error);
    memcpy(mesh->hubs, mesh->centroids, count * sizeof *mesh->hubs);
    size_t tangled = 0;
    for (spd_index cell = 0; cell < mesh->topology.cell_count; cell++) {
        const spd_tree_box *box = &items[cell].box;
        const double size = spd_min(box->max[0] - box->min[0], box->max[1] - box->min[1]);
        if (mesh->soundness[cell] == SPD_CELL_TANGLED &&
            move_hub(mesh, cell, size, &mesh->hubs[cell], worst_of_cell)) {
            mesh->soundness[cell] = SPD_CELL_SOUND;
        }
        tangled += mesh->soundness[cell] == SPD_CELL_TANGLED;
    }
    if (tangled > 0) {
        spd_dataset_warn(dataset, "%zu cells are flat or folded; interpolation may jump in them",
                         tangled);
    }
    return SPD_OK;
}

spd_status spd_mesh_measure(spd_mesh *mesh, spd_dataset *dataset, spd_error *error)
{
    const spd_topology *topology = &mesh->topology;
    spd_tree_item *items;
    SPD_NEW(items, &mesh->pool, topology->cell_count, error);
    SPD_NEW(mesh->face_centres, &mesh->pool, topology->face_count, error);
    SPD_NEW(mesh->centroids, &mesh->pool, topology->cell_count, error);
    SPD_NEW(mesh->soundness, &mesh->pool, topology->cell_count, error);
    SPD_NEW(mesh->volume_sums, &mesh->pool, topology->cell_count, error);
    SPD_TRY(spd_loop_over((size_t)topology->face_count, centre_face, mesh, error));
    SPD_TRY(spd_loop_in_parts((size_t)topology->cell_count, measure_cells,
                              &(cell_survey){mesh, items, dataset->has_slivers}, error));
    double volume = 0;
    bool is_any_tangled = false;
    for (spd_index cell = 0; cell < topology->cell_count; cell++) {
        mesh->volume_sums[cell] = volume += mesh->volume_sums[cell];
        is_any_tangled |= mesh->soundness[cell] == SPD_CELL_TANGLED;
    }
    SPD_REQUIRE(volume > 0, error, "the cells have no volume, or are inside out");
    mesh->hubs = mesh->centroids;
    SPD_TRY(is_any_tangled && !dataset->has_slivers ? find_hubs(mesh, dataset, items, error)
                                                    : SPD_OK);
    SPD_ALLOCATED(
        spd_tree_build(&mesh->cell_tree, items, (size_t)topology->cell_count, &mesh->pool), error);
    SPD_TRY(spd_mesh_divide_faces(mesh, error));
    return spd_mesh_make_shells(mesh, error);
}

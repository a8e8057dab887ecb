#include "flow/mesh/near_wall/seeds.h"

#include "fail.h"

/** The lists of a mesh with fewer cells are all made within a second or two. */
enum { LEAST_CELLS = 50000 };

/** On one smooth wall two hubs' feet are no further apart than this many times the hubs are. */
static const double SPREAD = 2;

/** A point of a cell may have its foot between those of the hubs, where the wall reaches further
 *  by no more than this. The wall layer has faded to nothing there anyway. */
static const double REACH_MARGIN = 1.2;

typedef struct {
    spd_wall_image image;           /**< with SPD_NO_SEED until it is found */
    spd_vec3 position, towards_hub; /**< the second is a unit vector */
    float distance, reach;          /**< [m] from the hub, and of the face */
    bool is_in_reach;
} hub_foot;

/** [m] a cell's corners are no further from its hub than this, unless it is very skewed. */
static double radius_of(const spd_mesh *mesh, spd_index cell)
{
    double furthest = 0;
    for (spd_index i = mesh->cell_start[cell]; i < mesh->cell_start[cell + 1]; i++) {
        furthest = spd_max(
            furthest, vec3_distance(mesh->face_centres[mesh->cell_faces[i]], mesh->hubs[cell]));
    }
    return 3 * furthest;
}

static const hub_foot *foot_of_hub(const spd_no_slip *walls, hub_foot *feet, spd_index cell)
{
    if (feet[cell].image.face == SPD_NO_SEED) {
        const spd_wall_foot foot = spd_wall_search(walls, walls->mesh->hubs[cell]);
        feet[cell] =
            (hub_foot){foot.image,
                       foot.position,
                       vec3_unit(foot.offset),
                       (float)foot.distance,
                       spd_no_slip_face(walls, foot.image.face)->reach,
                       !spd_wall_is_out_of_reach(walls, &foot, radius_of(walls->mesh, cell))};
    }
    return &feet[cell];
}

/** The sides of an opening's rim have one normal, but lie in different directions. */
static bool is_same_wall(const spd_no_slip *walls, const hub_foot *feet, spd_index a, spd_index b)
{
    return vec3_dot(spd_no_slip_face(walls, feet[a].image.face)->away,
                    spd_no_slip_face(walls, feet[b].image.face)->away) > SPD_SAME_WALL &&
           vec3_dot(feet[a].towards_hub, feet[b].towards_hub) > SPD_SAME_WALL &&
           vec3_distance(feet[a].position, feet[b].position) <=
               SPREAD * vec3_distance(walls->mesh->hubs[a], walls->mesh->hubs[b]);
}

/** Whether a boundary face of the cell may bring a wall that no hub is nearest to: as that wall
 *  itself, or as an opening or a cyclic patch with the wall at its rim or behind it. */
static bool is_beyond_seed(const spd_no_slip *walls, spd_index face, spd_index seed)
{
    if (spd_is_no_slip(walls, face)) {
        return vec3_dot(spd_no_slip_face(walls, face)->away, spd_no_slip_face(walls, seed)->away) <
               SPD_SAME_WALL;
    }
    const int patch = spd_face_patch(&walls->mesh->topology, face);
    return patch < 0 || walls->mesh->patches[patch].kind != SPD_PATCH_SYMMETRY;
}

static spd_wall_seeds seeds_of(const spd_no_slip *walls, const spd_index *circles,
                               const hub_foot *feet, spd_index cell)
{
    const spd_mesh *mesh = walls->mesh;
    spd_wall_seeds seeds = {
        .circles = {circles[feet[cell].image.face - mesh->topology.inner_count]}};
    double reach = feet[cell].reach;
    spd_index givers[SPD_MOST_SEEDS] = {cell};
    int count = 1;
    bool is_listed = feet[cell].image.through != SPD_DIRECT;
    for (spd_index i = mesh->cell_start[cell]; i < mesh->cell_start[cell + 1] && !is_listed; i++) {
        const spd_index other = spd_mesh_across(mesh, cell, i);
        if (other < 0) {
            is_listed = is_beyond_seed(walls, mesh->cell_faces[i], feet[cell].image.face);
            continue;
        }
        reach = spd_max(reach, feet[other].reach);
        bool is_known = false;
        for (int j = 0; j < count; j++) {
            is_known |= is_same_wall(walls, feet, givers[j], other);
        }
        is_listed =
            feet[other].image.through != SPD_DIRECT || (!is_known && count == SPD_MOST_SEEDS);
        if (!is_known && !is_listed) {
            givers[count] = other;
            seeds.circles[count++] = circles[feet[other].image.face - mesh->topology.inner_count];
        }
    }
    seeds.clearance = (float)(feet[cell].distance - REACH_MARGIN * reach);
    return is_listed ? (spd_wall_seeds){.circles = {SPD_LISTED}} : seeds;
}

/** Goes in from the boundary, as far as the walls reach; also those behind a cyclic patch or a
 * seam. */
static spd_status flood(spd_no_slip *walls, spd_pool *scratch, spd_error *error)
{
    const spd_mesh *mesh = walls->mesh;
    hub_foot *feet;
    spd_index *circles, *queue, count = 0;
    SPD_NEW(circles, scratch, spd_boundary_count(&mesh->topology), error);
    SPD_TRY(spd_wall_link_faces(walls, circles, scratch, error));
    SPD_NEW(feet, scratch, mesh->topology.cell_count, error);
    SPD_NEW(queue, scratch, mesh->topology.cell_count, error);
    for (spd_index face = mesh->topology.inner_count; face < mesh->topology.face_count; face++) {
        const spd_index cell = mesh->topology.owner[face];
        if (feet[cell].image.face == SPD_NO_SEED && foot_of_hub(walls, feet, cell)->is_in_reach) {
            queue[count++] = cell;
        }
    }
    for (spd_index done = 0; done < count; done++) {
        const spd_index cell = queue[done];
        for (spd_index i = mesh->cell_start[cell]; i < mesh->cell_start[cell + 1]; i++) {
            const spd_index other = spd_mesh_across(mesh, cell, i);
            if (other >= 0 && feet[other].image.face == SPD_NO_SEED &&
                foot_of_hub(walls, feet, other)->is_in_reach) {
                queue[count++] = other;
            }
        }
        walls->seeds[cell] = seeds_of(walls, circles, feet, cell);
    }
    return SPD_OK;
}

spd_status spd_wall_seeds_sow(spd_no_slip *walls, spd_error *error)
{
    const spd_topology *topology = &walls->mesh->topology;
    if (topology->dimension == 2 || topology->cell_count < LEAST_CELLS ||
        topology->inner_count == 0) {
        return SPD_OK;
    }
    spd_pool scratch = {0};
    SPD_NEW(walls->seeds, &walls->pool, topology->cell_count, error);
    const spd_status status = flood(walls, &scratch, error);
    spd_pool_free(&scratch);
    return status;
}

bool spd_wall_seeds_find(const spd_no_slip *walls, spd_index cell, spd_vec3 point,
                         const spd_wall_scales *scales, spd_wall_foot *best)
{
    const spd_index *circles = walls->seeds[cell].circles;
    if (circles[0] == SPD_NO_SEED) {
        return false;
    }
    *best = spd_wall_descend(walls, circles[0], point, scales);
    for (int i = 1; i < SPD_MOST_SEEDS && circles[i] != SPD_NO_SEED; i++) {
        const spd_wall_foot foot = spd_wall_descend(walls, circles[i], point, NULL);
        *best = foot.distance < best->distance ? foot : *best;
    }
    return true;
}

#include "flow/mesh/near_wall/seeds.h"

#include "fail.h"
#include "parallel.h"

/** The lists of a mesh with fewer cells are all made within a second or two. */
enum { LEAST_CELLS = 50000 };

/** On one smooth wall two hubs' feet are no further apart than this many times the hubs are. */
static const double SPREAD = 2;

/** A point of a cell may have its foot between those of the hubs, where the wall reaches further
 *  by no more than this. The wall layer has faded to nothing there anyway. */
static const double REACH_MARGIN = 1.2;

typedef struct {
    spd_wall_image image;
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

/** The cells that the flood has met, a front after the other. */
typedef struct {
    const spd_no_slip *walls;
    spd_index *circles; /**< (boundary faces) */
    hub_foot *feet;     /**< (cells) */
    bool *is_met;       /**< (cells) */
    spd_index *queue;
    size_t front, count; /**< in the queue */
} flood;

static void meet(flood *wave, spd_index cell)
{
    if (cell >= 0 && !wave->is_met[cell]) {
        wave->is_met[cell] = true;
        wave->queue[wave->count++] = cell;
    }
}

static void find_foot(void *context, size_t in_front)
{
    const flood *wave = context;
    const spd_no_slip *walls = wave->walls;
    const spd_index cell = wave->queue[wave->front + in_front];
    const spd_wall_foot foot = spd_wall_search(walls, walls->mesh->hubs[cell]);
    wave->feet[cell] =
        (hub_foot){foot.image,
                   foot.position,
                   vec3_unit(foot.offset),
                   (float)foot.distance,
                   spd_no_slip_face(walls, foot.image.face)->reach,
                   !spd_wall_is_out_of_reach(walls, &foot, radius_of(walls->mesh, cell))};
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

static void sow_cell(void *context, size_t cell)
{
    const flood *wave = context;
    if (wave->is_met[cell] && wave->feet[cell].is_in_reach) {
        wave->walls->seeds[cell] =
            seeds_of(wave->walls, wave->circles, wave->feet, (spd_index)cell);
    }
}

/** Goes in from the boundary, as far as the walls reach; also those behind a cyclic patch or a
 * seam. */
static spd_status sow(spd_no_slip *walls, spd_pool *scratch, spd_error *error)
{
    const spd_mesh *mesh = walls->mesh;
    const spd_topology *topology = &mesh->topology;
    flood wave = {.walls = walls};
    SPD_NEW(wave.circles, scratch, spd_boundary_count(topology), error);
    SPD_NEW(wave.feet, scratch, topology->cell_count, error);
    SPD_NEW(wave.is_met, scratch, topology->cell_count, error);
    SPD_NEW(wave.queue, scratch, topology->cell_count, error);
    SPD_TRY(spd_wall_link_faces(walls, wave.circles, scratch, error));
    for (spd_index face = topology->inner_count; face < topology->face_count; face++) {
        meet(&wave, topology->owner[face]);
    }
    while (wave.front < wave.count) {
        SPD_TRY(spd_loop_over(wave.count - wave.front, find_foot, &wave, error));
        for (const size_t end = wave.count; wave.front < end; wave.front++) {
            const spd_index cell = wave.queue[wave.front];
            for (spd_index i = mesh->cell_start[cell];
                 wave.feet[cell].is_in_reach && i < mesh->cell_start[cell + 1]; i++) {
                meet(&wave, spd_mesh_across(mesh, cell, i));
            }
        }
    }
    return spd_loop_over((size_t)topology->cell_count, sow_cell, &wave, error);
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
    const spd_status status = sow(walls, &scratch, error);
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

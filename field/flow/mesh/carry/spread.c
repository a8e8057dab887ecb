#include "flow/mesh/carry/spread.h"

#include "fail.h"
#include "flow/mesh/carry/stream.h"
#include "parallel.h"

/** Keeps the fit solvable across a 2D mesh and in a flat cell; a share of the cell's surface. */
static const double SHIFT = 1e-7;

/** A face's centre is left if it moves less than this share of the face's area, as where the
 *  layer takes up nearly all of it. */
static const double LEAST_GRIP = 0.02;

/** Keeps a cell's nearly parallel walls from asking for a speed along them; each counts 2 to 4. */
static const double PARALLEL = 0.05;

static void fit_cell(void *context, size_t cell)
{
    const spd_budget *budget = context;
    const spd_mesh *mesh = budget->mesh;
    spd_normal_fit fit = {0};
    double surface = 0;
    for (spd_index i = mesh->cell_start[cell]; i < mesh->cell_start[cell + 1]; i++) {
        const spd_index face = mesh->cell_faces[i];
        const spd_vec3 area = spd_face_area(mesh, face), normal = vec3_unit(area);
        spd_normal_fit_add(&fit, vec3_norm(area), normal);
        fit.sum = vec3_add_scaled(fit.sum, budget->gain[face] / budget->density[cell], normal);
        surface += vec3_norm(area);
    }
    budget->frame.cells[cell] = spd_change_of(spd_normal_fit_solve(&fit, SHIFT * surface));
}

/** Takes off what would pass a wall, a plane of symmetry or the axis. */
static spd_vec3 keep_in(const spd_mesh *mesh, spd_index face, const spd_mat3 *turn, spd_vec3 change)
{
    if (face < mesh->topology.inner_count || !spd_face_is_closed(mesh, face)) {
        return change;
    }
    const spd_vec3 normal =
        mat3_apply(turn, vec3_unit(spd_topology_face_area(&mesh->topology, face)));
    return vec3_add_scaled(change, -vec3_dot(change, normal), normal);
}

/** By its ring, so that it is the same on both sides of cyclic patches. */
static spd_vec3 fit_boundary_point(const spd_mesh *mesh, const spd_change *cells, spd_index point,
                                   spd_index cell, bool is_kept_in)
{
    spd_ring ring;
    spd_ring_gather(&ring, mesh, cell, point, point);
    spd_vec3 sum = {0};
    double total = 0;
    for (const spd_ring_member *own = ring.cells; own < ring.cells + ring.cell_count; own++) {
        const double weight =
            1 / (vec3_distance(mesh->hubs[own->id], mesh->topology.points[own->ends[0]]) +
                 mesh->tolerance);
        sum = vec3_add_scaled(
            sum, weight,
            mat3_apply(&ring.motions[own->motion].rotation, spd_change_load(cells[own->id])));
        total += weight;
    }
    for (const spd_ring_member *own = ring.faces; is_kept_in && own < ring.faces + ring.face_count;
         own++) {
        sum = keep_in(mesh, own->id, &ring.motions[own->motion].rotation, sum);
    }
    return vec3_scale(sum, 1 / total);
}

/** Between the two cells, as a straight line would give. */
static spd_vec3 fit_face(const spd_mesh *mesh, const spd_change *cells, spd_index face)
{
    const spd_index cell = mesh->topology.owner[face], other = spd_budget_across(mesh, face, cell);
    const spd_vec3 own = spd_change_load(cells[cell]);
    if (other < 0) {
        const spd_mat3 unturned = mat3_identity();
        return keep_in(mesh, face, &unturned, own);
    }
    spd_vec3 across = spd_change_load(cells[other]);
    spd_index twin = face;
    if (face >= mesh->topology.inner_count) {
        twin = mesh->twin[face - mesh->topology.inner_count];
        across =
            mat3_apply(&mesh->to_partner[spd_face_patch(&mesh->topology, twin)].rotation, across);
    }
    const double near = vec3_distance(mesh->hubs[cell], mesh->face_centres[face]);
    const double far = vec3_distance(mesh->hubs[other], mesh->face_centres[twin]);
    return vec3_add_scaled(own, near / (near + far + mesh->tolerance), vec3_sub(across, own));
}

static void set_face(void *context, size_t face)
{
    const spd_budget *budget = context;
    budget->frame.faces[face] =
        spd_change_of(fit_face(budget->mesh, budget->frame.cells, (spd_index)face));
}

/** Each inner point gets the mean of the faces at it, by inverse distance. */
static void fit_points(const spd_budget *budget, float *totals)
{
    const spd_mesh *mesh = budget->mesh;
    const spd_topology *topology = &mesh->topology;
    for (spd_index face = 0; face < topology->face_count; face++) {
        for (int slot = 0; slot < spd_face_size(topology, face); slot++) {
            const spd_index point = spd_face_points(topology, face)[slot];
            spd_change *change = &budget->frame.points[point];
            const double weight =
                1 / (vec3_distance(mesh->face_centres[face], topology->points[point]) +
                     mesh->tolerance);
            if (!mesh->is_on_boundary[point]) {
                const spd_vec3 mean = spd_change_load(*change);
                *change = spd_change_of(
                    vec3_add_scaled(mean, weight / (totals[point] + weight),
                                    vec3_sub(spd_change_load(budget->frame.faces[face]), mean)));
            } else if (totals[point] == 0) {
                *change = spd_change_of(fit_boundary_point(mesh, budget->frame.cells, point,
                                                           topology->owner[face], true));
            }
            totals[point] += (float)weight;
        }
    }
}

spd_status spd_spread_smoothly(spd_budget *budget, double *change, spd_error *error)
{
    const spd_mesh *mesh = budget->mesh;
    const spd_topology *topology = &mesh->topology;
    float *totals;
    SPD_NEW(totals, &budget->pool, topology->point_count, error);
    SPD_TRY(spd_loop_over((size_t)topology->cell_count, fit_cell, budget, error));
    SPD_TRY(spd_loop_over((size_t)topology->face_count, set_face, budget, error));
    fit_points(budget, totals);
    double sum = 0;
    for (spd_index cell = 0; cell < topology->cell_count; cell++) {
        const spd_vec3 own = spd_change_load(budget->frame.cells[cell]);
        sum += spd_cell_volume(mesh, cell) * vec3_dot(own, own);
    }
    *change = sqrt(sum / mesh->volume_sums[topology->cell_count - 1]);
    return SPD_OK;
}

/** [m/s] what the hub lacks along the normals of the cell's walls. */
static spd_vec3 fit_to_walls(const spd_budget *budget, spd_vertex_cache *cache, spd_index cell)
{
    const spd_mesh *mesh = budget->mesh;
    const spd_no_slip *walls = budget->frame.current->walls;
    spd_normal_fit fit = {0};
    for (spd_index i = mesh->cell_start[cell]; i < mesh->cell_start[cell + 1]; i++) {
        const spd_index face = mesh->cell_faces[i];
        const int size = spd_is_no_slip(walls, face) ? spd_face_size(&mesh->topology, face) : 0;
        for (int slot = 0; slot < size; slot++) {
            const spd_vec3 away = spd_no_slip_face(walls, face)->away;
            const spd_element_id id = {cell, face, slot, (slot + 1) % size};
            spd_element element;
            spd_element_rows rows;
            spd_stream stream;
            spd_stream_forget(&stream);
            if (spd_element_enter(mesh, id, &element)) {
                spd_vertex_rows(cache, budget->values, id, &rows);
                spd_stream_enter(&stream, &budget->frame, &element, &rows);
                spd_normal_fit_add(&fit, 1, away);
                fit.sum =
                    vec3_add_scaled(fit.sum, -vec3_dot(spd_stream_hub_excess(&stream), away), away);
            }
        }
    }
    return spd_normal_fit_solve(&fit, PARALLEL);
}

typedef struct {
    const spd_budget *budget;
    spd_change *lacks; /**< (cells) */
} lack_loop;

static void find_lacks(void *context, spd_vertex_cache *cache, spd_index first, spd_index end)
{
    const lack_loop *loop = context;
    for (spd_index cell = first; cell < end; cell++) {
        loop->lacks[cell] = spd_change_of(fit_to_walls(loop->budget, cache, cell));
    }
}

static void add_change(spd_change *change, double factor, spd_vec3 more)
{
    *change = spd_change_of(vec3_add_scaled(spd_change_load(*change), factor, more));
}

spd_status spd_spread_to_layer(spd_budget *budget, spd_error *error)
{
    const spd_mesh *mesh = budget->mesh;
    const spd_current_frame *frame = &budget->frame;
    const spd_no_slip *walls = frame->current->walls;
    spd_change *lacks;
    SPD_NEW(lacks, &budget->pool, mesh->topology.cell_count, error);
    SPD_TRY(spd_vertex_loop(budget->cache, mesh->topology.cell_count, find_lacks,
                            &(lack_loop){budget, lacks}, error));
    for (spd_index cell = 0; cell < mesh->topology.cell_count; cell++) {
        add_change(&frame->cells[cell], 1, spd_change_load(lacks[cell]));
    }
    for (spd_index face = 0; face < mesh->topology.face_count; face++) {
        if (spd_face_is_in_layer(frame, face)) {
            add_change(&frame->faces[face], 1, fit_face(mesh, lacks, face));
        }
    }
    // A wall's point is not read itself, but gives half to the middle of each edge that leaves it.
    for (const spd_wall_node *node = walls->nodes; node < walls->nodes + walls->node_count;
         node++) {
        add_change(&frame->points[node->point], 2,
                   fit_boundary_point(mesh, lacks, node->point, node->cell, false));
    }
    return SPD_OK;
}

static spd_flux gained(const spd_budget *budget, spd_vertex_cache *cache, spd_index face)
{
    if (face >= budget->mesh->topology.inner_count || spd_face_is_in_layer(&budget->frame, face)) {
        const spd_flux whole = spd_face_flux(&budget->frame, cache, budget->values, face);
        return (spd_flux){whole.flux - budget->flux[face], whole.grip};
    }
    const double density = spd_budget_face_density(budget, face);
    const spd_flux added = spd_face_added_flux(&budget->frame, face);
    return (spd_flux){density * added.flux, vec3_scale(added.grip, density)};
}

/** A face's flux depends on no other face's change. */
static void make_up_faces(void *context, spd_vertex_cache *cache, spd_index first, spd_index end)
{
    const spd_budget *budget = context;
    const spd_mesh *mesh = budget->mesh;
    for (spd_index face = first; face < end; face++) {
        if (face >= mesh->topology.inner_count && spd_face_is_closed(mesh, face)) {
            continue;
        }
        const spd_vec3 area = spd_face_area(mesh, face), normal = vec3_unit(area);
        const spd_flux before = gained(budget, cache, face);
        const double grip = vec3_dot(before.grip, normal);
        if (grip > LEAST_GRIP * spd_budget_face_density(budget, face) * vec3_norm(area)) {
            add_change(&budget->frame.faces[face], (budget->gain[face] - before.flux) / grip,
                       normal);
        }
    }
}

spd_status spd_spread_rest(spd_budget *budget, spd_error *error)
{
    return spd_vertex_loop(budget->cache, budget->mesh->topology.face_count, make_up_faces, budget,
                           error);
}

spd_status spd_spread_at_lips(spd_budget *budget, spd_error *error)
{
    const spd_mesh *mesh = budget->mesh;
    const spd_current *current = budget->frame.current;
    const spd_no_slip *walls = current->walls;
    bool *is_lip;
    SPD_NEW(is_lip, &budget->pool, walls->node_count, error);
    for (size_t i = 0; i < walls->tree.item_count; i++) {
        const spd_index face = walls->tree.items[i].id, *nodes = spd_no_slip_nodes(walls, face);
        for (int slot = 0; slot < spd_face_size(&mesh->topology, face); slot++) {
            const spd_vec3 away = walls->nodes[nodes[slot]].away;
            const spd_vec3 along =
                vec3_sub(mesh->face_centres[face], spd_face_corner(&mesh->topology, face, slot));
            is_lip[nodes[slot]] |= vec3_norm(away) < SPD_SAME_WALL && vec3_dot(away, along) <= 0;
        }
    }
    for (spd_index cell = 0; walls->node_count > 0 && cell < mesh->topology.cell_count; cell++) {
        bool is_at_lip = false;
        for (spd_index i = current->cell_start[cell]; i < current->cell_start[cell + 1]; i++) {
            is_at_lip |= is_lip[current->cell_nodes[i]];
        }
        if (is_at_lip && mesh->soundness[cell] == SPD_CELL_SOUND) {
            add_change(&budget->frame.cells[cell], 1,
                       spd_cell_dipole_cure(&budget->frame, budget->cache, budget->values, cell));
        }
    }
    return SPD_OK;
}

#include "flow/mesh/carry/budget.h"

#include "fail.h"
#include "flow/mesh/carry/network.h"
#include "parallel.h"

/** A cell is balanced if it keeps less than this share of what passes it, which allows for files
 *  in single precision or with six digits. */
static const double BALANCED = 1e-4;

/** A flow is not meant to be solenoidal if its divergence is this share of its whole gradient. It
 *  is 1 for a plain compression, and below 0.1 in the solved flows of cases/flows. */
static const double COMPRESSED = 0.3;

/** Nor can it be balanced if its inflow and outflow differ by this share. */
static const double LOST = 0.05;

/** Air slower than this share of the mean speed is changed as readily as if it had that speed. */
static const double SLOW = 0.01;

static void gather_cells(spd_budget *budget)
{
    const spd_mesh *mesh = budget->mesh;
    const spd_current *current = budget->frame.current;
    double sum = 0;
    for (spd_index cell = 0; cell < mesh->topology.cell_count; cell++) {
        double copy[SPD_QUANTITY_COUNT];
        const double *row = spd_vertex_hub_row(budget->cache, budget->values, cell, copy);
        budget->density[cell] = (float)spd_current_density(current, row);
        budget->velocity[cell] = spd_change_of(vec3_load(row));
        sum += spd_cell_volume(mesh, cell) * vec3_dot(vec3_load(row), vec3_load(row));
    }
    budget->speed = sqrt(sum / mesh->volume_sums[mesh->topology.cell_count - 1]);
}

static spd_vec3 mass_velocity(const spd_budget *budget, spd_index cell)
{
    return vec3_scale(spd_change_load(budget->velocity[cell]), budget->density[cell]);
}

/** Whether nothing on the boundary bears on the cell's values. */
static bool is_inner(const spd_mesh *mesh, spd_index cell)
{
    for (spd_index i = mesh->cell_start[cell]; i < mesh->cell_start[cell + 1]; i++) {
        const spd_index face = mesh->cell_faces[i];
        const spd_index own = face - mesh->topology.inner_count;
        for (int slot = 0; slot < spd_face_size(&mesh->topology, face); slot++) {
            if (own >= 0 || mesh->is_on_boundary[spd_face_points(&mesh->topology, face)[slot]]) {
                return false;
            }
        }
    }
    return true;
}

/** By the inner cells alone, since a flow made by hand often has careless patches. */
static spd_balance judge_cells(const spd_budget *budget)
{
    const spd_mesh *mesh = budget->mesh;
    double divergence = 0, gradient = 0;
    bool is_balanced = true;
    for (spd_index cell = 0; cell < mesh->topology.cell_count; cell++) {
        if (!is_inner(mesh, cell)) {
            continue;
        }
        double net = 0, scale = 0;
        for (spd_index i = mesh->cell_start[cell]; i < mesh->cell_start[cell + 1]; i++) {
            const spd_index face = mesh->cell_faces[i];
            const spd_vec3 own = mass_velocity(budget, cell);
            const spd_vec3 other = mass_velocity(budget, spd_mesh_across(mesh, cell, i));
            const double area = vec3_norm(spd_face_area(mesh, face));
            net += spd_face_side(mesh, face, cell) * budget->flux[face];
            scale += fabs(budget->flux[face]) + area * SLOW * budget->density[cell] * budget->speed;
            gradient += area * vec3_distance(own, other) / 2;
        }
        divergence += fabs(net);
        is_balanced &= fabs(net) <= BALANCED * scale;
    }
    return is_balanced                          ? SPD_BALANCE_NEEDLESS
           : divergence > COMPRESSED * gradient ? SPD_BALANCE_NOT_MEANT
                                                : SPD_BALANCE_MADE;
}

/** Air may pass the face, and no cell is known on its other side. */
static bool is_opening(const spd_mesh *mesh, spd_index face)
{
    return mesh->twin[face - mesh->topology.inner_count] < 0 && !spd_face_is_closed(mesh, face);
}

static bool is_inlet(const spd_budget *budget, spd_index face)
{
    const int patch = spd_face_patch(&budget->mesh->topology, face);
    return patch >= 0 && budget->mesh->patches[patch].kind == SPD_PATCH_OPEN &&
           !spd_face_is_seam(budget->mesh, face) && budget->flux[face] <= 0;
}

/** As the solver counts it: the face's value times its area. Point data has no such value, and
 *  where it stands in for one beside a wall, the cell's is the truer. */
static double stated_flux(const spd_budget *budget, spd_index face)
{
    const spd_current *current = budget->frame.current;
    const spd_layout *layout = &current->series->layout;
    const spd_topology *topology = &budget->mesh->topology;
    if (layout->is_at_points || !is_opening(budget->mesh, face)) {
        return budget->flux[face];
    }
    const double *row =
        budget->values->face_rows + (size_t)(face - topology->inner_count) * (size_t)layout->width;
    const spd_vec3 area = spd_face_area(budget->mesh, face);
    const double own = spd_current_density(current, row) * vec3_dot(vec3_load(row), area);
    const double inside = vec3_dot(mass_velocity(budget, topology->owner[face]), area);
    return own < 0 && spd_face_is_in_layer(&budget->frame, face) ? spd_min(own, inside) : own;
}

/** An outlet's velocity is its cells', which is off by about as much as theirs is from the next. */
static double doubt_of(const spd_budget *budget, spd_index face)
{
    const spd_mesh *mesh = budget->mesh;
    const spd_index cell = mesh->topology.owner[face];
    const spd_vec3 area = spd_face_area(mesh, face);
    spd_index behind = cell;
    double least = 0;
    for (spd_index i = mesh->cell_start[cell]; i < mesh->cell_start[cell + 1]; i++) {
        const spd_index other = spd_mesh_across(mesh, cell, i);
        const double along =
            other < 0 ? 0
                      : vec3_dot(vec3_unit(vec3_sub(mesh->hubs[other], mesh->hubs[cell])), area);
        behind = along < least ? other : behind;
        least = spd_min(along, least);
    }
    return fabs(
        vec3_dot(vec3_sub(mass_velocity(budget, cell), mass_velocity(budget, behind)), area));
}

static bool loses_air(const spd_budget *budget)
{
    const spd_topology *topology = &budget->mesh->topology;
    double net = 0, allowed = 0;
    for (spd_index face = topology->inner_count; face < topology->face_count; face++) {
        const double flux = stated_flux(budget, face);
        net += flux;
        allowed += LOST * fabs(flux) / 2 + BALANCED * budget->density[topology->owner[face]] *
                                               budget->speed *
                                               spd_mesh_face_area(budget->mesh, face);
        allowed += is_opening(budget->mesh, face) ? doubt_of(budget, face) : 0;
    }
    return fabs(net) > allowed;
}

/** Each patch's inflow becomes what the file states, and keeps its profile. */
static void restore_inflows(spd_budget *budget)
{
    const spd_mesh *mesh = budget->mesh;
    for (int patch = 0; patch < mesh->patch_count; patch++) {
        const spd_index *first = mesh->patch_faces + mesh->patch_start[patch];
        const spd_index *end = mesh->patch_faces + mesh->patch_start[patch + 1];
        double stated = 0, carried = 0;
        for (const spd_index *face = first; face < end; face++) {
            stated += is_inlet(budget, *face) ? spd_min(stated_flux(budget, *face), 0) : 0;
            carried += is_inlet(budget, *face) ? budget->flux[*face] : 0;
        }
        for (const spd_index *face = first; face < end && carried < 0; face++) {
            budget->gain[*face] =
                is_inlet(budget, *face) ? (stated / carried - 1) * budget->flux[*face] : 0;
        }
    }
}

/** [m] from the cell's hub to the face, along its normal. */
static double depth_of(const spd_mesh *mesh, spd_index face, spd_index cell, spd_vec3 normal)
{
    const spd_vec3 out = vec3_sub(mesh->face_centres[face], mesh->hubs[cell]);
    return spd_max(fabs(vec3_dot(out, normal)), 0.1 * vec3_norm(out)) + mesh->tolerance;
}

/** It goes with the speed, so that slow air, as at a wall, is changed by no greater share. */
static float conductance_of(const spd_budget *budget, spd_index face)
{
    const spd_mesh *mesh = budget->mesh;
    const spd_index own = face - mesh->topology.inner_count;
    const spd_index twin = own >= 0 ? mesh->twin[own] : -1;
    if (twin >= 0 && twin < face) {
        return conductance_of(budget, twin);
    }
    const spd_index cell = mesh->topology.owner[face], other = spd_budget_across(mesh, face, cell);
    if (other == cell || (other < 0 && (!is_opening(mesh, face) || is_inlet(budget, face)))) {
        return 0;
    }
    const spd_vec3 area = spd_face_area(mesh, face), normal = vec3_unit(area);
    double length = depth_of(mesh, face, cell, normal);
    length += twin >= 0 ? depth_of(mesh, twin, other, vec3_unit(spd_face_area(mesh, twin)))
              : own < 0 ? depth_of(mesh, face, other, normal)
                        : 0;
    const double speed = (vec3_norm(spd_change_load(budget->velocity[cell])) +
                          vec3_norm(spd_change_load(budget->velocity[other < 0 ? cell : other]))) /
                         2;
    return (float)((speed / budget->speed + SLOW) * vec3_norm(area) / length);
}

typedef struct {
    const spd_budget *budget;
    float *conductance; /**< (faces) */
} conductance_loop;

static void find_conductance(void *context, size_t face)
{
    const conductance_loop *loop = context;
    loop->conductance[face] = conductance_of(loop->budget, (spd_index)face);
}

static spd_status find_gains(spd_budget *budget, bool *has_converged, spd_error *error)
{
    const spd_mesh *mesh = budget->mesh;
    const spd_topology *topology = &mesh->topology;
    spd_network network = {topology->cell_count, .start = mesh->cell_start};
    double *source, *potential;
    float *conductance;
    SPD_NEW(network.links, &budget->pool, mesh->cell_start[network.count], error);
    SPD_NEW(network.ground, &budget->pool, network.count, error);
    SPD_NEW(source, &budget->pool, network.count, error);
    SPD_NEW(potential, &budget->pool, network.count, error);
    SPD_NEW(conductance, &budget->pool, topology->face_count, error);
    SPD_TRY(spd_loop_over((size_t)topology->face_count, find_conductance,
                          &(conductance_loop){budget, conductance}, error));
    for (spd_index cell = 0; cell < network.count; cell++) {
        for (spd_index i = mesh->cell_start[cell]; i < mesh->cell_start[cell + 1]; i++) {
            const spd_index face = mesh->cell_faces[i], to = spd_budget_across(mesh, face, cell);
            network.links[i] =
                to >= 0 ? (spd_network_link){to, conductance[face]} : (spd_network_link){cell, 0};
            network.ground[cell] += to < 0 ? conductance[face] : 0;
            source[cell] -=
                spd_face_side(mesh, face, cell) * (budget->flux[face] + budget->gain[face]);
        }
    }
    SPD_TRY(spd_network_solve(&network, source, potential, has_converged, error));
    for (spd_index face = 0; face < topology->face_count; face++) {
        const spd_index cell = topology->owner[face], to = spd_budget_across(mesh, face, cell);
        budget->gain[face] += conductance[face] * (potential[cell] - (to >= 0 ? potential[to] : 0));
    }
    return SPD_OK;
}

/** Cell by cell, so that the fitted vertices are still in the cache for their other faces. Once the
 * frame is balanced, only bent cells differ from before. */
static void integrate_fluxes(void *context, spd_vertex_cache *cache, spd_index first, spd_index end)
{
    const spd_budget *budget = context;
    const spd_mesh *mesh = budget->mesh;
    for (spd_index cell = first; cell < end; cell++) {
        if (budget->frame.is_balanced && !spd_is_bent(&budget->frame.current->walls->bends, cell)) {
            continue;
        }
        for (spd_index i = mesh->cell_start[cell]; i < mesh->cell_start[cell + 1]; i++) {
            const spd_index face = mesh->cell_faces[i];
            if (mesh->topology.owner[face] == cell) {
                budget->flux[face] =
                    spd_face_flux(&budget->frame, cache, budget->values, face).flux;
            }
        }
    }
}

static spd_status find_fluxes(spd_budget *budget, spd_error *error)
{
    const spd_mesh *mesh = budget->mesh;
    const spd_topology *topology = &mesh->topology;
    SPD_TRY(spd_vertex_loop(budget->cache, topology->cell_count, integrate_fluxes, budget, error));
    for (spd_index face = topology->inner_count; face < topology->face_count; face++) {
        const spd_index twin = mesh->twin[face - topology->inner_count];
        if (twin >= 0 && twin < face) {
            budget->flux[face] = -budget->flux[twin];
        }
    }
    return SPD_OK;
}

spd_status spd_budget_draw_up(spd_budget *budget, spd_balance *verdict, spd_error *error)
{
    const spd_topology *topology = &budget->mesh->topology;
    SPD_NEW(budget->flux, &budget->pool, topology->face_count, error);
    SPD_NEW(budget->gain, &budget->pool, topology->face_count, error);
    SPD_NEW(budget->density, &budget->pool, topology->cell_count, error);
    SPD_NEW(budget->velocity, &budget->pool, topology->cell_count, error);
    gather_cells(budget);
    SPD_TRY(find_fluxes(budget, error));
    *verdict = judge_cells(budget);
    if (*verdict == SPD_BALANCE_MADE && loses_air(budget)) {
        *verdict = SPD_BALANCE_LEAKS;
    }
    if (*verdict != SPD_BALANCE_MADE) {
        return SPD_OK;
    }
    bool has_converged;
    budget->frame.is_balanced = true;
    SPD_TRY(find_fluxes(budget, error));
    restore_inflows(budget);
    SPD_TRY(find_gains(budget, &has_converged, error));
    *verdict = has_converged ? SPD_BALANCE_MADE : SPD_BALANCE_TOO_FAR;
    return SPD_OK;
}

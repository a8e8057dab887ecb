#include "flow/mesh/sampler.h"

#include <stdlib.h>
#include <string.h>

bool spd_sampler_start(spd_sampler *sampler, const spd_series *series)
{
    *sampler = (spd_sampler){
        .mesh = series->mesh,
        .series = series,
        .cache = spd_vertex_cache_create(series->mesh, &series->layout),
        .element = spd_element_none(),
        .earliest = INFINITY,
        .latest = -INFINITY,
        .measured_cell = -1,
    };
    if (series->count == 1) {
        spd_series_view_move(series, &sampler->view, 0);
    }
    return sampler->cache != NULL;
}

void spd_sampler_end(spd_sampler *sampler)
{
    spd_series_view_close(sampler->series, &sampler->view);
    free(sampler->cache);
}

/** Returns the later frame's share. Before the first time and after the last, the air stays. */
static double go_to_time(spd_sampler *sampler, double time)
{
    const double *times = sampler->series->times;
    time = spd_clamp(time, times[0], times[sampler->series->count - 1]);
    if (time < sampler->earliest || time > sampler->latest) {
        sampler->interval = spd_series_interval(sampler->series, time);
        sampler->earliest = times[sampler->interval];
        sampler->latest = times[sampler->interval + 1];
        spd_series_view_move(sampler->series, &sampler->view, sampler->interval);
        sampler->has_rows = false;
    }
    return (time - sampler->earliest) / (sampler->latest - sampler->earliest);
}

static inline bool locate(spd_sampler *sampler, spd_vec3 *point, double *weights)
{
    spd_element_weigh(&sampler->element, *point, weights);
    if (spd_element_claims(&sampler->element, weights)) {
        return true;
    }
    const spd_element_id before = sampler->element.id;
    const bool is_inside = spd_element_find(sampler->mesh, &sampler->element, point, weights);
    sampler->has_rows &= memcmp(&before, &sampler->element.id, sizeof before) == 0;
    return is_inside;
}

/** Keeps the hub's row, and the others' differences from it. */
static void fetch_rows(spd_sampler *sampler)
{
    const int width = sampler->series->layout.width;
    for (int i = 0; i < (sampler->series->count > 1 ? 2 : 1); i++) {
        double(*rows)[SPD_QUANTITY_COUNT] = sampler->rows[i];
        const spd_frame *frame = &sampler->view.frames[i];
        if (frame->rows) {
            spd_vertex_rows(sampler->cache, frame, sampler->element.id, rows);
        }
        for (int column = 0; column < width; column++) {
            rows[0][column] = frame->rows ? rows[0][column] : NAN;
            for (int vertex = 1; vertex < SPD_VERTEX_COUNT; vertex++) {
                rows[vertex][column] -= rows[0][column];
            }
        }
    }
    sampler->has_rows = true;
}

static inline double weigh_column(const spd_sampler *sampler, int frame, const double *factors,
                                  int column)
{
    const double(*rows)[SPD_QUANTITY_COUNT] = sampler->rows[frame];
    return factors[0] * rows[0][column] +
           (factors[1] * rows[1][column] + factors[2] * rows[2][column] +
            factors[3] * rows[3][column]);
}

/** The hub's factor is 1 for values and 0 for slopes. */
static inline void interpolate(const spd_sampler *sampler, const double *factors, double share,
                               spd_state *state)
{
    const spd_layout *layout = &sampler->series->layout;
    for (int column = 0; column < layout->width; column++) {
        double value = weigh_column(sampler, 0, factors, column);
        if (sampler->series->count > 1) {
            value = (1 - share) * value + share * weigh_column(sampler, 1, factors, column);
        }
        const bool is_positive = factors[0] > 0 && column >= 3 && column < layout->scalar_end;
        // Only a point that is a rounding error outside its element can undershoot.
        state->at[layout->quantities[column]] = is_positive ? fabs(value) : value;
    }
}

/** How a wedge's vectors and tensors change along the circle: they turn at 1/radius. On the axis,
 *  where that is 0/0, their radial slope stands for their value over the radius. */
static void turn_with_circle(const spd_air *air, const spd_air *radial_slope, double radius,
                             bool has_stress, spd_air *slope)
{
    const spd_air *of = radius > 0 ? air : radial_slope;
    const double rate = radius > 0 ? 1 / radius : 1;
    slope->velocity = vec3(0, -rate * of->velocity.z, rate * of->velocity.y);
    const double *s = of->stress;
    const double turned[6] = {0, -s[2], s[1], -2 * s[4], s[3] - s[5], 2 * s[4]};
    for (int i = 0; i < 6 && has_stress; i++) {
        slope->stress[i] = rate * turned[i];
    }
}

static void find_slopes(const spd_sampler *sampler, const spd_place *place, double share,
                        const spd_state *own, spd_state *slopes)
{
    const spd_mesh *mesh = sampler->mesh;
    const spd_layout *layout = &sampler->series->layout;
    const spd_vec3 *gradient = sampler->element.gradient;
    const bool is_wedge = mesh->shape == SPD_SHAPE_WEDGE,
               has_stress = layout->given & SPD_STRESS_BITS;
    for (int axis = 0; axis < mesh->topology.dimension; axis++) {
        const double factors[] = {0, gradient[1].at[axis], gradient[2].at[axis],
                                  gradient[3].at[axis]};
        interpolate(sampler, factors, share, &slopes[axis]);
    }
    if (is_wedge) {
        turn_with_circle(&own->air, &slopes[1].air,
                         place->local.y > mesh->tolerance ? place->local.y : 0, has_stress,
                         &slopes[2].air);
    }
    if (is_wedge || mesh->is_turned) {
        const spd_mat3 rotation = spd_mesh_rotation(mesh, place);
        for (int column = 0; column < layout->width; column++) {
            const spd_quantity q = layout->quantities[column];
            const spd_vec3 slope =
                mat3_apply(&rotation, vec3(slopes[0].at[q], slopes[1].at[q], slopes[2].at[q]));
            for (int axis = 0; axis < 3; axis++) {
                slopes[axis].at[q] = slope.at[axis];
            }
        }
        for (int axis = 0; axis < 3; axis++) {
            spd_air_rotate(&slopes[axis].air, &rotation, has_stress);
        }
    }
}

static inline void turn_to_world(const spd_sampler *sampler, const spd_place *place,
                                 spd_state *state)
{
    if (sampler->mesh->shape == SPD_SHAPE_WEDGE || sampler->mesh->is_turned) {
        const spd_mat3 rotation = spd_mesh_rotation(sampler->mesh, place);
        spd_air_rotate(&state->air, &rotation, sampler->series->layout.given & SPD_STRESS_BITS);
    }
}

bool spd_sampler_sample(spd_sampler *sampler, spd_vec3 *position, double time, spd_state *state,
                        spd_state *slopes)
{
    const double share = sampler->series->count > 1 ? go_to_time(sampler, time) : 0;
    spd_place place = spd_mesh_place(sampler->mesh, *position);
    double weights[SPD_VERTEX_COUNT];
    const bool is_inside = locate(sampler, &place.local, weights);
    if (!sampler->has_rows) {
        fetch_rows(sampler);
    }
    if (!is_inside) {
        place = vec3_is_finite(place.aside) ? place : spd_mesh_middle(sampler->mesh, place.local);
        *position = spd_mesh_world(sampler->mesh, &place);
    }
    weights[0] = 1;
    interpolate(sampler, weights, share, state);
    if (slopes) {
        find_slopes(sampler, &place, share, state, slopes);
    }
    turn_to_world(sampler, &place, state);
    return is_inside;
}

void spd_sampler_survey(spd_sampler *sampler, size_t site, size_t time, spd_vec3 *position,
                        spd_state *state)
{
    const spd_mesh *mesh = sampler->mesh;
    const spd_layout *layout = &sampler->series->layout;
    if (sampler->series->count > 1) {
        go_to_time(sampler, sampler->series->times[time]);
    }
    const spd_frame *frame = &sampler->view.frames[time > sampler->interval];
    for (int column = 0; column < layout->width; column++) {
        state->at[layout->quantities[column]] =
            frame->rows ? frame->rows[site * layout->width + column] : NAN;
    }
    const spd_place place = spd_mesh_middle(
        mesh, (layout->is_at_points ? mesh->topology.points : mesh->centroids)[site]);
    *position = spd_mesh_world(mesh, &place);
    turn_to_world(sampler, &place, state);
}

/** Each face allows twice its distance from the hub; for a box the mean gives the edges' lengths.
 */
static spd_mat3 metric_of(const spd_mesh *mesh, spd_index cell)
{
    const spd_index first = mesh->cell_start[cell], count = mesh->cell_start[cell + 1] - first;
    spd_mat3 metric = {0};
    double reach = 0;
    for (spd_index i = first; i < first + count; i++) {
        reach = spd_max(reach,
                        vec3_distance(mesh->face_centres[mesh->cell_faces[i]], mesh->hubs[cell]));
    }
    for (spd_index i = first; i < first + count; i++) {
        const spd_index face = mesh->cell_faces[i];
        const spd_vec3 normal = vec3_unit(spd_topology_face_shape(&mesh->topology, face).area);
        const double distance =
            fabs(vec3_dot(normal, vec3_sub(mesh->face_centres[face], mesh->hubs[cell])));
        const double width = 2 * spd_max(distance, 1e-4 * reach + mesh->tolerance);
        for (int j = 0; j < 9; j++) {
            metric.at[j / 3][j % 3] += normal.at[j / 3] * normal.at[j % 3] *
                                       mesh->topology.dimension / (count * width * width);
        }
    }
    return metric;
}

double spd_sampler_cell_length(spd_sampler *sampler, spd_vec3 position, spd_vec3 direction)
{
    const spd_mesh *mesh = sampler->mesh;
    spd_place place = spd_mesh_place(mesh, position);
    double weights[SPD_VERTEX_COUNT];
    locate(sampler, &place.local, weights);
    if (sampler->measured_cell != sampler->element.id.cell) {
        sampler->measured_cell = sampler->element.id.cell;
        sampler->metric = metric_of(mesh, sampler->measured_cell);
    }
    const spd_mat3 rotation = spd_mesh_rotation(mesh, &place);
    const spd_vec3 own = mat3_apply_transposed(&rotation, direction);
    double inverse_square = vec3_dot(own, mat3_apply(&sampler->metric, own));
    if (mesh->shape == SPD_SHAPE_WEDGE) {
        // Along the tangent the radius grows too, by a cell's width w after sqrt(w (2 r + w)).
        const double width = 1 / sqrt(sampler->metric.at[1][1]);
        inverse_square += own.z * own.z / (width * (2 * place.local.y + width));
    }
    return inverse_square > 0 ? 1 / sqrt(inverse_square) : INFINITY;
}

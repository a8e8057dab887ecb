#include "flow/mesh/interpolation/sampler.h"

#include <stdlib.h>

#include "flow/mesh/cells/shell.h"
#include "flow/mesh/interpolation/tile.h"

bool spd_mesh_sampler_start(spd_mesh_sampler *sampler, const spd_series *series)
{
    *sampler = (spd_mesh_sampler){
        .mesh = series->mesh,
        .series = series,
        .cache = spd_vertex_cache_create(series->mesh, &series->layout),
        .element = spd_element_none(),
        .earliest = INFINITY,
        .latest = -INFINITY,

    };
    if (series->count == 1) {
        spd_series_view_move(series, &sampler->view, 0);
    }
    return sampler->cache != NULL;
}

void spd_mesh_sampler_end(spd_mesh_sampler *sampler)
{
    spd_series_view_close(sampler->series, &sampler->view);
    spd_streams_close(&sampler->streams);
    free(sampler->cache);
}

void spd_mesh_sampler_bend(spd_mesh_sampler *sampler, const spd_bends *bends,
                           const spd_ready *ready)
{
    spd_vertex_cache_bend(sampler->cache, bends);
    sampler->view.frames[0].ready = ready;
    sampler->has_rows = false;
}

void spd_mesh_sampler_carry(spd_mesh_sampler *sampler, const spd_current *current)
{
    spd_streams_open(&sampler->streams, current);
    sampler->has_rows = false;
}

/** Returns the later frame's share. Before the first time and after the last, the air stays. */
static double go_to_time(spd_mesh_sampler *sampler, double time)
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

/** From the last element. At each stage it sends for all that can then be known to be needed, since
 *  loads that do not depend on each other take little longer than one. */
static bool walk(spd_mesh_sampler *sampler, spd_vec3 point, double *weights)
{
    const spd_mesh *mesh = sampler->mesh;
    const spd_layout *layout = &sampler->series->layout;
    spd_element *element = &sampler->element;
    if (mesh->tiles && spd_element_walk_tiles(mesh, element, point, weights)) {
        spd_streams_expect_cell(&sampler->streams, element->id.cell);
        spd_streams_expect(&sampler->streams, element);
        spd_vertex_expect(layout, &sampler->view.frames[0], element);
        return true;
    }
    spd_walker walker = spd_walker_start(mesh, element->id.cell, point);
    while (spd_walker_hop(mesh, &walker)) {
        spd_vertex_expect_hub(layout, &sampler->view.frames[0], walker.passed);
    }
    if (!walker.shell) {
        return false;
    }
    spd_element_expect(mesh, &walker);
    spd_streams_expect_cell(&sampler->streams, walker.shell->cell);
    spd_element_guess(mesh, &walker, element);
    spd_vertex_expect(layout, &sampler->view.frames[0], element);
    spd_streams_expect(&sampler->streams, element);
    spd_streams_expect_walls(&sampler->streams, element->id.cell, point);
    return spd_element_settle(mesh, element, point, weights);
}

static inline bool locate(spd_mesh_sampler *sampler, spd_vec3 *point, double *weights)
{
    spd_element_weigh(&sampler->element, *point, weights);
    if (spd_element_claims(&sampler->element, weights)) {
        return true;
    }
    sampler->has_rows = false;
    const bool can_walk = sampler->element.id.cell >= 0 && spd_point_is_sane(*point);
    return (can_walk && walk(sampler, *point, weights)) ||
           spd_element_find(sampler->mesh, &sampler->element, point, weights);
}

static void fetch_rows(spd_mesh_sampler *sampler)
{
    sampler->has_rows = true;
    if (spd_vertex_rows_are_ready(&sampler->series->layout, &sampler->view.frames[0],
                                  &sampler->element, &sampler->rows[0])) {
        sampler->is_damped = false;
        return;
    }
    for (int i = 0; i < (sampler->series->count > 1 ? 2 : 1); i++) {
        const spd_frame *frame = &sampler->view.frames[i];
        if (frame->rows) {
            spd_vertex_rows(sampler->cache, frame, sampler->element.id, &sampler->rows[i]);
            continue;
        }
        for (int vertex = 0; vertex < SPD_VERTEX_COUNT; vertex++) {
            for (int column = 0; column < SPD_QUANTITY_COUNT; column++) {
                sampler->rows[i].copies[vertex][column] = NAN;
            }
            sampler->rows[i].at[vertex] = sampler->rows[i].copies[vertex];
        }
    }
    sampler->is_damped = !sampler->streams.is_on &&
                         spd_damping_find(&sampler->damping, &sampler->series->still, sampler->mesh,
                                          sampler->element.id, &sampler->rows[0]);
}

/** By differences from the hub, so that a constant stays one. */
static inline double weigh_column(const double *const *rows, const double *factors, int column)
{
    const double hub = rows[0][column];
    return (factors[0] * hub + factors[1] * (rows[1][column] - hub)) +
           (factors[2] * (rows[2][column] - hub) + factors[3] * (rows[3][column] - hub));
}

/** The hub's factor is 1 for values and 0 for slopes. */
static inline void interpolate(const spd_mesh_sampler *sampler, const double *given, double share,
                               spd_state *restrict state)
{
    const spd_layout *layout = &sampler->series->layout;
    const double factors[] = {given[0], given[1], given[2], given[3]};
    for (int column = 0; column < layout->width; column++) {
        state->at[layout->quantities[column]] = weigh_column(sampler->rows[0].at, factors, column);
    }
    for (int column = 0; sampler->series->count > 1 && column < layout->width; column++) {
        double *value = &state->at[layout->quantities[column]];
        *value = (1 - share) * *value + share * weigh_column(sampler->rows[1].at, factors, column);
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

static inline spd_vec3 blend(spd_vec3 earlier, spd_vec3 later, double share)
{
    return vec3_add_scaled(vec3_scale(earlier, 1 - share), share, later);
}

/** Replaces the velocity, and its slopes unless they are NULL. */
static inline void carry(const spd_mesh_sampler *sampler, const double *weights, double share,
                         spd_state *state, spd_state *slopes)
{
    for (int i = 0; i < (share > 0 ? 2 : 1); i++) {
        const spd_stream *stream = &sampler->streams.at[i];
        const spd_vec3 own = spd_stream_velocity(stream, weights);
        state->air.velocity = i ? blend(state->air.velocity, own, share) : own;
        if (slopes) {
            spd_vec3 changes[3];
            spd_stream_slopes(stream, &sampler->element, weights, own, changes);
            for (int axis = 0; axis < 3; axis++) {
                spd_vec3 *slope = &slopes[axis].air.velocity;
                *slope = i ? blend(*slope, changes[axis], share) : changes[axis];
            }
        }
    }
}

/** `undamped` is the velocity before spd_damping_apply. */
static void find_slopes(const spd_mesh_sampler *sampler, const spd_place *place,
                        const double *weights, double share, spd_vec3 undamped, spd_state *own,
                        spd_state *slopes)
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
        if (sampler->is_damped) {
            spd_vec3 *slope = &slopes[axis].air.velocity;
            *slope =
                vec3_sub(*slope, vec3_add(spd_damping_apply(&sampler->damping, weights, *slope),
                                          spd_damping_apply(&sampler->damping, factors, undamped)));
        }
    }
    if (sampler->streams.is_on) {
        carry(sampler, weights, share, own, slopes);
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

static inline void turn_to_world(const spd_mesh_sampler *sampler, const spd_place *place,
                                 spd_state *state)
{
    if (sampler->mesh->shape == SPD_SHAPE_WEDGE || sampler->mesh->is_turned) {
        const spd_mat3 rotation = spd_mesh_rotation(sampler->mesh, place);
        spd_air_rotate(&state->air, &rotation, sampler->series->layout.given & SPD_STRESS_BITS);
    }
}

bool spd_mesh_sampler_sample(spd_mesh_sampler *sampler, spd_vec3 *position, double time,
                             spd_state *state, spd_state *slopes)
{
    const double share = sampler->series->count > 1 ? go_to_time(sampler, time) : 0;
    spd_place place = spd_mesh_place(sampler->mesh, *position);
    double weights[SPD_VERTEX_COUNT];
    const bool is_inside = locate(sampler, &place.local, weights);
    if (!sampler->has_rows) {
        fetch_rows(sampler);
        if (sampler->streams.is_on) {
            spd_streams_enter(&sampler->streams, sampler->interval, &sampler->element,
                              sampler->rows);
        }
    }
    if (!is_inside) {
        place = vec3_is_finite(place.aside) ? place : spd_mesh_middle(sampler->mesh, place.local);
        *position = spd_mesh_world(sampler->mesh, &place);
    }
    weights[0] = 1;
    interpolate(sampler, weights, share, state);
    if (state->air.k < 0 || state->air.epsilon < 0) {
        // A point a rounding error outside its element can undershoot a value that is nearly 0.
        state->air.k = fabs(state->air.k);
        state->air.epsilon = fabs(state->air.epsilon);
    }
    const spd_vec3 undamped = state->air.velocity;
    if (sampler->is_damped) {
        state->air.velocity =
            vec3_sub(undamped, spd_damping_apply(&sampler->damping, weights, undamped));
    }
    if (slopes) {
        find_slopes(sampler, &place, weights, share, undamped, state, slopes);
    } else if (sampler->streams.is_on) {
        carry(sampler, weights, share, state, NULL);
    }
    turn_to_world(sampler, &place, state);
    return is_inside;
}

double spd_mesh_sampler_move(spd_mesh_sampler *sampler, spd_vec3 *point, double time)
{
    double weights[SPD_VERTEX_COUNT];
    locate(sampler, point, weights);
    return sampler->series->count > 1 ? go_to_time(sampler, time) : 0;
}

const spd_frame *spd_mesh_sampler_frame(spd_mesh_sampler *sampler, size_t time)
{
    if (sampler->series->count > 1) {
        go_to_time(sampler, sampler->series->times[time]);
    }
    return &sampler->view.frames[time > sampler->interval];
}

void spd_mesh_sampler_row(spd_mesh_sampler *sampler, spd_vec3 point, size_t time, double *row)
{
    double weights[SPD_VERTEX_COUNT];
    spd_element_rows rows;
    locate(sampler, &point, weights);
    spd_vertex_rows(sampler->cache, spd_mesh_sampler_frame(sampler, time), sampler->element.id,
                    &rows);
    weights[0] = 1;
    for (int column = 0; column < sampler->series->layout.width; column++) {
        row[column] = weigh_column(rows.at, weights, column);
    }
}

void spd_mesh_sampler_survey(spd_mesh_sampler *sampler, size_t site, size_t time,
                             spd_vec3 *position, spd_state *state)
{
    const spd_mesh *mesh = sampler->mesh;
    const spd_layout *layout = &sampler->series->layout;
    const spd_frame *frame = spd_mesh_sampler_frame(sampler, time);
    for (int column = 0; column < layout->width; column++) {
        state->at[layout->quantities[column]] =
            frame->rows ? frame->rows[site * layout->width + column] : NAN;
    }
    const spd_place place = spd_mesh_middle(
        mesh, (layout->is_at_points ? mesh->topology.points : mesh->centroids)[site]);
    *position = spd_mesh_world(mesh, &place);
    turn_to_world(sampler, &place, state);
}

/** The inverse square of the cell's length along `own`. Each face allows twice its distance from
 *  the hub, and the mean over them gives a box's edges. */
static double inverse_square_length(const spd_mesh *mesh, spd_index cell, spd_vec3 own)
{
    const spd_shell *shell = mesh->tiles ? NULL : spd_shell_of(mesh, cell);
    const int count =
        shell ? shell->gate_count : mesh->cell_start[cell + 1] - mesh->cell_start[cell];
    double sum = 0;
    for (int i = 0; mesh->tiles && i < SPD_TILE_SIDES; i++) {
        const double along =
            mesh->tiles[cell].reach[0][i] * own.x + mesh->tiles[cell].reach[1][i] * own.y;
        sum += along * along;
    }
    for (int gate = 0; shell && gate < count; gate++) {
        const double along = vec3_dot(spd_gate_reach(shell, gate), own);
        sum += along * along;
    }
    return sum * mesh->topology.dimension / (4 * count);
}

double spd_mesh_sampler_cell_length(spd_mesh_sampler *sampler, spd_vec3 position,
                                    spd_vec3 direction)
{
    const spd_mesh *mesh = sampler->mesh;
    spd_place place = spd_mesh_place(mesh, position);
    double weights[SPD_VERTEX_COUNT];
    locate(sampler, &place.local, weights);
    if (mesh->shape == SPD_SHAPE_WEDGE || mesh->is_turned) {
        const spd_mat3 rotation = spd_mesh_rotation(mesh, &place);
        direction = mat3_apply_transposed(&rotation, direction);
    }
    const spd_index cell = sampler->element.id.cell;
    double inverse_square = inverse_square_length(mesh, cell, direction);
    if (mesh->shape == SPD_SHAPE_WEDGE) {
        // Along the tangent the radius grows too, by a cell's width w after sqrt(w (2 r + w)).
        const double width = 1 / sqrt(inverse_square_length(mesh, cell, vec3(0, 1, 0)));
        inverse_square += direction.z * direction.z / (width * (2 * place.local.y + width));
    }
    return inverse_square > 0 ? 1 / sqrt(inverse_square) : INFINITY;
}

/* The path within a step: where it meets the boundary, and what is recorded of it. */
#include <string.h>

#include "particles/flight.h"
#include "vec3.h"

enum { MOST_HALVINGS = 48 };

/** These place a change within a millionth of its step. */
enum { CHANGE_HALVINGS = 20 };

spd_moment spd_path_at(spd_tracker *tracker, double time, double *variables)
{
    const spd_flight *flight = &tracker->flight;
    double y[SPD_STATE_MOST];
    spd_solver_interpolate(tracker->solver, time, 0, y);
    spd_moment moment = spd_flight_moment(tracker, time, y);
    for (size_t i = 0; variables && i < flight->body.variable_count; i++) {
        variables[i] = y[SPD_STATE_VARIABLES + i];
    }
    if (spd_is_tracer(tracker)) {
        spd_solver_interpolate(tracker->solver, time, 1, y);
        moment.velocity = vec3_load(y);
    }
    return moment;
}

static bool trace(spd_tracker *tracker, spd_vec3 from, spd_vec3 to, spd_hit *hit)
{
    return spd_flight_trace(tracker, from, to, spd_is_tracer(tracker) ? NULL : tracker->standoff,
                            hit);
}

/** The inner control points of the Bezier cubic through two moments. The cubic lies in the hull
 *  of its control points, so if their polygon is clear of the walls, so is the path. */
typedef struct {
    spd_vec3 first, second;
    double bulge; /**< [m] how far the cubic strays from uniform motion along the chord, at most */
} controls;

static controls controls_of(const spd_moment *start, const spd_moment *end)
{
    const double third = (end->time - start->time) / 3;
    const spd_vec3 out = vec3_scale(start->velocity, third), in = vec3_scale(end->velocity, third);
    const spd_vec3 even = vec3_scale(vec3_sub(end->position, start->position), 1.0 / 3);
    const spd_vec3 first = vec3_sub(out, even), second = vec3_sub(in, even);
    return (controls){vec3_add(start->position, out), vec3_sub(end->position, in),
                      sqrt(spd_max(vec3_dot(first, first), vec3_dot(second, second)))};
}

/** Halves the stretch until each part is clear, or straight enough for its chord to stand for it.
 *  Only chords can hit, and they join up, so no wall is missed however thin it is. */
static bool search(spd_tracker *tracker, const spd_moment *start, spd_moment *end, int halvings,
                   spd_hit *hit)
{
    const controls path = controls_of(start, end);
    const bool chord_hits = trace(tracker, start->position, end->position, hit);
    const double middle_time = (start->time + end->time) / 2;
    if (path.bulge < 0.01 * tracker->flight.position_error || halvings == MOST_HALVINGS ||
        !(start->time < middle_time && middle_time < end->time)) {
        if (chord_hits) {
            *end =
                spd_path_at(tracker, start->time + hit->fraction * (end->time - start->time), NULL);
            end->position = hit->position;
        }
        return chord_hits;
    }
    if (!chord_hits && !trace(tracker, start->position, path.first, hit) &&
        !trace(tracker, end->position, path.second, hit)) {
        return false;
    }
    spd_moment middle = spd_path_at(tracker, middle_time, NULL);
    if (search(tracker, start, &middle, halvings + 1, hit)) {
        *end = middle;
        return true;
    }
    return search(tracker, &middle, end, halvings + 1, hit);
}

bool spd_path_find_hit(spd_tracker *tracker, spd_moment *end, spd_hit *hit)
{
    const spd_flight *flight = &tracker->flight;
    return spd_flow_patch_count(tracker->world->flow) > 0 &&
           !spd_air_is_clear(&tracker->reader, spd_flight_image(flight), flight->now.position,
                             end->position,
                             controls_of(&flight->now, end).bulge + flight->body.diameter / 2) &&
           search(tracker, &flight->now, end, 0, hit);
}

bool spd_path_find_change(spd_tracker *tracker, spd_moment *end, double *variables)
{
    const spd_body *body = &tracker->flight.body;
    if (!spd_body_must_change(body, variables)) {
        return false;
    }
    double before = tracker->flight.now.time, trial[SPD_MOST_VARIABLES] = {0};
    for (int i = 0; i < CHANGE_HALVINGS; i++) {
        const spd_moment middle = spd_path_at(tracker, (before + end->time) / 2, trial);
        if (spd_body_must_change(body, trial)) {
            *end = middle;
            memcpy(variables, trial, sizeof trial);
        } else {
            before = middle.time;
        }
    }
    return true;
}

/** The next output, which is due by `end`. It leaves the flight as it is, so that the track does
 * not depend on the output times. */
static void record_output(spd_tracker *tracker, const spd_moment *end)
{
    spd_flight *flight = &tracker->flight;
    spd_track *track = tracker->track;
    const size_t output = flight->next_output++;
    const double time = tracker->world->output_times[output];
    double variables[SPD_MOST_VARIABLES];
    memcpy(variables, flight->variables, sizeof variables);
    spd_moment moment = *end;
    if (end->time > flight->now.time) {
        const spd_moment within = spd_path_at(tracker, time, variables);
        moment = time == end->time ? *end : within;
    }
    spd_hit hit;
    // The solver's polynomial may graze a wall that its cubic clears.
    if (spd_flight_trace(tracker, flight->now.position, moment.position, NULL, &hit) &&
        vec3_distance(hit.position, moment.position) < 10 * flight->position_error) {
        moment.position = vec3_add_scaled(hit.position, -1e-3 * flight->position_error, hit.normal);
    }
    if (flight->body.is_brownian && end->time > flight->now.time) {
        moment.position = spd_diffusion_displace(tracker, &moment, end->time);
    }
    if (track->seen || spd_is_tracer(tracker)) {
        const spd_air_query query = {
            .image = spd_flight_image(flight), .position = moment.position, .time = moment.time};
        const uint64_t evaluations = tracker->reader.evaluations;
        spd_local_air air = {.velocity = vec3(NAN, NAN, NAN)};
        (void)spd_air_read(&tracker->reader, &query, &air);
        tracker->reader.evaluations = evaluations;
        if (track->seen) {
            track->seen[output] = spd_flight_absolute(tracker, moment.position, air.velocity);
        }
        if (spd_is_tracer(tracker)) {
            moment.velocity = spd_contacts_allow(&flight->contacts, air.velocity);
        }
    }
    track->position[output] = moment.position;
    track->velocity[output] = spd_flight_absolute(tracker, moment.position, moment.velocity);
    if (track->variables) {
        spd_body_show(&flight->body, variables, track->variables[output]);
    }
}

static double height_above(const spd_plane *plane, spd_vec3 position)
{
    return vec3_dot(vec3_sub(position, plane->point), plane->normal);
}

static void report_crossing(spd_tracker *tracker, size_t index, bool rises, spd_moment at,
                            const double *variables)
{
    const spd_plane *plane = &tracker->world->planes[index];
    spd_crossing crossing = {
        index, rises ? 1 : -1, at.time,
        vec3_add_scaled(at.position, -height_above(plane, at.position), plane->normal),
        .velocity = spd_flight_absolute(tracker, at.position, at.velocity)};
    spd_body_show(&tracker->flight.body, variables, crossing.variables);
    tracker->track->on_crossing(tracker->track->context, &crossing);
}

static void record_crossings(spd_tracker *tracker, size_t index, const spd_moment *start,
                             const spd_moment *end, int halvings)
{
    const spd_plane *plane = &tracker->world->planes[index];
    const double before = height_above(plane, start->position),
                 after = height_above(plane, end->position);
    const bool crosses = (before < 0) != (after < 0);
    const controls path = controls_of(start, end);
    if (!crosses && spd_min(fabs(before), fabs(after)) > path.bulge) {
        return;
    }
    if (path.bulge > 0.01 * tracker->flight.position_error && halvings < MOST_HALVINGS / 2 &&
        (crosses || (height_above(plane, path.first) < 0) != (before < 0) ||
         (height_above(plane, path.second) < 0) != (before < 0))) {
        const spd_moment middle = spd_path_at(tracker, (start->time + end->time) / 2, NULL);
        record_crossings(tracker, index, start, &middle, halvings + 1);
        record_crossings(tracker, index, &middle, end, halvings + 1);
    } else if (crosses) {
        const double time = start->time + before / (before - after) * (end->time - start->time);
        double variables[SPD_MOST_VARIABLES];
        const spd_moment at = spd_path_at(tracker, time, variables);
        report_crossing(tracker, index, before < 0, at, variables);
    }
}

void spd_path_record(spd_tracker *tracker, const spd_moment *end)
{
    const spd_world *world = tracker->world;
    spd_flight *flight = &tracker->flight;
    while (flight->next_output < world->output_count &&
           world->output_times[flight->next_output] <= end->time) {
        record_output(tracker, end);
    }
    for (size_t i = 0;
         tracker->track->on_crossing && end->time > flight->now.time && i < world->plane_count;
         i++) {
        record_crossings(tracker, i, &flight->now, end, 0);
    }
}

void spd_path_jump(spd_tracker *tracker, spd_vec3 to)
{
    const spd_world *world = tracker->world;
    spd_moment *now = &tracker->flight.now;
    for (size_t i = 0; tracker->track->on_crossing && i < world->plane_count; i++) {
        const bool is_below = height_above(&world->planes[i], now->position) < 0;
        if (is_below != (height_above(&world->planes[i], to) < 0)) {
            report_crossing(tracker, i, is_below, *now, tracker->flight.variables);
        }
    }
    now->position = to;
}

#include "particles/flight.h"
#include "vec3.h"

enum { MOST_HALVINGS = 48 };

spd_moment spd_path_at(spd_tracker *tracker, double time)
{
    double state[SPD_STEPPER_SIZE];
    spd_stepper_interpolate(tracker->stepper, time, 0, state);
    spd_moment moment = {time, vec3_load(state), vec3_load(state + 3)};
    if (spd_is_tracer(tracker)) {
        spd_stepper_interpolate(tracker->stepper, time, 1, state);
        moment.velocity = vec3_load(state);
    }
    return moment;
}

static bool trace(spd_tracker *tracker, spd_vec3 from, spd_vec3 to, spd_hit *hit)
{
    return spd_surroundings_trace(&tracker->around, from, to,
                                  spd_is_tracer(tracker) ? NULL : tracker->standoff, hit);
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
            *end = spd_path_at(tracker, start->time + hit->fraction * (end->time - start->time));
            end->position = hit->position;
        }
        return chord_hits;
    }
    if (!chord_hits && !trace(tracker, start->position, path.first, hit) &&
        !trace(tracker, end->position, path.second, hit)) {
        return false;
    }
    spd_moment middle = spd_path_at(tracker, middle_time);
    if (search(tracker, start, &middle, halvings + 1, hit)) {
        *end = middle;
        return true;
    }
    return search(tracker, &middle, end, halvings + 1, hit);
}

bool spd_path_find_hit(spd_tracker *tracker, spd_moment *end, spd_hit *hit)
{
    return spd_flow_patch_count(tracker->world->flow) > 0 &&
           search(tracker, &tracker->flight.now, end, 0, hit);
}

/** Leaves the flight as it is, so that the track does not depend on the output times. */
static void record_output(spd_tracker *tracker, spd_moment moment)
{
    spd_flight *flight = &tracker->flight;
    spd_track *track = tracker->track;
    spd_hit hit;
    // The solver's polynomial may graze a wall that its cubic clears.
    if (spd_surroundings_trace(&tracker->around, flight->now.position, moment.position, NULL,
                               &hit) &&
        vec3_distance(hit.position, moment.position) < 10 * flight->position_error) {
        moment.position = vec3_add_scaled(hit.position, -1e-3 * flight->position_error, hit.normal);
    }
    spd_local_air air;
    if (track->seen || spd_is_tracer(tracker)) {
        spd_surroundings_read(&tracker->around, &(spd_body){0}, moment.position, moment.time, &air);
        if (track->seen) {
            track->seen[flight->next_output] = air.velocity;
        }
        if (spd_is_tracer(tracker)) {
            moment.velocity = spd_contacts_allow(&flight->contacts, air.velocity);
        }
    }
    track->position[flight->next_output] = moment.position;
    track->velocity[flight->next_output++] = moment.velocity;
}

static double height_above(const spd_plane *plane, spd_vec3 position)
{
    return vec3_dot(vec3_sub(position, plane->point), plane->normal);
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
        const spd_moment middle = spd_path_at(tracker, (start->time + end->time) / 2);
        record_crossings(tracker, index, start, &middle, halvings + 1);
        record_crossings(tracker, index, &middle, end, halvings + 1);
    } else if (crosses) {
        const spd_moment at = spd_path_at(tracker, start->time + before / (before - after) *
                                                                     (end->time - start->time));
        const spd_crossing crossing = {
            index, before < 0 ? 1 : -1, at.time,
            vec3_add_scaled(at.position, -height_above(plane, at.position), plane->normal),
            at.velocity};
        tracker->track->on_crossing(tracker->track->context, &crossing);
    }
}

void spd_path_record(spd_tracker *tracker, const spd_moment *end)
{
    const spd_world *world = tracker->world;
    spd_flight *flight = &tracker->flight;
    while (flight->next_output < world->output_count &&
           world->output_times[flight->next_output] <= end->time) {
        const double time = world->output_times[flight->next_output];
        record_output(tracker, time == end->time ? *end : spd_path_at(tracker, time));
    }
    for (size_t i = 0;
         tracker->track->on_crossing && end->time > flight->now.time && i < world->plane_count;
         i++) {
        record_crossings(tracker, i, &flight->now, end, 0);
    }
}

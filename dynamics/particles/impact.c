#include "particles/flight.h"
#include "vec3.h"

/** A hop lower than this [m] is not resolved: the particle rests on the wall instead. */
static double least_hop(const spd_tracker *tracker)
{
    return spd_max(tracker->flight.position_error, 1e-3 * tracker->flight.body.diameter);
}

/** Moves the particle off the wall, by less if another wall is in the way. */
static void lift(spd_tracker *tracker, spd_vec3 normal, double height)
{
    spd_vec3 *position = &tracker->flight.now.position;
    spd_hit other;
    if (spd_surroundings_trace(&tracker->around, *position,
                               vec3_add_scaled(*position, -height, normal), NULL, &other)) {
        height *= other.fraction / 2;
    }
    *position = vec3_add_scaled(*position, -height, normal);
}

static void rest_on(spd_tracker *tracker, spd_vec3 normal)
{
    spd_flight *flight = &tracker->flight;
    const double hop = least_hop(tracker);
    spd_contacts_add(&flight->contacts, normal, 2 * hop);
    flight->now.velocity =
        vec3_add_scaled(flight->now.velocity, -vec3_dot(flight->now.velocity, normal), normal);
    flight->now.velocity = spd_contacts_allow(&flight->contacts, flight->now.velocity);
    lift(tracker, normal, hop / 4);
}

/** Reflects the air that the particle sees, so the eddy that brought it also takes it away. */
static void reflect_air(spd_tracker *tracker, spd_vec3 normal)
{
    spd_flight *flight = &tracker->flight;
    const double mixing = spd_flight_mixing(tracker);
    const double onto = vec3_dot(flight->air.velocity, normal),
                 mean_onto = vec3_dot(flight->air.mean.velocity, normal);
    // A mean flow into a wall is a flaw of the data, and more than weak eddies can undo.
    const double undone = spd_clamp(mean_onto, -sqrt(flight->air.mean.k), sqrt(flight->air.mean.k));
    if (mixing > 0 && (onto > 0 || !spd_is_tracer(tracker))) {
        spd_surroundings_push(&tracker->around, &flight->air.mean, flight->now.position,
                              flight->now.time, normal, -2 * mixing * (onto - mean_onto + undone));
        flight->air_time = NAN;
        spd_flight_feel(tracker, &flight->now);
    }
}

/** Whether a particle that leaves the wall at `speed` [m/s] gets clear of it. */
static bool gets_clear(spd_tracker *tracker, spd_vec3 normal, double speed)
{
    spd_flight *flight = &tracker->flight;
    spd_moment resting = flight->now;
    resting.velocity = vec3_add_scaled(resting.velocity, speed, normal);
    spd_flight_feel(tracker, &resting);
    const double pressing = vec3_dot(flight->response.acceleration, normal);
    return pressing < 0 || spd_min(speed * speed / (2 * pressing), speed / flight->response.rate) >
                               least_hop(tracker);
}

static void bounce(spd_tracker *tracker, const spd_wall_rule *rule, spd_vec3 normal, double impact)
{
    spd_flight *flight = &tracker->flight;
    reflect_air(tracker, normal);
    bool leaves = impact > 0;
    if (spd_is_tracer(tracker)) {
        flight->now.velocity = flight->air.velocity;
        leaves = leaves && vec3_dot(flight->air.velocity, normal) < 0;
    } else if (leaves) {
        const spd_vec3 along = vec3_add_scaled(flight->now.velocity, -impact, normal);
        const double rebound = rule->normal_restitution * impact;
        flight->now.velocity =
            vec3_add_scaled(vec3_scale(along, rule->tangential_restitution), -rebound, normal);
        leaves = rebound > 0 && gets_clear(tracker, normal, rebound);
    }
    if (leaves) {
        lift(tracker, normal, 0.02 * flight->position_error);
    } else {
        rest_on(tracker, normal);
    }
}

spd_fate spd_impact_apply(spd_tracker *tracker, const spd_hit *hit)
{
    const spd_wall_rule *rule = &tracker->world->rules[hit->patch];
    spd_flight *flight = &tracker->flight;
    const double impact = vec3_dot(flight->now.velocity, hit->normal);
    if (rule->action == SPD_WALL_PERIODIC) {
        spd_surroundings_wrap(&tracker->around, hit->patch);
        // Well inside the partner, whose faces match only to the digits of the mesh's file.
        flight->now.position =
            vec3_add_scaled(hit->position, 0.02 * flight->position_error, hit->normal);
        return SPD_FATE_ACTIVE;
    }
    tracker->track->work.wall_hits++;
    if (rule->action == SPD_WALL_ESCAPE) {
        return SPD_FATE_ESCAPED;
    }
    if (rule->action == SPD_WALL_STICK || fabs(impact) < rule->stick_below) {
        return SPD_FATE_STUCK;
    }
    flight->air_time = NAN;
    if (!spd_flight_feel(tracker, &flight->now)) {
        return SPD_FATE_FAILED;
    }
    bounce(tracker, rule, hit->normal, impact);
    return SPD_FATE_ACTIVE;
}

static bool is_held(spd_tracker *tracker, int contact, spd_vec3 position)
{
    const spd_contacts *contacts = &tracker->flight.contacts;
    const spd_vec3 below =
        vec3_add_scaled(position, contacts->walls[contact].gap, contacts->walls[contact].normal);
    spd_hit hit;
    return spd_surroundings_trace(&tracker->around, position, below, tracker->standoff, &hit) &&
           tracker->world->rules[hit.patch].action == SPD_WALL_BOUNCE;
}

int spd_impact_find_release(spd_tracker *tracker, spd_moment *end)
{
    const spd_flight *flight = &tracker->flight;
    int released = -1;
    for (int contact = 0; contact < flight->contacts.count; contact++) {
        if (is_held(tracker, contact, end->position)) {
            continue;
        }
        released = contact;
        spd_moment held = flight->now;
        for (int i = 0; i < 40 && vec3_distance(held.position, end->position) >
                                      flight->contacts.walls[contact].gap;
             i++) {
            const spd_moment middle = spd_path_at(tracker, (held.time + end->time) / 2);
            *(is_held(tracker, contact, middle.position) ? &held : end) = middle;
        }
    }
    return released;
}

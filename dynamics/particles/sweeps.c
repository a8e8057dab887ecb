/* Deposition that the wall layer's eddies do not bring about. Real walls catch more fine particles
 * than Gaussian eddies deliver: by rare strong sweeps, by lift, and on the slightest roughness. So
 * a particle in the buffer layer is swept onto the wall at random, at the rate that makes up the
 * missing deposition velocity V+. Numbers are in wall units. */
#include "core/wall_layer.h"
#include "particles/flight.h"
#include "vec3.h"

/** Sweeps start between these distances, where the concentration is still about the bulk's. */
static const double NEAREST = 10, FURTHEST = 50;

/** Of the order of v' in the viscous layer; it decides only whether `stick_below` holds. */
static const double IMPACT_SPEED = 0.1;

/** No wall catches more than the eddies' own V+ for heavy particles. */
static const double MOST_VELOCITY = 0.2;

/* On a flat wall V+ = INERTIAL tau^2 + SETTLING tau sqrt(g). These five are fitted to the walls and
 * ceilings of tests 1, 3, ... 15 of Sippola and Nazaroff (2004). The eddies take over at
 * RESOLVED_TIME, and settling across the layer puts an end to the first term at RESOLVED_SETTLING.
 * In the second, gravity counts in full along the wall, and by ACROSS across it. */
static const double INERTIAL = 3e-4, RESOLVED_TIME = 6, RESOLVED_SETTLING = 5e-3;
static const double SETTLING = 6.5e-3, ACROSS = 0.04;

/* On a floor, particles that a sweep leaves short of the wall settle onto it. That adds
 * ON_FLOOR tau / (1 + tau^2) times the settling velocity, until that nears FLOOR_SETTLING and they
 * need no sweep. Both are fitted to the same tests' floors. */
static const double ON_FLOOR = 0.85, FLOOR_SETTLING = 0.02;

/* A mean flow that curves flings particles at the wall, but not through the viscous layer, where it
 * is slow. There they lead the air, and lift takes them on. That adds CURVED tau^2 a for the
 * acceleration a, fitted to what `lift: true` adds in the pipe bend at a Stokes number of 0.1. The
 * acceleration is averaged over twice the span, which evens out a wall's facets. */
static const double CURVED = 0.11, CURVE_SPAN = 5;

/** The wall units at a particle. */
typedef struct {
    double speed, time; /**< [m/s], [s] */
} wall_units;

/** How hard the mean flow turns away from the wall. */
static double turning(spd_tracker *tracker, wall_units units)
{
    const spd_flight *flight = &tracker->flight;
    spd_vec3 change = vec3(0, 0, 0);
    for (int side = -1; side <= 1; side += 2) {
        const spd_air_query query = {.image = spd_flight_image(flight),
                                     .position = vec3_add_scaled(flight->now.position,
                                                                 side * CURVE_SPAN * units.time,
                                                                 flight->air.mean.velocity),
                                     .time = flight->now.time,
                                     .wants = SPD_AIR_MEAN_ONLY};
        spd_local_air air;
        if (!spd_air_read(&tracker->reader, &query, &air)) {
            return 0;
        }
        change = vec3_add_scaled(change, side, air.mean.velocity);
    }
    return spd_max(vec3_dot(change, flight->air.wall.away), 0) / (2 * CURVE_SPAN * units.speed);
}

static double missing_velocity(spd_tracker *tracker, wall_units units)
{
    const spd_flight *flight = &tracker->flight;
    // What is lighter than the fluid is not flung out of an eddy.
    const double excess = spd_max(1 - flight->air.mean.density / flight->body.density, 0);
    const double tau = excess / (flight->response.rate * units.time);
    const spd_vec3 gravity = vec3_scale(tracker->world->gravity, units.time / units.speed);
    const double along = vec3_norm(vec3_cross(gravity, flight->air.wall.away)),
                 towards = -vec3_dot(gravity, flight->air.wall.away), across = fabs(towards);
    const double on_floor =
        ON_FLOOR * spd_max(towards, 0) / (1 + tau * tau) * exp(-tau * across / FLOOR_SETTLING);
    const bool has_lift = flight->body.wants & SPD_AIR_VORTICITY;
    const double inertial = INERTIAL * exp(-tau * across / RESOLVED_SETTLING) + on_floor +
                            (has_lift ? 0 : CURVED * turning(tracker, units));
    const double resolved = tau * tau / (RESOLVED_TIME * RESOLVED_TIME);
    return tau * (inertial * tau + SETTLING * sqrt(along + ACROSS * across)) /
           (1 + resolved * resolved);
}

static void sweep_onto_wall(spd_tracker *tracker, double impact)
{
    spd_flight *flight = &tracker->flight;
    const spd_near_wall *wall = &flight->air.wall;
    // The air was read at the predicted position, a tolerance away, so the wall is traced.
    const spd_vec3 beyond = vec3_add_scaled(flight->now.position, -2 * wall->distance, wall->away);
    spd_hit hit;
    if (spd_flight_trace(tracker, flight->now.position, beyond, tracker->standoff, &hit) &&
        spd_wall_holds(&tracker->world->rules[hit.patch], impact)) {
        spd_path_jump(tracker, hit.position);
        flight->now.velocity = vec3_scale(hit.normal, impact);
        flight->fate = SPD_FATE_STUCK;
        flight->patch = hit.patch;
        tracker->track->work.wall_hits++;
    }
}

void spd_sweeps_kick(spd_tracker *tracker, double since)
{
    const spd_flight *flight = &tracker->flight;
    const spd_near_wall *wall = &flight->air.wall;
    if (!flight->air.is_near_wall || !tracker->holds[wall->patch] || spd_is_tracer(tracker)) {
        return;
    }
    const double speed = spd_wall_layer_speed(wall);
    const double depth = (wall->distance * speed / wall->nu - NEAREST) / (FURTHEST - NEAREST);
    if (!(depth > 0 && depth < 1)) {
        return;
    }
    // A sweep comes if V+ exceeds what this draw needs. Mostly no V+ could, which saves finding it.
    const wall_units units = {speed, wall->nu / (speed * speed)};
    const double exposure =
        6 * depth * (1 - depth) / (FURTHEST - NEAREST) * (flight->now.time - since) / units.time;
    spd_random chance = spd_kick_stream(flight->kick_key, "sweep", since);
    const double needed = -log(spd_random_uniform(&chance)) / exposure;
    if (needed < MOST_VELOCITY && needed < missing_velocity(tracker, units)) {
        sweep_onto_wall(tracker, IMPACT_SPEED * speed);
    }
}

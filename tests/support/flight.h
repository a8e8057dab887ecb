/* A world with a tracker, for tests that fly single particles. */
#ifndef SPD_TESTS_FLIGHT_H
#define SPD_TESTS_FLIGHT_H

#include "particles/particle.h"
#include "support/turbulence.h"

enum { MOST_OUTPUTS = 201, MOST_PATCHES = 8 };

/** Change `world`, `rules` and `motion` freely before the first flight. */
typedef struct {
    test_field air;
    spd_world world;
    spd_wall_rule rules[MOST_PATCHES];
    double times[MOST_OUTPUTS];
    spd_motion_options motion;
    spd_tracker *tracker;
    spd_vec3 position[MOST_OUTPUTS], velocity[MOST_OUTPUTS], seen[MOST_OUTPUTS];
    spd_track track;
} test_flight;

static inline void set_outputs(test_flight *flight, double end_time, int intervals)
{
    flight->world.end_time = end_time;
    flight->world.output_count = intervals + 1;
    for (int i = 0; i <= intervals; i++) {
        flight->times[i] = i == intervals ? end_time : end_time * i / intervals;
    }
}

static inline void open_flight(test_flight *flight, spd_flow_options flow, spd_scheme scheme,
                               double end_time, int intervals)
{
    *flight = (test_flight){
        .air = open_field(flow, scheme_with(scheme, scheme == SPD_SCHEME_PAPER ? 100 : 0)),
        .motion = spd_motion_options_default()};
    flight->world = (spd_world){.flow = flight->air.flow,
                                .field = flight->air.field,
                                .rules = flight->rules,
                                .well_mixed = true,
                                .output_times = flight->times};
    flight->track = (spd_track){
        .position = flight->position, .velocity = flight->velocity, .seen = flight->seen};
    for (int i = 0; i < spd_flow_patch_count(flight->air.flow); i++) {
        flight->rules[i] = spd_wall_rule_default(spd_flow_patch(flight->air.flow, i)->kind);
    }
    set_outputs(flight, end_time, intervals);
}

static inline void set_all_walls(test_flight *flight, spd_wall_action action)
{
    for (int i = 0; i < MOST_PATCHES; i++) {
        flight->rules[i].action = action;
    }
}

/** The particle must not fail. */
static inline void fly(test_flight *flight, spd_start start)
{
    if (!flight->tracker) {
        ASSERT_OK(spd_tracker_create(&flight->world, &flight->tracker, &test_error));
    }
    spd_tracker_run(flight->tracker, &flight->motion, &start, &flight->track, &test_error);
    cr_assert_neq(flight->track.fate, SPD_FATE_FAILED, "%s", test_error.message);
}

static inline void close_flight(test_flight *flight)
{
    spd_tracker_free(flight->tracker);
    close_field(&flight->air);
}

/** Air of density 1.2 and viscosity 1.5e-5, at rest unless `u` is given. */
static inline spd_flow_options calm_air(const char *u)
{
    spd_flow_options flow = formula_flow(NULL, NULL, "1.5e-5");
    flow.velocity[0] = u;
    return flow;
}

/** [s] of a water droplet in that air. */
static inline double stokes_time(double diameter)
{
    return 1000 * diameter * diameter / (18 * 1.2 * 1.5e-5);
}

#endif

#include <stdlib.h>

#include "fail.h"
#include "particles/flight.h"
#include "vec3.h"

enum { MOST_STALLS = 10000, MISFITS_TO_SWITCH = 8 };

/** A step may cross this many cells, so that no feature of the data goes unseen. */
static const double CELLS_IN_A_STEP = 4;

static double shortest_side(const spd_flow_summary *flow)
{
    double side = INFINITY;
    for (int axis = 0; axis < 3; axis++) {
        if (flow->shape != SPD_SHAPE_PLANAR || fabs(flow->axis.at[axis]) < 0.9) {
            side = spd_min(side, flow->bounds.max.at[axis] - flow->bounds.min.at[axis]);
        }
    }
    return side;
}

static spd_status set_up(spd_tracker *tracker, const spd_world *world, spd_error *error)
{
    tracker->world = world;
    tracker->flow = spd_flow_summarise(world->flow);
    tracker->flow_size = shortest_side(tracker->flow);
    tracker->standoff = calloc(spd_flow_patch_count(world->flow) + 1, sizeof *tracker->standoff);
    SPD_ALLOCATED(tracker->standoff, error);
    SPD_TRY(spd_surroundings_init(&tracker->around, world, error));
    const spd_system system = spd_equations_of(tracker);
    return spd_stepper_create(&system, &tracker->stepper, error);
}

spd_status spd_tracker_create(const spd_world *world, spd_tracker **tracker, spd_error *error)
{
    *tracker = calloc(1, sizeof **tracker);
    SPD_ALLOCATED(*tracker, error);
    const spd_status status = set_up(*tracker, world, error);
    if (status != SPD_OK) {
        spd_tracker_free(*tracker);
        *tracker = NULL;
    }
    return status;
}

void spd_tracker_free(spd_tracker *tracker)
{
    if (tracker) {
        spd_stepper_free(tracker->stepper);
        spd_surroundings_release(&tracker->around);
        free(tracker->standoff);
        free(tracker);
    }
}

static void restart(spd_tracker *tracker, double first_step)
{
    spd_flight *flight = &tracker->flight;
    double state[SPD_STEPPER_SIZE];
    vec3_store(flight->now.position, state);
    vec3_store(spd_is_tracer(tracker) ? vec3(0, 0, 0) : flight->now.velocity, state + 3);
    flight->air_time = NAN;
    flight->method_misfits = 0;
    flight->next_steering = flight->now.time;
    spd_stepper_restart(tracker->stepper, flight->method, flight->now.time, state, first_step,
                        tracker->world->end_time);
    tracker->track->work.restarts++;
}

static double longest_step(spd_tracker *tracker)
{
    const spd_moment *now = &tracker->flight.now;
    if (tracker->flow->cell_count == 0) {
        return tracker->flow->is_uniform ? INFINITY : tracker->world->end_time / 50;
    }
    const double speed = vec3_norm(now->velocity);
    return speed > 0 ? CELLS_IN_A_STEP *
                           spd_surroundings_cell_length(&tracker->around, now->position,
                                                        vec3_scale(now->velocity, 1 / speed)) /
                           speed
                     : INFINITY;
}

/** Sets the drift of the modes that the particle sees. One sample of their divergence, at the
 * middle, serves for a few steps of `step` [s], but for no more than a part of an eddy's life. */
static void steer(spd_tracker *tracker, double step)
{
    spd_flight *flight = &tracker->flight;
    const spd_moment *now = &flight->now;
    if (tracker->flow->is_uniform || now->time + step / 2 < flight->next_steering) {
        return;
    }
    const double strength = spd_flight_mixing(tracker) / (1 + spd_flight_stokes_number(tracker));
    if (strength > 0 || tracker->around.personal) {
        const double span =
            spd_clamp(0.1 * flight->air.mean.k / flight->air.mean.epsilon, step, 4 * step);
        spd_surroundings_steer(&tracker->around, now->time, strength,
                               vec3_add_scaled(now->position, span / 2, now->velocity),
                               now->time + span / 2);
        flight->next_steering = now->time + span;
    }
}

/** Adams' methods take the longer steps, unless the drag is stiff. */
static bool switch_method(spd_flight *flight, double step)
{
    const double stiffness = step * flight->response.rate;
    const bool misfit = flight->method == SPD_ADAMS ? stiffness > 1.5 : stiffness < 0.3;
    flight->method_misfits = misfit ? flight->method_misfits + 1 : 0;
    if (flight->method_misfits < MISFITS_TO_SWITCH) {
        return false;
    }
    flight->method = flight->method == SPD_ADAMS ? SPD_BDF : SPD_ADAMS;
    return true;
}

/** Moves the flight on to `end`, and notices if time has stopped. */
static spd_status arrive(spd_tracker *tracker, const spd_moment *end, spd_error *cause)
{
    spd_flight *flight = &tracker->flight;
    spd_path_record(tracker, end);
    flight->stalls = end->time - flight->now.time > 1e-13 * end->time ? 0 : flight->stalls + 1;
    flight->travelled += vec3_distance(flight->now.position, end->position);
    flight->now = *end;
    return flight->stalls < MOST_STALLS
               ? SPD_OK
               : SPD_FAIL(SPD_FAILED, cause, "the steps have shrunk to nothing");
}

/** One step, cut short at the first thing that changes the equations. */
static spd_status advance(spd_tracker *tracker, double *next_step, spd_error *cause)
{
    spd_flight *flight = &tracker->flight;
    spd_track *track = tracker->track;
    const double longest = longest_step(tracker), start_time = flight->now.time;
    steer(tracker, spd_min(*next_step, longest));
    double end_time;
    SPD_TRY(spd_stepper_step(tracker->stepper, longest, &end_time, cause));
    track->work.steps++;
    const double *state = spd_stepper_state(tracker->stepper);
    spd_moment end = {end_time, vec3_load(state),
                      spd_is_tracer(tracker)
                          ? spd_contacts_allow(&flight->contacts, flight->air.velocity)
                          : vec3_load(state + 3)};

    const int released = spd_impact_find_release(tracker, &end);
    spd_hit hit;
    const bool hits = spd_path_find_hit(tracker, &end, &hit);
    SPD_TRY(arrive(tracker, &end, cause));
    *next_step = spd_stepper_next_step(tracker->stepper);
    if (hits) {
        track->fate = spd_impact_apply(tracker, &hit);
        track->end_patch = hit.patch;
    } else if (released >= 0) {
        spd_contacts_remove(&flight->contacts, released);
    } else if (!switch_method(flight, end_time - start_time)) {
        return SPD_OK;
    }
    // A restart is at first order, which needs a shorter step.
    *next_step = (end_time - start_time) / 4;
    track->work.rejected_steps += spd_stepper_rejections(tracker->stepper);
    restart(tracker, *next_step);
    return track->fate == SPD_FATE_FAILED ? SPD_FAIL(SPD_FAILED, cause, "the air is unusable")
                                          : SPD_OK;
}

static void set_standoffs(spd_tracker *tracker, double diameter)
{
    const spd_world *world = tracker->world;
    for (int patch = 0; patch < spd_flow_patch_count(world->flow); patch++) {
        const spd_wall_action action = world->rules[patch].action;
        const bool solid = (action == SPD_WALL_BOUNCE || action == SPD_WALL_STICK) &&
                           spd_flow_patch(world->flow, patch)->kind != SPD_PATCH_SYMMETRY;
        tracker->standoff[patch] = solid ? diameter / 2 : 0;
    }
}

static spd_status fly(spd_tracker *tracker, const spd_motion_options *options,
                      const spd_start *start, spd_error *cause)
{
    const spd_world *world = tracker->world;
    spd_flight *flight = &tracker->flight;
    SPD_TRY(spd_body_init(&flight->body, options, start->diameter, cause));
    set_standoffs(tracker, start->diameter);
    spd_surroundings_start(&tracker->around, start->realization);
    if (!spd_flight_feel(tracker, &flight->now)) {
        return SPD_FAIL(SPD_FAILED, cause, "the air is unusable");
    }
    if (start->with_flow || spd_is_tracer(tracker)) {
        flight->now.velocity = flight->air.velocity;
    }
    while (flight->next_output < world->output_count &&
           world->output_times[flight->next_output] < start->time) {
        flight->next_output++;
    }
    spd_path_record(tracker, &flight->now);

    double next_step = 0;
    restart(tracker, next_step);
    // CVODE refuses an interval at the rounding error of the time.
    while (tracker->track->fate == SPD_FATE_ACTIVE &&
           flight->now.time < world->end_time * (1 - 1e-13)) {
        SPD_TRY(advance(tracker, &next_step, cause));
    }
    tracker->track->work.rejected_steps += spd_stepper_rejections(tracker->stepper);
    if (tracker->track->fate == SPD_FATE_ACTIVE && flight->now.time < world->end_time) {
        flight->now.time = world->end_time;
        spd_path_record(tracker, &flight->now);
    }
    return SPD_OK;
}

static void clear_track(const spd_world *world, spd_track *track)
{
    const spd_vec3 nowhere = vec3(NAN, NAN, NAN);
    for (size_t i = 0; i < world->output_count; i++) {
        track->position[i] = track->velocity[i] = nowhere;
        if (track->seen) {
            track->seen[i] = nowhere;
        }
    }
    track->fate = SPD_FATE_ACTIVE;
    track->work = (spd_work){0};
}

void spd_tracker_run(spd_tracker *tracker, const spd_motion_options *options,
                     const spd_start *start, spd_track *track, spd_error *cause)
{
    const spd_sampler_counters before = spd_sampler_count(tracker->around.sampler);
    clear_track(tracker->world, track);
    tracker->track = track;
    spd_flight *flight = &tracker->flight;
    *flight = (spd_flight){
        .now = {start->time, start->position, start->with_flow ? vec3(0, 0, 0) : start->velocity},
        .air_time = NAN};
    if (fly(tracker, options, start, cause) != SPD_OK) {
        const spd_vec3 at = flight->now.position;
        track->fate = SPD_FATE_FAILED;
        if (flight->refusal.message[0]) {
            *cause = flight->refusal;
        }
        spd_error_prefix(cause, "at t = %g s, (%g, %g, %g) m: ", flight->now.time, at.x, at.y,
                         at.z);
    }
    track->end_time = flight->now.time;
    track->end_position = flight->now.position;
    track->end_velocity = flight->now.velocity;
    if (track->fate != SPD_FATE_STUCK && track->fate != SPD_FATE_ESCAPED) {
        track->end_patch = -1;
    }
    const spd_sampler_counters after = spd_sampler_count(tracker->around.sampler);
    track->work.modes_summed = after.modes_summed - before.modes_summed;
    track->work.modes_drawn = after.modes_drawn - before.modes_drawn;
}

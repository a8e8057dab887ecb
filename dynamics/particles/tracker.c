/* A particle's flight, step by step. */
#include <stdlib.h>
#include <string.h>

#include "fail.h"
#include "particles/flight.h"
#include "vec3.h"

enum { MOST_STALLS = 10000, MISFITS_TO_SWITCH = 8 };

/* Steps over the response time. Adams' methods take the longer steps, but beyond the first the
 * stability of their middle orders sets the step. The trapezoidal rule is stable at any step, and
 * up to the second its ringing falls threefold in each. The gap keeps the switches, each of which
 * is a restart, rare. */
static const double TOO_STIFF_FOR_ADAMS = 1.5, TOO_STIFF_FOR_TRAPEZOIDS = 4, TOO_MILD_FOR_BDF = 0.3;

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
    const int patch_count = spd_flow_patch_count(world->flow);
    tracker->world = world;
    tracker->flow = spd_flow_summarise(world->flow);
    tracker->flow_size = shortest_side(tracker->flow);
    tracker->standoff = calloc(patch_count + 1, sizeof *tracker->standoff);
    tracker->holds = calloc(patch_count + 1, sizeof *tracker->holds);
    SPD_ALLOCATED(tracker->standoff && tracker->holds, error);
    SPD_TRY(spd_air_reader_init(&tracker->reader, world, error));
    return spd_solver_create(&spd_particle_system, tracker, &tracker->solver, error);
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
        spd_solver_free(tracker->solver);
        spd_air_reader_release(&tracker->reader);
        free(tracker->standoff);
        free(tracker->holds);
        free(tracker);
    }
}

static void describe_patches(spd_tracker *tracker)
{
    const spd_world *world = tracker->world;
    for (int patch = 0; patch < spd_flow_patch_count(world->flow); patch++) {
        const bool is_wall = spd_wall_is_solid(&world->rules[patch]) &&
                             spd_flow_patch(world->flow, patch)->kind != SPD_PATCH_SYMMETRY;
        tracker->standoff[patch] = is_wall ? tracker->flight.body.diameter / 2 : 0;
        tracker->holds[patch] = spd_wall_holds(&world->rules[patch], 0);
    }
}

static void steer(spd_tracker *tracker, double step)
{
    spd_flight *flight = &tracker->flight;
    if (spd_steering_is_due(&tracker->reader, flight->now.time, step, flight->next_steering)) {
        const spd_steered_body body = {spd_flight_image(flight),
                                       flight->now,
                                       step,
                                       &flight->air.eddies,
                                       flight->stokes_number,
                                       spd_steering_share(tracker->world, flight->stokes_number)};
        flight->next_steering = spd_steer(&tracker->reader, &body);
    }
}

static bool switch_method(spd_tracker *tracker, double step)
{
    spd_flight *flight = &tracker->flight;
    const double most =
        spd_solver_order(tracker->solver) > 2 ? TOO_STIFF_FOR_ADAMS : TOO_STIFF_FOR_TRAPEZOIDS;
    const double rate = spd_body_stiffness(&flight->body, &flight->response);
    const bool misfit =
        flight->method == SPD_ADAMS ? step * rate > most : step * rate < TOO_MILD_FOR_BDF;
    flight->method_misfits = misfit ? flight->method_misfits + 1 : 0;
    if (flight->method_misfits < MISFITS_TO_SWITCH) {
        return false;
    }
    flight->method = flight->method == SPD_ADAMS ? SPD_BDF : SPD_ADAMS;
    return true;
}

/** Gives the body the shape of its present unknowns. */
static void reshape(spd_tracker *tracker)
{
    spd_flight *flight = &tracker->flight;
    spd_body_shape(&flight->body, flight->variables);
    for (int patch = spd_flow_patch_count(tracker->world->flow); patch-- > 0;) {
        tracker->standoff[patch] = tracker->standoff[patch] > 0 ? flight->body.diameter / 2 : 0;
    }
}

/** Moves the flight on to `end`, within the last step. `variables` are those there, or NULL. */
static void arrive(spd_tracker *tracker, const spd_moment *end, const double *variables)
{
    spd_flight *flight = &tracker->flight;
    spd_path_record(tracker, end);
    flight->stalls = spd_solver_is_at(flight->now.time, end->time) ? flight->stalls + 1 : 0;
    flight->travelled += vec3_distance(flight->now.position, end->position);
    flight->stirred += spd_flight_shaken(flight) * (end->time - flight->now.time);
    flight->now = *end;
    if (flight->body.variable_count == 0) {
        return;
    }
    if (variables) {
        memcpy(flight->variables, variables, sizeof flight->variables);
    } else {
        spd_path_at(tracker, end->time, flight->variables);
    }
    reshape(tracker);
}

/** Follows the step to `last`, through periodic faces, as far as the first thing that changes the
 *  equations. Returns whether there was one. */
static bool follow_step(spd_tracker *tracker, spd_moment last, const double *variables)
{
    spd_flight *flight = &tracker->flight;
    for (;;) {
        const double since = flight->now.time;
        const spd_vec3 offset = flight->diffusion.offset;
        spd_moment end = last;
        const int released = spd_impact_find_release(tracker, &end);
        spd_hit hit;
        const bool hits = spd_path_find_hit(tracker, &end, &hit);
        arrive(tracker, &end, end.time == last.time ? variables : NULL);
        if (hits) {
            spd_impact_apply(tracker, &hit);
        } else if (released >= 0) {
            spd_contacts_remove(&flight->contacts, released);
        }
        if (flight->fate == SPD_FATE_ACTIVE && flight->body.is_brownian) {
            spd_diffusion_kick(tracker, since);
        }
        if (flight->fate == SPD_FATE_ACTIVE) {
            spd_sweeps_kick(tracker, since);
        }
        const bool passes = hits && tracker->world->rules[hit.patch].action == SPD_WALL_PERIODIC;
        if (!passes || flight->fate != SPD_FATE_ACTIVE || flight->stalls > 1) {
            return hits || released >= 0 || flight->fate != SPD_FATE_ACTIVE;
        }
        last.position = vec3_add(last.position, vec3_sub(flight->diffusion.offset, offset));
    }
}

static spd_status fail(spd_tracker *tracker, const char *trouble, spd_error *cause)
{
    return SPD_FAIL(SPD_FAILED, cause, "%s", spd_air_reader_blame(&tracker->reader, trouble));
}

/** Takes one step, and says whether CVODE has to start afresh after it. */
static spd_status advance(spd_tracker *tracker, bool *must_restart, spd_error *cause)
{
    spd_flight *flight = &tracker->flight;
    const double start = flight->now.time;
    double latest = spd_limiter_latest(tracker->reader.limiter, start);
    if (flight->body.is_brownian) {
        latest = spd_min(latest, start + spd_diffusion_prepare(tracker));
    }
    steer(tracker, spd_min(flight->next_step, latest - start));
    double time = start, y[SPD_STATE_MOST] = {0};
    const char *trouble = spd_solver_step(tracker->solver, latest, &time, y);
    if (trouble) {
        return fail(tracker, trouble, cause);
    }
    spd_air_reader_forgive(&tracker->reader, time);
    spd_moment end = spd_flight_moment(tracker, time, y);
    if (spd_is_tracer(tracker)) {
        end.velocity = spd_contacts_allow(&flight->contacts, flight->air.velocity);
    }
    const bool changes = spd_path_find_change(tracker, &end, y + SPD_STATE_VARIABLES);
    *must_restart = follow_step(tracker, end, y + SPD_STATE_VARIABLES) || changes ||
                    switch_method(tracker, time - start);
    if (changes && flight->fate == SPD_FATE_ACTIVE) {
        flight->fate = spd_body_change(&flight->body, flight->variables);
    }
    // A restart is at first order, which needs a shorter step.
    flight->next_step = *must_restart ? (time - start) / 4 : spd_solver_next_step(tracker->solver);
    if (flight->fate == SPD_FATE_FAILED) {
        return fail(tracker, "the air is unusable", cause);
    }
    return flight->stalls < MOST_STALLS ? SPD_OK
                                        : fail(tracker, "the steps have shrunk to nothing", cause);
}

static bool is_under_way(const spd_flight *flight, double until)
{
    return flight->fate == SPD_FATE_ACTIVE && !spd_solver_is_at(flight->now.time, until);
}

/** The air is frozen within a step and the drag's derivative is exact, so a second Newton iteration
 *  would change far less than the eddies' tolerance allows. */
static bool is_nearly_linear(const spd_tracker *tracker)
{
    return tracker->reader.sampler && spd_body_is_nearly_linear(&tracker->flight.body) &&
           tracker->reader.top_spin == 0;
}

/** From one start of CVODE to the next. */
static spd_status integrate(spd_tracker *tracker, double until, spd_error *cause)
{
    spd_flight *flight = &tracker->flight;
    double y[SPD_STATE_MOST];
    vec3_store(flight->now.position, y);
    vec3_store(spd_is_tracer(tracker)
                   ? vec3(0, 0, 0)
                   : spd_flight_absolute(tracker, flight->now.position, flight->now.velocity),
               y + SPD_STATE_VELOCITY);
    memcpy(y + SPD_STATE_VARIABLES, flight->variables, sizeof flight->variables);
    flight->diffusion.offset = vec3(0, 0, 0);
    flight->air_time = NAN;
    flight->method_misfits = 0;
    flight->next_steering = flight->now.time;
    flight->next_step = spd_max(flight->next_step, 1e-14 * flight->now.time);
    const spd_solver_origin origin = {.method = flight->method,
                                      .size = SPD_STATE_VARIABLES + flight->body.variable_count,
                                      .y = y,
                                      .is_nearly_linear = is_nearly_linear(tracker),
                                      .time = flight->now.time,
                                      .step = flight->next_step,
                                      .end_time = until};
    spd_status status = spd_solver_start(tracker->solver, &origin, cause);
    if (status != SPD_OK) {
        return status;
    }
    for (bool must_restart = false;
         status == SPD_OK && !must_restart && is_under_way(flight, until);) {
        status = advance(tracker, &must_restart, cause);
    }
    spd_solver_count(tracker->solver, &tracker->track->work);
    return status;
}

static void give_up(spd_flight *flight, spd_error *cause)
{
    const spd_vec3 at = flight->now.position;
    flight->fate = SPD_FATE_FAILED;
    spd_error_prefix(cause, "at t = %g s, (%g, %g, %g) m: ", flight->now.time, at.x, at.y, at.z);
}

void spd_tracker_fly(spd_tracker *tracker, double until, spd_error *cause)
{
    spd_flight *flight = &tracker->flight;
    describe_patches(tracker);
    while (is_under_way(flight, until)) {
        if (integrate(tracker, until, cause) != SPD_OK) {
            give_up(flight, cause);
        }
    }
    if (flight->fate == SPD_FATE_ACTIVE && flight->now.time < until) {
        flight->now.time = until;
        spd_path_record(tracker, &flight->now);
    }
}

/** [s] short beside every time that the particle knows. CVODE may lengthen it 10,000-fold at once.
 */
static double first_step(const spd_tracker *tracker)
{
    const spd_flight *flight = &tracker->flight;
    const double rate = spd_max(1e3 / tracker->world->end_time,
                                spd_body_stiffness(&flight->body, &flight->response));
    return 0.1 / spd_max(rate, flight->air.eddies.k > 0 ? 5 / flight->air.eddies.time : 0);
}

/** [m/s] The carrying flow rests on an inlet's rim, and makes up for that in the middle. A heavy
 *  particle would keep that surplus for long, so it starts without it. */
static spd_vec3 inlet_surplus(const spd_air_reader *reader, const spd_start *start)
{
    spd_air carrying, plain;
    spd_probe_air(reader->probe, start->position, start->time, &carrying);
    spd_probe_air(reader->plain, start->position, start->time, &plain);
    return vec3_sub(carrying.velocity, plain.velocity);
}

static spd_status launch(spd_tracker *tracker, const spd_motion_options *options,
                         const spd_start *start, spd_error *cause)
{
    const spd_world *world = tracker->world;
    spd_flight *flight = &tracker->flight;
    SPD_TRY(spd_body_init(&flight->body, options, start->diameter, cause));
    const spd_air_query here = {
        .position = start->position, .time = start->time, .wants = flight->body.wants};
    if (!spd_air_read(&tracker->reader, &here, &flight->air)) {
        return fail(tracker, "the air is unusable", cause);
    }
    flight->air_time = start->time;
    if (start->with_flow || spd_is_tracer(tracker)) {
        flight->now.velocity = flight->air.velocity;
    }
    if (start->with_flow && start->is_on_patch && !spd_is_tracer(tracker)) {
        flight->now.velocity =
            vec3_sub(flight->air.velocity, inlet_surplus(&tracker->reader, start));
    }
    spd_body_start(&flight->body, &flight->air, flight->variables);
    spd_flight_feel(tracker);
    flight->next_step = first_step(tracker);
    flight->stirred = spd_flight_shaken(flight) * flight->air.eddies.time;
    while (flight->next_output < world->output_count &&
           world->output_times[flight->next_output] < start->time) {
        flight->next_output++;
    }
    spd_path_record(tracker, &flight->now);
    return SPD_OK;
}

void spd_tracker_launch(spd_tracker *tracker, const spd_motion_options *options,
                        const spd_start *start, spd_error *cause)
{
    tracker->flight = (spd_flight){
        .realization = start->realization,
        .kick_key = start->kick_key,
        .now = {start->time, start->position,
                vec3_sub(start->with_flow ? vec3(0, 0, 0) : start->velocity,
                         spd_turning_velocity(&tracker->reader, NULL, start->position))},
        .image = motion_identity()};
    spd_air_reader_start(&tracker->reader, start->realization);
    if (launch(tracker, options, start, cause) != SPD_OK) {
        give_up(&tracker->flight, cause);
    }
}

static void clear_output(spd_track *track, size_t output)
{
    track->position[output] = track->velocity[output] = vec3(NAN, NAN, NAN);
    if (track->seen) {
        track->seen[output] = vec3(NAN, NAN, NAN);
    }
    for (size_t i = 0; track->variables && i < SPD_MOST_VARIABLES; i++) {
        track->variables[output][i] = NAN;
    }
}

/** A particle that meets its fate at an output time is no longer in flight then, whichever way the
 *  two times were rounded. */
static void clear_output_at_fate(const spd_tracker *tracker, double start_time)
{
    const spd_flight *flight = &tracker->flight;
    if (flight->fate == SPD_FATE_ACTIVE || flight->next_output == 0) {
        return;
    }
    const double time = tracker->world->output_times[flight->next_output - 1];
    if (time > start_time && spd_solver_is_at(time, flight->now.time)) {
        clear_output(tracker->track, flight->next_output - 1);
    }
}

void spd_tracker_run(spd_tracker *tracker, const spd_motion_options *options,
                     const spd_start *start, spd_track *track, spd_error *cause)
{
    const spd_flight *flight = &tracker->flight;
    for (size_t i = 0; i < tracker->world->output_count; i++) {
        clear_output(track, i);
    }
    track->work = (spd_work){0};
    tracker->track = track;
    spd_tracker_launch(tracker, options, start, cause);
    spd_tracker_fly(tracker, tracker->world->end_time, cause);
    clear_output_at_fate(tracker, start->time);
    track->fate = flight->fate;
    track->end_time = flight->now.time;
    track->end_position = flight->now.position;
    track->end_velocity = spd_flight_absolute(tracker, flight->now.position, flight->now.velocity);
    spd_body_show(&flight->body, flight->variables, track->end_variables);
    track->end_patch =
        flight->fate == SPD_FATE_STUCK || flight->fate == SPD_FATE_ESCAPED ? flight->patch : -1;
    spd_air_reader_count(&tracker->reader, &track->work);
}

#include "fibers/kind.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

#include "fail.h"

enum { STEPS_IN_LEG = 2000, SETTLING_ITERATIONS = 2 };

/** A whole leg that covers less than this share of the run has stalled. */
static const double STALLED_SHARE = 1e-9;

static const spd_fiber_behaviour *const BEHAVIOURS[] = {
    [SPD_FIBER_FILAMENT] = &spd_filament_behaviour,
    [SPD_FIBER_MELT] = &spd_melt_behaviour,
    [SPD_FIBER_REDUCED] = &spd_reduced_behaviour};

spd_status spd_fiber_check(const spd_fiber_options *options, const spd_world *world,
                           spd_error *error)
{
    spd_air_reader reader;
    spd_status status = spd_air_reader_init(&reader, world, error);
    if (status == SPD_OK) {
        status = BEHAVIOURS[options->kind]->check(options, &reader, error);
    }
    spd_air_reader_release(&reader);
    return status;
}

void spd_fiber_finish(spd_fiber *fiber, spd_fiber_fate fate, spd_vec3 position, int patch)
{
    fiber->progress.finished = true;
    fiber->progress.fate = fate;
    fiber->progress.position = position;
    fiber->progress.patch = patch;
}

void spd_fiber_abandon(spd_fiber *fiber, spd_fiber_fate fate, spd_vec3 position, const char *cause,
                       ...)
{
    char words[sizeof(spd_error)];
    va_list arguments;
    va_start(arguments, cause);
    vsnprintf(words, sizeof words, cause, arguments);
    va_end(arguments);
    spd_error_set(&fiber->progress.cause, "at t = %.6g s near (%.4g, %.4g, %.4g) m, %s",
                  fiber->progress.time, position.x, position.y, position.z, words);
    spd_fiber_finish(fiber, fate, position, -1);
}

void spd_fiber_set_back(spd_fiber *fiber, double before, double share)
{
    fiber->progress.time = before + share * (fiber->progress.time - before);
    spd_solver_interpolate(fiber->solver, fiber->progress.time, 0, fiber->chain.state);
}

static void select_field(const spd_fiber *fiber)
{
    spd_air_reader_start(fiber->reader, spd_fiber_realization(fiber->options, fiber->id));
}

spd_status spd_fiber_create(const spd_fiber_options *options, spd_air_reader *reader, uint64_t id,
                            spd_fiber **fiber, spd_error *error)
{
    spd_fiber *made = *fiber = calloc(1, sizeof *made);
    SPD_ALLOCATED(made, error);
    made->options = options;
    made->world = reader->world;
    made->kind = BEHAVIOURS[options->kind];
    made->id = id;
    made->reader = reader;
    made->progress.patch = -1;
    made->longest_step = INFINITY;
    select_field(made);
    made->system = made->kind->system;
    if (reader->top_spin > 0) {
        made->system.derive = spd_fiber_derive_turning;
    }
    spd_status status = spd_solver_create(&made->system, made, &made->solver, error);
    if (status == SPD_OK) {
        status = made->kind->start(made, error);
    }
    if (status == SPD_OK && reader->top_spin > 0) {
        spd_fiber_enter_frame(made);
    }
    if (status != SPD_OK) {
        spd_fiber_free(made);
        *fiber = NULL;
    }
    return status;
}

void spd_fiber_free(spd_fiber *fiber)
{
    if (!fiber) {
        return;
    }
    if (fiber->own) {
        fiber->kind->free(fiber->own);
    }
    spd_solver_free(fiber->solver);
    spd_chain_free(&fiber->chain);
    free(fiber->previous);
    free(fiber->drawn);
    free(fiber);
}

void spd_fiber_take_help(spd_fiber *fiber, spd_helpers *helpers)
{
    fiber->helpers = helpers;
}

void spd_fiber_share(spd_fiber *fiber, const spd_air_job *job)
{
    if (fiber->helpers) {
        fiber->helpers->share(fiber->helpers, job, fiber->reader,
                              spd_fiber_realization(fiber->options, fiber->id),
                              &fiber->progress.work);
        return;
    }
    job->meanwhile.run(job->meanwhile.context);
    for (size_t part = 0; part < job->part_count; part++) {
        job->read(job->context, fiber->reader, part);
    }
}

const spd_fiber_progress *spd_fiber_look(const spd_fiber *fiber)
{
    return &fiber->progress;
}

static size_t unknowns(const spd_fiber *fiber)
{
    return fiber->chain.count * fiber->chain.stride;
}

static spd_status make_room(spd_fiber *fiber, spd_error *error)
{
    if (fiber->room >= fiber->chain.count) {
        return SPD_OK;
    }
    const size_t size = fiber->chain.capacity * fiber->chain.stride;
    free(fiber->previous);
    free(fiber->drawn);
    fiber->previous = calloc((1 + SPD_COUNT(fiber->scratch)) * size, sizeof *fiber->previous);
    fiber->drawn = calloc(2 * fiber->chain.capacity, sizeof *fiber->drawn);
    SPD_ALLOCATED(fiber->previous && fiber->drawn, error);
    for (size_t i = 0; i < SPD_COUNT(fiber->scratch); i++) {
        fiber->scratch[i] = fiber->previous + (i + 1) * size;
    }
    fiber->room = fiber->chain.capacity;
    return SPD_OK;
}

/** One backward Euler step from `from` to `to`, which holds a guess. */
static bool try_step(spd_fiber *fiber, double time, double step, const double *from, double *to)
{
    const spd_system *system = &fiber->system;
    const size_t size = unknowns(fiber);
    double *change = fiber->scratch[2];
    for (int iteration = 0; iteration < SETTLING_ITERATIONS; iteration++) {
        if (!system->derive(fiber, time, to, change)) {
            return false;
        }
        fiber->keeps_air = true;
        for (size_t i = 0; i < size; i++) {
            change[i] = from[i] - to[i] + step * change[i];
        }
        if (!system->solve(fiber, step, change)) {
            return false;
        }
        for (size_t i = 0; i < size; i++) {
            to[i] += change[i];
        }
    }
    return true;
}

/** After remeshing or sticking, stiff links set off transients far shorter than a step, which CVODE
 *  would resolve at great cost. Two short implicit steps run through them, conserving momentum, and
 *  the state is extrapolated back from there. Returns the slope, or NULL if that failed. */
static const double *settle(spd_fiber *fiber)
{
    const size_t size = unknowns(fiber);
    const double time = fiber->progress.time, step = fiber->step / 4;
    double *y = fiber->chain.state, *first = fiber->scratch[0], *second = fiber->scratch[1];
    memcpy(first, y, size * sizeof *y);
    bool settled = try_step(fiber, time + step, step, y, first);
    memcpy(second, first, size * sizeof *y);
    settled = settled && try_step(fiber, time + 2 * step, step, first, second);
    fiber->keeps_air = false;
    for (size_t i = 0; settled && i < size; i++) {
        const double change = second[i] - first[i];
        if (i % fiber->chain.stride >= SPD_AT_VELOCITY) {
            y[i] = first[i] - change;
        }
        second[i] = change / step;
    }
    return settled ? second : NULL;
}

static spd_status emit_frames(spd_fiber *fiber, bool interpolates, const spd_fiber_sink *sink,
                              spd_error *error)
{
    const spd_world *world = fiber->world;
    for (; fiber->next_output < world->output_count; fiber->next_output++) {
        const double time = world->output_times[fiber->next_output];
        if (time > fiber->progress.time) {
            break;
        }
        const double *y = fiber->chain.state;
        if (interpolates) {
            spd_solver_interpolate(fiber->solver, time, 0, fiber->scratch[0]);
            y = fiber->scratch[0];
        }
        const size_t count = fiber->kind->draw(fiber, time, y, fiber->drawn);
        if (fiber->reader->top_spin > 0) {
            spd_fiber_leave_frame(fiber, fiber->drawn, count);
        }
        SPD_TRY(sink->frame(sink->context, fiber->next_output, fiber->drawn, count, error));
    }
    return SPD_OK;
}

static void give_up(spd_fiber *fiber, const char *reason)
{
    const spd_chain *chain = &fiber->chain;
    const size_t node = spd_solver_worst(fiber->solver) / chain->stride;
    spd_fiber_abandon(fiber, SPD_FIBER_FAILED, spd_chain_position(chain, chain->state, node),
                      "the solver cannot carry on: %s",
                      spd_air_reader_blame(fiber->reader, reason));
}

static spd_status take_steps(spd_fiber *fiber, const spd_fiber_sink *sink, spd_error *error)
{
    const double start = fiber->progress.time, end = fiber->world->end_time;
    const size_t bytes = unknowns(fiber) * sizeof(double);
    for (int steps = 0; steps < STEPS_IN_LEG; steps++) {
        const double before = fiber->progress.time;
        memcpy(fiber->previous, fiber->chain.state, bytes);
        const double latest = spd_min(before + fiber->longest_step,
                                      spd_limiter_latest(fiber->reader->limiter, before));
        const char *trouble =
            spd_solver_step(fiber->solver, latest, &fiber->progress.time, fiber->chain.state);
        if (trouble) {
            fiber->progress.time = before;
            memcpy(fiber->chain.state, fiber->previous, bytes);
            give_up(fiber, trouble);
            return SPD_OK;
        }
        spd_air_reader_forgive(fiber->reader, fiber->progress.time);
        fiber->step = spd_solver_next_step(fiber->solver);
        const bool stops = fiber->kind->watch(fiber, before);
        SPD_TRY(emit_frames(fiber, true, sink, error));
        if (stops || fiber->progress.time >= end) {
            return SPD_OK;
        }
    }
    if (fiber->progress.time - start < STALLED_SHARE * end) {
        give_up(fiber, "its steps have become too short to reach the end");
    }
    return SPD_OK;
}

static spd_status run_leg(spd_fiber *fiber, const spd_fiber_sink *sink, spd_error *error)
{
    const double time = fiber->progress.time, end = fiber->world->end_time;
    fiber->air_time = NAN;
    memcpy(fiber->previous, fiber->chain.state, unknowns(fiber) * sizeof(double));
    SPD_TRY(fiber->kind->prepare ? fiber->kind->prepare(fiber, error) : SPD_OK);
    fiber->step = spd_min(spd_min(fiber->step / 2, fiber->longest_step), end - time);
    const spd_solver_origin origin = {.method = SPD_BDF,
                                      .size = unknowns(fiber),
                                      .y = fiber->chain.state,
                                      .slope = fiber->kind->is_chain ? settle(fiber) : NULL,
                                      .time = time,
                                      .step = fiber->step,
                                      .end_time = end};
    SPD_TRY(spd_solver_start(fiber->solver, &origin, error));
    SPD_TRY(take_steps(fiber, sink, error));
    spd_solver_count(fiber->solver, &fiber->progress.work);
    return fiber->kind->mend ? fiber->kind->mend(fiber, sink, error) : SPD_OK;
}

spd_status spd_fiber_advance(spd_fiber *fiber, const spd_fiber_sink *sink, spd_error *error)
{
    spd_fiber_progress *progress = &fiber->progress;
    if (progress->finished) {
        return SPD_OK;
    }
    select_field(fiber);
    SPD_TRY(make_room(fiber, error));
    const bool is_over = spd_solver_is_at(progress->time, fiber->world->end_time);
    if (is_over) {
        progress->time = fiber->world->end_time;
    }
    SPD_TRY(emit_frames(fiber, false, sink, error));
    if (!is_over) {
        SPD_TRY(run_leg(fiber, sink, error));
    }
    spd_air_reader_count(fiber->reader, &progress->work);
    progress->finished = progress->finished || progress->time >= fiber->world->end_time;
    if (progress->fate == SPD_FIBER_ACTIVE) {
        const spd_chain *chain = &fiber->chain;
        progress->position = spd_chain_position(chain, chain->state, chain->count / 2);
    }
    return SPD_OK;
}

/** Everything after the count of nodes. */
static void pass_state(spd_fiber *fiber, spd_archive *archive)
{
    spd_chain *chain = &fiber->chain;
    SPD_ARCHIVE(archive, fiber->progress);
    SPD_ARCHIVE(archive, fiber->next_output);
    SPD_ARCHIVE(archive, fiber->step);
    SPD_ARCHIVE(archive, fiber->longest_step);
    if (!fiber->progress.finished) {
        spd_archive_pass(archive, chain->state, unknowns(fiber) * sizeof *chain->state);
        spd_archive_pass(archive, chain->joints, chain->count * sizeof *chain->joints);
        fiber->kind->archive(fiber, archive);
    }
}

spd_status spd_fiber_save(spd_fiber *fiber, void **bytes, size_t *size, spd_error *error)
{
    spd_archive measure = {.used = sizeof fiber->chain.count};
    pass_state(fiber, &measure);
    *size = measure.used;
    *bytes = malloc(*size);
    SPD_ALLOCATED(*bytes, error);
    spd_archive archive = {.target = *bytes};
    SPD_ARCHIVE(&archive, fiber->chain.count);
    pass_state(fiber, &archive);
    return SPD_OK;
}

spd_status spd_fiber_restore(spd_fiber *fiber, const void *bytes, size_t size, spd_error *error)
{
    static const char DAMAGED[] = "the saved state of a fiber is damaged, or from another case";
    spd_archive archive = {.source = bytes, .size = size};
    size_t count = 0;
    SPD_ARCHIVE(&archive, count);
    const bool remeshes = fiber->options->kind == SPD_FIBER_MELT && !fiber->progress.finished;
    SPD_REQUIRE(remeshes ? count >= 2 && count <= 2 * fiber->options->jet.max_nodes
                         : count == fiber->chain.count,
                error, "%s", DAMAGED);
    SPD_TRY(spd_chain_reserve(&fiber->chain, count, error));
    fiber->chain.count = count;
    pass_state(fiber, &archive);
    SPD_REQUIRE(!archive.is_short && archive.used == size, error, "%s", DAMAGED);
    return SPD_OK;
}

#include "fibers/melt/melt.h"

#include <stdlib.h>

#include "fail.h"

enum { SAMPLES = 8, BUBBLE_DIAMETERS = 20, BUBBLE_SAMPLES = 256 };

/** [Pa] Polyolefin melts rupture at a stress of the order of 1 MPa, which rises with the molar mass
 *  (doi:10.3139/217.970147). A melt that is blown at all bears its steady draw-down with room for
 *  the gusts, so it is taken to be at least the second times as strong as that needs. */
static const double LEAST_STRENGTH = 2e6, STRENGTH_MARGIN = 3;

/** The guide's length over the backflow's. */
static const double GUIDE_REACH = 1.5;

/** A root that keeps less than this share of the jet's tension would be slack in every lull. */
static const double SLACK_ROOT = 0.25;

/** A guide that is this many times as long as needed thickens the slot die's fibers by about 5 %.
 */
static const double LONG_GUIDE = 1.4;

/** New links have this share of their greatest length. */
static const double FIRST_SHARE = 0.75;

/** In the backflow behind a die, the jet's root is a flag flown the wrong way round: it would fold
 *  back onto the die. It is as thick there as the bubble is wide, so neither a slender fiber nor
 *  air that does not feel it can describe that, and the root is guided through instead. */
static double choose_guided_length(spd_fiber *fiber)
{
    const spd_jet_options *jet = &fiber->options->jet;
    const spd_melt *melt = fiber->own;
    const double reach = spd_min(BUBBLE_DIAMETERS * jet->nozzle.diameter, jet->distance / 4);
    double backflow_end = 0;
    for (int i = 1; i <= BUBBLE_SAMPLES; i++) {
        const double x = reach * i / BUBBLE_SAMPLES;
        spd_air air;
        spd_probe_air(fiber->reader->probe, vec3_add_scaled(melt->nozzle, x, melt->direction), 0,
                      &air);
        backflow_end = vec3_dot(air.velocity, melt->direction) < 0 ? x : backflow_end;
    }
    return backflow_end < reach ? GUIDE_REACH * backflow_end : 0;
}

/** [Pa] The choice is for where nothing else bounds a neck. Only eddies make necks, a Maxwell melt
 *  hardens once its stress has passed G, and a break would end a spin line. */
static double choose_strength(const spd_fiber *fiber)
{
    const spd_jet_options *jet = &fiber->options->jet;
    const spd_polymer_options *polymer = &jet->polymer;
    const spd_melt *melt = fiber->own;
    if (polymer->melt_strength >= 0) {
        return polymer->melt_strength;
    }
    const bool hardens =
        polymer->modulus > 0 && polymer->modulus < LEAST_STRENGTH && polymer->mobility == 0;
    if (hardens || !spd_melt_folds(fiber)) {
        return 0;
    }
    double strength = LEAST_STRENGTH;
    for (size_t i = 0; i < SPD_STEADY_POINTS; i++) {
        const spd_steady_point *point = &melt->steady.points[i];
        const double stress = point->tension * exp(point->log_speed) / melt->nozzle_area;
        strength = spd_max(strength, STRENGTH_MARGIN * stress);
    }
    return strength;
}

/** Appends the node at `x` [m] on the steady jet, with a link of `length` [m] after it. */
static void append_node(spd_fiber *fiber, double x, double length)
{
    const spd_jet_options *jet = &fiber->options->jet;
    const spd_melt *melt = fiber->own;
    spd_chain *chain = &fiber->chain;
    spd_joint *joint = &chain->joints[chain->count];
    double *node = chain->state + chain->count++ * chain->stride;
    const double speed = jet->nozzle.speed * exp(spd_steady_at(&melt->steady, x).log_speed);
    memset(node, 0, chain->stride * sizeof *node);
    memset(joint, 0, sizeof *joint);
    vec3_store(vec3_add_scaled(melt->nozzle, x, melt->direction), node + SPD_AT_POSITION);
    vec3_store(vec3_scale(melt->direction, speed), node + SPD_AT_VELOCITY);
    for (int sample = 0; sample < SAMPLES && length > 0; sample++) {
        const double place = x + length * (sample + 0.5) / SAMPLES;
        const spd_steady_point point = spd_steady_at(&melt->steady, place);
        const double swell = 1 + jet->disturbance * sin(M_PI * spd_min(place / jet->distance, 1));
        const double mass =
            swell * melt->mass_flow * length / (SAMPLES * jet->nozzle.speed * exp(point.log_speed));
        joint->mass += mass;
        joint->tension += point.tension / SAMPLES;
        for (size_t k = SPD_AT_LINK; k < chain->stride; k++) {
            const double value =
                k < SPD_AT_MEMORY ? point.temperature : point.strain[k - SPD_AT_MEMORY];
            node[k] += (value - node[k]) * mass / joint->mass;
        }
    }
    for (size_t k = 0; k < 2 && jet->polymer.modulus > 0 && length > 0; k++) {
        const double stretch = chain->density * melt->nozzle_area * length / joint->mass;
        node[SPD_AT_MEMORY + k] -= SPD_STRETCH_POWERS[k] * log(stretch);
    }
}

static spd_status build_chain(spd_fiber *fiber, spd_error *error)
{
    const spd_jet_options *jet = &fiber->options->jet;
    const spd_melt *melt = fiber->own;
    spd_chain *chain = &fiber->chain;
    double x = 0;
    for (bool is_last = false; !is_last;) {
        SPD_REQUIRE(chain->count < jet->max_nodes, error,
                    "the steady jet needs more than max_nodes = %zu nodes; raise that, or "
                    "element_length",
                    jet->max_nodes);
        SPD_TRY(spd_chain_reserve(chain, chain->count + 1, error));
        is_last = x > jet->distance;
        const double length = is_last ? 0 : FIRST_SHARE * spd_melt_wanted_length(melt, x);
        append_node(fiber, x, length);
        x += length;
    }
    for (size_t i = chain->count; i-- > 0;) {
        chain->joints[i].mass_ahead = fiber->progress.mass.initial;
        fiber->progress.mass.initial += chain->joints[i].mass;
    }
    chain->joints[0].is_held = true;
    chain->joints[chain->count - 1].is_held = jet->take_up_speed > 0;
    chain->clamp[0] = melt->direction;
    fiber->progress.mass.in_flight = fiber->progress.mass.initial;
    const double speed = vec3_norm(spd_chain_velocity(chain, chain->state, chain->count - 1));
    fiber->step = 1e-3 * spd_jet_element_length(jet) / spd_max(speed, jet->nozzle.speed);
    return SPD_OK;
}

/** A weakly drawn root would be pushed back onto the die by the backflow, of which `backflow` [m]
 * is guided, and pinch off. For the guide's reason, it is sheltered from it instead. */
static spd_status find_steady_jet(spd_fiber *fiber, double backflow, spd_error *error)
{
    spd_melt *melt = fiber->own;
    spd_steady_jet *steady = &melt->steady;
    SPD_TRY(spd_steady_solve(fiber->options, &melt->polymer, fiber->reader, melt->nozzle, steady,
                             error));
    double greatest = 0;
    for (size_t i = 0; i < SPD_STEADY_POINTS; i++) {
        greatest = spd_max(greatest, steady->points[i].tension);
    }
    if (backflow == 0 || steady->points[0].tension >= SLACK_ROOT * greatest) {
        return SPD_OK;
    }
    steady->sheltered = backflow;
    return spd_steady_solve(fiber->options, &melt->polymer, fiber->reader, melt->nozzle, steady,
                            error);
}

static spd_status prepare(spd_fiber *fiber, spd_error *error)
{
    const spd_jet_options *jet = &fiber->options->jet;
    spd_melt *melt = fiber->own = calloc(1, sizeof *melt);
    SPD_ALLOCATED(melt, error);
    melt->nozzle = spd_jet_nozzle(jet, fiber->id);
    melt->direction = vec3_unit(jet->nozzle.direction);
    melt->nozzle_area = M_PI / 4 * jet->nozzle.diameter * jet->nozzle.diameter;
    melt->crowding = 1;
    melt->mass_flow = spd_jet_mass_flow(jet);
    melt->spare.stride = jet->polymer.modulus > 0 ? SPD_ELASTIC_STRIDE : SPD_AT_MEMORY;
    fiber->chain.stride = melt->spare.stride;
    fiber->chain.density = jet->polymer.density;
    fiber->chain.drag = spd_line_drag_make(SPD_JET_SLENDERNESS);
    fiber->chain.drag.skin_friction = jet->axial_drag;
    SPD_TRY(spd_polymer_create(jet, &melt->polymer, error));
    const double needed = choose_guided_length(fiber);
    melt->guided_length = jet->guided_length >= 0 ? jet->guided_length : needed;
    melt->is_overguided = spd_melt_folds(fiber) && melt->guided_length > LONG_GUIDE * needed;
    SPD_TRY(find_steady_jet(fiber, spd_min(melt->guided_length, needed / GUIDE_REACH), error));
    spd_melt_choose_lengths(jet, melt);
    fiber->progress.melt_strength = choose_strength(fiber);
    return build_chain(fiber, error);
}

spd_status spd_melt_start(spd_fiber *fiber, spd_error *error)
{
    const spd_status status = prepare(fiber, error);
    if (status == SPD_BAD_INPUT) {
        spd_fiber_abandon(fiber, SPD_FIBER_FAILED, spd_jet_nozzle(&fiber->options->jet, fiber->id),
                          "%s", error->message);
        return SPD_OK;
    }
    return status;
}

void spd_melt_free(void *own)
{
    spd_melt *melt = own;
    if (melt) {
        spd_polymer_free(&melt->polymer);
        spd_chain_free(&melt->spare);
        free(melt->sizes);
        free(melt->tracks);
        free(melt->errands);
        free(melt->answers);
        free(melt->elements);
        free(melt);
    }
}

spd_status spd_melt_check(const spd_fiber_options *options, spd_air_reader *reader,
                          spd_error *error)
{
    SPD_TRY(spd_jet_check(&options->jet, reader, error));
    spd_fiber trial = {.options = options, .world = reader->world, .reader = reader};
    const spd_status status = prepare(&trial, error);
    spd_melt_free(trial.own);
    spd_chain_free(&trial.chain);
    return status;
}

/* Reading the air is the dearest part of a step, and the steps are set by the fastest nodes. So
 * each node reads it ahead along its path, as far as its links resolve the eddies, and
 * interpolates. */
#include "fibers/melt/melt.h"
#include "prefetch.h"

/** Between two readings at the default tolerance, a node may slide through the eddies by this share
 *  of its link's greatest length, and through the mean flow by the second. */
static const double SLIDE = 1, TRAVEL = 2, DEFAULT_TOLERANCE = 0.02;

/** Steps are limited so as not to pass over the flow's changes, and readings keep near them. */
static const double MOST_STEPS = 16;

/** Errands that one thread runs in a row. */
enum { PART = 16 };

/** A copy of all that the errands share, since the jet's own thread writes beside the original. */
typedef struct {
    const spd_fiber *fiber;
    const spd_air_errand *errands;
    spd_air_answer *answers;
    size_t count;
    double time, step_start; /**< [s] */
    spd_vec3 nozzle;
} errand_round;

/** Beyond a periodic face or a symmetry plane, the air is that of the flow's image there. */
static bool read_at(const errand_round *round, const spd_air_errand *errand, spd_air_reader *reader,
                    double time, spd_breeze *air)
{
    const spd_vec3 position =
        vec3_add_scaled(errand->position, time - round->time, errand->velocity);
    /* Eddies keep the steps short, and the chain has a node in every feature that it resolves, so
     * there only changes in time could be passed over. */
    const spd_moment from = errand->is_among_eddies
                                ? (spd_moment){round->step_start, position, vec3(0, 0, 0)}
                                : spd_fiber_step_start(round->fiber, errand->node);
    spd_air_query query = {NULL, position, time, .from = &from};
    if (!spd_breeze_read(reader, &query, air)) {
        return false;
    }
    if (air->is_inside) {
        return true;
    }
    spd_motion image = motion_identity();
    spd_hit hit;
    query.image = &image;
    return spd_air_follow(reader, &image, true, round->nozzle, position, &hit) ||
           spd_breeze_read(reader, &query, air);
}

/** The air is read at the node itself if the way ahead leaves the flow, or hides a feature. After
 *  an errand that fails, the step is lost, and the rest of the part is spared. */
static void run_errands(void *context, spd_air_reader *reader, size_t part)
{
    const errand_round *round = context;
    const size_t first = part * PART,
                 end = first + PART < round->count ? first + PART : round->count;
    for (size_t i = first; i < end; i++) {
        spd_prefetch(&round->errands[i]);
    }
    bool goes_on = true;
    for (size_t i = first; i < end; i++) {
        const spd_air_errand *errand = &round->errands[i];
        spd_air_answer *answer = &round->answers[i];
        answer->is_ahead = goes_on && errand->until > round->time &&
                           read_at(round, errand, reader, errand->until, &answer->air) &&
                           answer->air.is_inside;
        answer->is_read = goes_on =
            answer->is_ahead ||
            (goes_on && read_at(round, errand, reader, round->time, &answer->air));
    }
}

/** [s] from one reading to the next. Without eddies to swamp the error, every step has its own. */
static double interval(const spd_fiber *fiber, size_t node, spd_vec3 velocity)
{
    const spd_melt *melt = fiber->own;
    const spd_breeze *air = &fiber->chain.air[node];
    if (air->gust == 0) {
        return 0;
    }
    const double length = melt->sizes[node].wanted;
    const double sliding = vec3_distance(air->velocity, velocity) + air->gust;
    const double resolved = spd_min(SLIDE * spd_min(length, air->eddy_size) / sliding,
                                    TRAVEL * length / (vec3_norm(velocity) + air->gust));
    return spd_min(resolved * sqrt(fiber->options->tolerance / DEFAULT_TOLERANCE),
                   MOST_STEPS * fiber->step);
}

/** One for each node whose track does not cover `time`. Returns their number. */
static size_t list_errands(const spd_fiber *fiber, double time, const double *y)
{
    const spd_melt *melt = fiber->own;
    const double horizon = spd_min(spd_limiter_latest(fiber->reader->limiter, fiber->progress.time),
                                   fiber->world->end_time);
    size_t count = 0;
    for (size_t node = 0; node < fiber->chain.count; node++) {
        const spd_air_track *track = &melt->tracks[node];
        melt->errands[count].node = (uint32_t)node;
        count += !(track->is_ahead & (time >= track->time[0]) & (time <= track->time[1]));
    }
    for (spd_air_errand *errand = melt->errands; errand < melt->errands + count; errand++) {
        const spd_air_track *track = &melt->tracks[errand->node];
        errand->position = spd_chain_position(&fiber->chain, y, errand->node);
        errand->velocity = spd_chain_velocity(&fiber->chain, y, errand->node);
        errand->is_among_eddies = track->is_among_eddies;
        errand->until =
            time > track->time[1]
                ? spd_min(track->time[1] + interval(fiber, errand->node, errand->velocity), horizon)
                : time;
    }
    return count;
}

/** Returns the first errand that failed, or NULL. */
static const spd_air_errand *extend_tracks(spd_fiber *fiber, const errand_round *round)
{
    const spd_melt *melt = fiber->own;
    const spd_air_errand *failed = NULL;
    for (size_t i = 0; i < round->count; i++) {
        const spd_air_errand *errand = &round->errands[i];
        const spd_air_answer *answer = &round->answers[i];
        spd_air_track *track = &melt->tracks[errand->node];
        if (answer->is_read) {
            *track =
                (spd_air_track){{track->time[1], answer->is_ahead ? errand->until : round->time},
                                {track->velocity[1], answer->air.velocity},
                                {track->temperature[1], answer->air.temperature},
                                answer->is_ahead,
                                answer->air.gust > 0};
            fiber->chain.air[errand->node] = answer->air;
        } else if (!failed) {
            failed = errand;
            *track = SPD_NO_AIR_TRACK;
        }
    }
    return failed;
}

static void follow_tracks(spd_fiber *fiber, double time)
{
    const spd_melt *melt = fiber->own;
    for (size_t node = 0; node < fiber->chain.count; node++) {
        const spd_air_track *track = &melt->tracks[node];
        if (track->is_ahead) {
            spd_breeze *air = &fiber->chain.air[node];
            const double share = (time - track->time[0]) / (track->time[1] - track->time[0]);
            air->velocity = vec3_add_scaled(track->velocity[0], share,
                                            vec3_sub(track->velocity[1], track->velocity[0]));
            air->temperature =
                track->temperature[0] + share * (track->temperature[1] - track->temperature[0]);
        }
    }
}

bool spd_melt_read_air(spd_fiber *fiber, double time, const double *y, spd_chore meanwhile)
{
    const spd_melt *melt = fiber->own;
    errand_round round = {fiber, melt->errands,        melt->answers, list_errands(fiber, time, y),
                          time,  fiber->progress.time, melt->nozzle};
    spd_fiber_share(
        fiber, &(spd_air_job){run_errands, &round, (round.count + PART - 1) / PART, meanwhile});
    /* A refusal is to be the first node's, whichever reader met it, and not one met ahead. */
    spd_air_reader_forgive(fiber->reader, INFINITY);
    const spd_air_errand *failed = extend_tracks(fiber, &round);
    if (failed) {
        read_at(&round, failed, fiber->reader, time, &fiber->chain.air[failed->node]);
        fiber->air_time = NAN;
        return false;
    }
    follow_tracks(fiber, time);
    fiber->air_time = time;
    return true;
}

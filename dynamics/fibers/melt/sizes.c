/* How long a melt's links may be. */
#include "fibers/melt/melt.h"

#include <gsl/gsl_interp.h>
#include <stdlib.h>

#include "fail.h"

/** Links are shorter than `element_length` where the steady speed would grow by more than this many
 *  e-folds over the distance, and neighbours differ in length by at most the second. */
static const double STEEP = 16, GRADING = 0.1;

/** [K] A link counts as frozen if it would still be solid when this much warmer, since the eddies
 *  carry it to and fro across the freezing line. */
static const double THAW = 5;

/** A melt that is given no freezing point is as good as solid at this many times the nozzle's
 *  viscosity. */
static const double GLASSY = 1e3;

/** Above this share of max_nodes all links lengthen: at each remeshing by the second power of the
 *  excess, which is slow enough for the count to follow, and in all by no more than the third. */
static const double CROWDED = 0.25, CROWDING_GAIN = 0.1, MOST_CROWDING = 8;

void spd_melt_choose_lengths(const spd_jet_options *jet, spd_melt *melt)
{
    const spd_steady_jet *steady = &melt->steady;
    double *wanted = melt->wanted_at;
    for (size_t i = 0; i < SPD_STEADY_POINTS; i++) {
        /* An elastic melt's speed may jump in the cells at the ends. */
        const size_t cell = (size_t)spd_clamp((double)i, 4, SPD_STEADY_POINTS - 12);
        const spd_steady_point *ends = &steady->points[cell];
        const double rise = ends[1].log_speed - ends[0].log_speed;
        /* Elastic stretch needs no resolving. Under a steady force, half of the whole is flow. */
        const double flow = rise - (ends[1].strain[0] - ends[0].strain[0]) / 2;
        const double steepness = spd_min(fabs(rise), 2 * fabs(flow)) * jet->distance /
                                 (steady->x[cell + 1] - steady->x[cell]);
        wanted[i] = spd_jet_element_length(jet) / spd_max(steepness / STEEP, 1);
    }
    for (size_t i = 1; i < SPD_STEADY_POINTS; i++) {
        wanted[i] = spd_min(wanted[i], wanted[i - 1] + GRADING * (steady->x[i] - steady->x[i - 1]));
    }
    for (size_t i = SPD_STEADY_POINTS - 1; i-- > 0;) {
        wanted[i] = spd_min(wanted[i], wanted[i + 1] + GRADING * (steady->x[i + 1] - steady->x[i]));
    }
}

double spd_melt_wanted_length(const spd_melt *melt, double distance)
{
    return melt->wanted_at[gsl_interp_bsearch(melt->steady.x, distance, 0, SPD_STEADY_POINTS - 1)];
}

void spd_melt_heed_crowding(spd_fiber *fiber)
{
    spd_melt *melt = fiber->own;
    if (spd_melt_folds(fiber)) {
        const double excess =
            (double)fiber->chain.count / (CROWDED * (double)fiber->options->jet.max_nodes);
        melt->crowding = spd_clamp(melt->crowding * pow(excess, CROWDING_GAIN), 1, MOST_CROWDING);
    }
}

static spd_status make_room(spd_melt *melt, const spd_chain *chain, spd_error *error)
{
    if (melt->room < chain->count) {
        free(melt->sizes);
        free(melt->elements);
        free(melt->tracks);
        free(melt->errands);
        free(melt->answers);
        melt->sizes = calloc(chain->capacity, sizeof *melt->sizes);
        melt->elements = calloc(chain->capacity, sizeof *melt->elements);
        melt->tracks = calloc(chain->capacity, sizeof *melt->tracks);
        melt->errands = calloc(chain->capacity, sizeof *melt->errands);
        melt->answers = calloc(chain->capacity, sizeof *melt->answers);
        SPD_ALLOCATED(
            melt->sizes && melt->elements && melt->tracks && melt->errands && melt->answers, error);
        melt->room = chain->capacity;
    }
    return SPD_OK;
}

static bool is_frozen(const spd_melt *melt, double temperature)
{
    const spd_polymer *polymer = &melt->polymer;
    return spd_polymer_dashpot(polymer, spd_polymer_viscosity(polymer, temperature + THAW)) >=
           spd_min(GLASSY * polymer->at_nozzle, polymer->solid / 2);
}

spd_status spd_melt_size_links(spd_fiber *fiber, spd_error *error)
{
    const spd_jet_options *jet = &fiber->options->jet;
    spd_melt *melt = fiber->own;
    const spd_chain *chain = &fiber->chain;
    SPD_TRY(make_room(melt, chain, error));
    const bool coarsens = spd_melt_folds(fiber) && jet->coarsening > 1;
    for (size_t i = 0; i < chain->count; i++) {
        const spd_vec3 position = spd_chain_position(chain, chain->state, i);
        const double distance = vec3_distance(position, melt->nozzle);
        /* The root has few nodes to spare, and decides the most. */
        const double molten = spd_melt_wanted_length(melt, distance) *
                              (1 + (melt->crowding - 1) * spd_min(2 * distance / jet->distance, 1));
        const size_t link = i - (i > 0 && chain->joints[i].mass == 0);
        const bool is_coarse =
            coarsens && is_frozen(melt, chain->state[link * chain->stride + SPD_AT_TEMPERATURE]);
        melt->sizes[i] = (spd_link_size){molten * (is_coarse ? jet->coarsening : 1), is_coarse};
        melt->tracks[i] = SPD_NO_AIR_TRACK;
    }
    return SPD_OK;
}

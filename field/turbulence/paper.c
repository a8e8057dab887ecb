#include "turbulence/paper.h"

#include "fail.h"
#include "flow/summary.h"
#include "turbulence/census.h"
#include "turbulence/model.h"
#include "vec3.h"

enum { DEFAULT_MODES = 4000 };

/** Over kappa_2. The tail falls with the sixth power, so 32 random bits reach no further. */
static const double TOP_WAVE = 64;

spd_paper_indices spd_paper_indices_at(double time, double reach, double stratum)
{
    return (spd_paper_indices){(int64_t)floor((time - reach) / stratum),
                               (int64_t)ceil((time + reach) / stratum)};
}

static int block_count(int modes)
{
    return (modes + SPD_BLOCK_MODES - 1) / SPD_BLOCK_MODES;
}

static double middle(spd_range range)
{
    return range.min == range.max ? range.min : sqrt(range.min) * sqrt(range.max);
}

/** The paper takes p = E(kappa; z) in its units. In SI there is no z, so the spectrum at the
 *  geometric middle of the flow's scales takes its place. */
static spd_status choose_density(spd_field *field, const spd_census *census, spd_error *error)
{
    const spd_flow_summary *flow = spd_flow_summarise(field->flow);
    const bool dimensionless =
        flow->inverse_reynolds < field->corners.zeta_limit && !flow->is_uniform;
    const double length = dimensionless ? flow->scale_ratio : middle(census->model_length);
    const double zeta =
        dimensionless ? flow->inverse_reynolds : middle(census->model_inverse_reynolds);
    spd_spectrum spectrum;
    SPD_TRY(spd_spectrum_solve(field->options.kolmogorov, spd_max(zeta, 1e-18), &spectrum, error));
    field->density = (spd_paper_density){
        .size = cbrt(length),
        .low_corner = cbrt(length / spectrum.kappa_1),
        .high_corner = cbrt(length / spectrum.kappa_2),
        .low_share = spd_spectrum_low_share(&spectrum),
        .high_share = spd_spectrum_high_share(&spectrum),
    };
    return SPD_OK;
}

spd_status spd_paper_set_up(spd_field *field, double most_window_bytes, spd_error *error)
{
    spd_field_options *options = &field->options;
    spd_census census;
    SPD_TRY(spd_census_take(field->flow, options, &census, error));
    if (census.model_time.min > census.model_time.max) {
        SPD_REQUIRE(census.still > 0, error,
                    "scheme 'paper' takes its scales from the flow, but k, epsilon or nu is "
                    "unusable wherever it was surveyed; give domain.box, or use scheme 'adaptive'");
        census.model_time = census.model_length = (spd_range){1, 1};
        census.model_inverse_reynolds = (spd_range){1e-3, 1e-3};
    }
    SPD_TRY(choose_density(field, &census, error));
    options->modes = options->modes ? options->modes : DEFAULT_MODES;
    if (options->stratum == 0) {
        options->stratum = options->lifetime * census.model_time.min;
    }
    field->stratum_blocks = block_count(options->modes);
    field->stratum_bytes = field->stratum_blocks * sizeof(spd_mode_block);

    // From ind_lower_glob to ind_upper, and one more for a solver that steps back.
    const double strata =
        ceil(2 * options->lifetime * census.model_time.max / options->stratum) + 2;
    const double stratum_bytes = (double)field->stratum_bytes;
    SPD_REQUIRE(
        strata * stratum_bytes <= most_window_bytes, error,
        "scheme 'paper' would keep %.3g modes (%.3g GiB) for each thread, as k/epsilon spans %.3g "
        "to %.3g s; the limit is %g GiB. Use scheme 'adaptive', which costs the same everywhere",
        strata * options->modes, strata * stratum_bytes * 0x1p-30, census.model_time.min,
        census.model_time.max, most_window_bytes * 0x1p-30);
    // Formulas may outgrow their survey, and points may come in any order of time.
    if (options->window == 0) {
        options->window = (int)spd_max(strata, spd_min(4 * strata, 0x1p24 / stratum_bytes));
    }
    field->gain_window = (int)(2 * strata);
    return SPD_OK;
}

const spd_mode_block *spd_paper_stratum(spd_sampler *sampler, int64_t index)
{
    const spd_field *field = sampler->field;
    bool kept;
    spd_mode_block *blocks = spd_window_find(
        &sampler->window, &(spd_stratum_key){sampler->realization, index, 0}, &kept);
    if (!kept) {
        field->kernel->draw_stratum(&sampler->key, &field->density, index, field->options.modes,
                                    blocks);
        sampler->counters.modes_drawn += field->options.modes;
    }
    return blocks;
}

/** How many modes lie before `fraction` of the stratum. */
static int modes_before(const spd_mode_block *blocks, int modes, double fraction)
{
    int low = fraction >= 1 ? modes : 0, high = fraction <= 0 ? 0 : modes;
    while (low < high) {
        const int mid = (low + high) / 2;
        if (blocks[mid / SPD_BLOCK_MODES].time[mid % SPD_BLOCK_MODES] < fraction) {
            low = mid + 1;
        } else {
            high = mid;
        }
    }
    return low;
}

static bool nearly_equal(double a, double b)
{
    return fabs(a - b) < 3e-7 * b;
}

double spd_paper_sum(spd_sampler *sampler, const spd_point *point, spd_sum *sum)
{
    const spd_field *field = sampler->field;
    const int modes = field->options.modes;
    const double stratum = field->options.stratum;
    if (!(fabs(point->time) < 0x1p52 * stratum && point->reach * modes < 0x1p32 * stratum)) {
        return NAN;
    }
    const double corner = field->density.high_corner;
    spd_stratum_job job = {.length = stratum,
                           .top_wave = TOP_WAVE / (2 * M_PI * corner * corner * corner),
                           .at_density =
                               nearly_equal(point->low_corner, field->density.low_corner) &&
                               nearly_equal(point->high_corner, field->density.high_corner)};
    const spd_paper_indices indices = spd_paper_indices_at(point->time, point->reach, stratum);
    for (int64_t index = indices.lower; index < indices.upper; index++) {
        const spd_mode_block *blocks = spd_paper_stratum(sampler, index);
        job.lag = point->time - (double)index * stratum;
        const int first = modes_before(blocks, modes, (job.lag - point->reach) / stratum);
        const int end = modes_before(blocks, modes, (job.lag + point->reach) / stratum);
        job.blocks = blocks + first / SPD_BLOCK_MODES;
        job.block_count = block_count(end) - first / SPD_BLOCK_MODES;
        if (point->personal) {
            const spd_stratum_key key = {sampler->realization, index, 0};
            const int skipped = first / SPD_BLOCK_MODES;
            const spd_gain_run run = {spd_gains_read(&sampler->gains, &key), skipped,
                                      job.block_count};
            job.gains =
                skipped + (point->task == SPD_VALUE ? run.blocks
                                                    : spd_gains_open(&sampler->gains, &key, run));
        }
        field->kernel->sum_stratum(point, &job, sum);
        sampler->counters.modes_summed += end - first;
    }
    return sqrt(stratum / modes) * field->density.size;
}

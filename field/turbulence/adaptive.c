#include "turbulence/adaptive.h"

#include "turbulence/binary_scale.h"
#include "turbulence/model.h"
#include "vec3.h"

enum { DEFAULT_MODES = 640, SHIFT_BITS = 256 };

static const double LEAST_DENSITY = 0.126, CLOSURE_DENSITY = 0.2;

/** The reach over the coarse spacing at the start of an octave. The slices in reach number 4 to 8
 *  times this, 5.8 times on average; the bracket is about 1/bands, down to zeta = 1e-5. */
static double slice_density(int modes, double range_closure)
{
    return modes * (LEAST_DENSITY + CLOSURE_DENSITY * range_closure) *
           (1 / (5.8 * SPD_BLOCK_MODES));
}

void spd_adaptive_set_up(spd_field *field)
{
    spd_field_options *options = &field->options;
    options->modes = options->modes ? options->modes : DEFAULT_MODES;
    field->stratum_bytes = sizeof(spd_slice);
    field->stratum_blocks = SPD_BAND_RING;
    const double most_slices = 8 * slice_density(options->modes, 1);
    field->gain_window = (int)spd_max(4 * most_slices, 64);
    if (options->window == 0) {
        // Room for a fiber or a plane of points that spans many levels at once.
        options->window = (int)spd_clamp(8 * most_slices, 256, 65536);
    }
}

void spd_adaptive_forget(spd_adaptive_state *state)
{
    state->gathered.slice_count = 0;
}

void spd_adaptive_start(spd_adaptive_state *state, spd_random *random)
{
    for (size_t i = 0; i < SPD_COUNT(state->time_shift); i++) {
        state->time_shift[i] = spd_random_bits(random);
    }
    const double octaves = spd_random_uniform(random) * 2 / SPD_BLOCK_MODES;
    state->band_shift = exp2(octaves);
    state->band_shift_root = exp2(octaves / 3);
    spd_adaptive_forget(state);
}

/** The digit of 2^level in the time grid's shift: the parity of the slices that the next coarser
 *  level shares. */
static int shift_digit(const spd_adaptive_state *state, int level)
{
    const unsigned bit = (unsigned)level % SHIFT_BITS;
    return (int)(state->time_shift[bit / 64] >> (bit % 64)) & 1;
}

/** The shift modulo 2^level, as a fraction of 2^level. */
static double shift_fraction(const spd_adaptive_state *state, int level)
{
    const unsigned bit = (unsigned)(level - 64) % SHIFT_BITS, word = bit / 64, rest = bit % 64;
    const uint64_t upper = state->time_shift[(word + 1) % 4] << 1 << (63 - rest);
    return (double)(int64_t)((upper | state->time_shift[word] >> rest) >> 11) * 0x1p-53;
}

static int64_t floor_to_integer(double value)
{
    const int64_t truncated = (int64_t)value;
    return truncated - (value < (double)truncated);
}

/** As the reach grows, the slices of the finest grid fade out. Points lose covariance with the
 * square of the difference in their weights, so a fade takes two octaves. `ratio` is from 1 to 2.
 */
static void weigh_slices(const spd_point *point, double ratio, spd_slice_job *job)
{
    const double left = (2 - ratio) * (4 - ratio) * (1.0 / 3); // about 1 - log2 ratio
    const double middle = (1 + left) / 2, finest = left / 2;
    const double raw[3] = {1, middle * middle * (3 - 2 * middle),
                           finest * finest * (3 - 2 * finest)};
    const double inverse_total = 1 / (1 + raw[1] * raw[1] + 2 * raw[2] * raw[2]),
                 scale = sqrt(inverse_total);
    for (int grid = 0; grid < 3; grid++) {
        job->weight[grid] = raw[grid] * scale;
    }
    if (point->task == SPD_VALUE) {
        return;
    }
    const double closure = CLOSURE_DENSITY * point->range_closure;
    const spd_vec3 log_ratio = vec3_add_scaled(
        point->slope.reach, -closure / (LEAST_DENSITY + closure), point->slope.range_closure);
    const double rate = ratio * (ratio - 3) / 3; // of `middle` and `finest`, by ln ratio
    const double slope[3] = {0, 6 * middle * (1 - middle) * rate, 6 * finest * (1 - finest) * rate};
    const double growth = (raw[1] * slope[1] + 2 * raw[2] * slope[2]) * inverse_total;
    for (int grid = 0; grid < 3; grid++) {
        job->weight_slope[grid] = vec3_scale(log_ratio, (slope[grid] - raw[grid] * growth) * scale);
    }
}

/** Of the wave number whose cube root is one over `corner`. */
static int band_of(const spd_adaptive_state *state, double corner)
{
    return (-1 - spd_binary_exponent(corner * corner * corner * state->band_shift)) >> 1;
}

/** 4^(band/3) */
static double band_root(int band)
{
    static const double thirds[3] = {1, 1.5874010519681994, 2.5198420997897464};
    const int lifted = band + 3000;
    return spd_power_of_two(2 * (lifted / 3 - 1000)) * thirds[lifted % 3];
}

bool spd_adaptive_plan(const spd_sampler *sampler, const spd_point *point,
                       spd_adaptive_extent *extent, spd_slice_job *job)
{
    const spd_adaptive_state *state = &sampler->adaptive;
    // Short-lived eddies get a short spacing, so the count of slices in reach stays bounded.
    const double widest =
        point->reach / slice_density(sampler->field->options.modes, point->range_closure);
    const int level = spd_binary_exponent(widest) - 1;
    const double rate = spd_power_of_two(-level), reach = point->reach * rate;
    const double now = point->time * rate - shift_fraction(state, level);
    if (!(fabs(now) < 0x1p52)) {
        return false;
    }
    extent->level = level;
    extent->first_slice = floor_to_integer(now - reach) + 1;
    extent->slice_count = (int)(floor_to_integer(now + reach) + 1 - extent->first_slice);
    extent->first_band = band_of(state, point->low_corner * (1 / SPD_FADE_START));
    extent->band_count =
        band_of(state, SPD_FADE_START * point->high_corner) + 1 - extent->first_band;

    job->spacing = spd_power_of_two(level);
    job->lag = (now - (double)extent->first_slice) * job->spacing;
    job->first_band = extent->first_band;
    job->band_count = extent->band_count;
    job->wave_number = state->band_shift * spd_power_of_two(2 * extent->first_band);
    job->wave_number_root = state->band_shift_root * band_root(extent->first_band);
    const int64_t shift = shift_digit(state, level) + 2 * shift_digit(state, level + 1);
    job->first_beat = (int)((extent->first_slice - shift) & 3);
    weigh_slices(point, widest * rate / 2, job);
    return true;
}

/** A slice belongs to its own level and all finer ones, and is named by the coarsest. */
static spd_stratum_key name_slice(const spd_sampler *sampler, int level, int64_t index)
{
    for (int climbed = 0; climbed < SHIFT_BITS; climbed++, level++) {
        const int64_t shifted = index - shift_digit(&sampler->adaptive, level);
        if (shifted & 1) {
            break;
        }
        index = shifted / 2;
    }
    return (spd_stratum_key){sampler->realization, index, level};
}

static const spd_slice *fetch_slice(spd_sampler *sampler, const spd_adaptive_extent *extent,
                                    const spd_stratum_key *key)
{
    bool kept;
    spd_slice *slice = spd_window_find(&sampler->window, key, &kept);
    for (int i = 0; !kept && i < SPD_BAND_RING; i++) {
        slice->band_held[i] = INT16_MIN;
    }
    int missing[SPD_BAND_RING], count = 0;
    for (int band = extent->first_band; band < extent->first_band + extent->band_count; band++) {
        int16_t *held = &slice->band_held[spd_band_place(band)];
        missing[count] = band;
        count += *held != band;
        *held = (int16_t)band;
    }
    if (count > 0) {
        sampler->field->kernel->draw_bands(&sampler->key, key->level, key->index, missing, count,
                                           slice);
        sampler->counters.modes_drawn += (uint64_t)count * SPD_BLOCK_MODES;
    }
    return slice;
}

const spd_slice *spd_adaptive_slice(spd_sampler *sampler, const spd_adaptive_extent *extent,
                                    int index)
{
    const spd_stratum_key name = name_slice(sampler, extent->level, extent->first_slice + index);
    return fetch_slice(sampler, extent, &name);
}

/** Mostly the batch is the last one, or that moved by a slice; only what is new is looked up. */
static void gather(spd_sampler *sampler, const spd_adaptive_extent *batch)
{
    spd_adaptive_state *state = &sampler->adaptive;
    spd_adaptive_extent *last = &state->gathered;
    const int64_t moved = batch->first_slice - last->first_slice;
    // A slice that stays is not touched in the window, and must outlast its neighbours' look-ups.
    const bool may_keep =
        last->level == batch->level && batch->first_band >= last->first_band &&
        batch->first_band + batch->band_count <= last->first_band + last->band_count &&
        sampler->window.capacity > 3 * SPD_MOST_SLICES;
    if (may_keep && moved == 0 && last->slice_count == batch->slice_count) {
        return;
    }
    // One body does not come back to the slices that it has left behind.
    const bool moves_on = may_keep && sampler->point.personal && 2 * moved < last->slice_count;
    for (int i = 0; moves_on && i < moved; i++) {
        spd_window_retire(&sampler->window, state->slices[i]);
    }
    for (int n = 0; n < batch->slice_count; n++) {
        const int i = moved >= 0 ? n : batch->slice_count - 1 - n;
        const int64_t before = i + moved;
        if (may_keep && before >= 0 && before < last->slice_count) {
            state->names[i] = state->names[before];
            state->slices[i] = state->slices[before];
            state->gains[i] = state->gains[before];
        } else {
            state->names[i] = name_slice(sampler, batch->level, batch->first_slice + i);
            state->slices[i] = fetch_slice(sampler, batch, &state->names[i]);
            state->gains[i] = NULL;
        }
    }
    *last = *batch;
}

static void gather_gains(spd_sampler *sampler, const spd_slice_job *job, spd_task task)
{
    spd_adaptive_state *state = &sampler->adaptive;
    spd_gains *gains = &sampler->gains;
    bool any_missing = false;
    for (int i = 0; i < job->slice_count; i++) {
        if (!state->gains[i]) {
            state->gains[i] = spd_gains_read(gains, &state->names[i]);
        }
        any_missing |= state->gains[i] == gains->zeros;
    }
    if (task == SPD_VALUE) {
        return;
    }
    for (int i = 0; any_missing && i < job->slice_count; i++) {
        if (state->gains[i] != gains->zeros) {
            spd_gains_renew(gains, &state->names[i]);
        }
    }
    for (int i = 0; i < job->slice_count; i++) {
        const spd_gain_run run = {state->gains[i], (int)spd_band_place(job->first_band),
                                  job->band_count};
        state->gains[i] = spd_gains_open(gains, &state->names[i], run);
    }
}

static void advance(spd_slice_job *job)
{
    job->lag -= job->slice_count * job->spacing;
    job->first_beat += job->slice_count;
}

double spd_adaptive_sum(spd_sampler *sampler, const spd_point *point, spd_sum *sum)
{
    spd_adaptive_extent batch;
    spd_slice_job job; // zeroing it would cost as much as a band of modes
    job.slices = sampler->adaptive.slices;
    job.gains = sampler->adaptive.gains;
    if (!spd_adaptive_plan(sampler, point, &batch, &job)) {
        return NAN;
    }
    if (point->task == SPD_VALUE || point->task == SPD_GRADIENT) {
        sampler->counters.modes_summed +=
            (uint64_t)batch.slice_count * batch.band_count * SPD_BLOCK_MODES;
    }
    const int most =
        sampler->window.capacity < SPD_MOST_SLICES ? sampler->window.capacity : SPD_MOST_SLICES;
    for (int left = batch.slice_count; left > 0; left -= most) {
        job.slice_count = batch.slice_count = left < most ? left : most;
        gather(sampler, &batch);
        if (point->personal) {
            gather_gains(sampler, &job, point->task);
        }
        sampler->field->kernel->sum_slices(point, &job, sum);
        if (left > most) {
            batch.first_slice += most;
            advance(&job);
        }
    }
    const double log_step = 2 * M_LN2 / SPD_BLOCK_MODES;
    // A mode is a single wave sqrt(2) a cos(alpha + phase); the squared weights of four slices sum
    // to 1.
    return sqrt(2 * sampler->field->options.kolmogorov * log_step * 4 * job.spacing);
}

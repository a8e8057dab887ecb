/* The adaptive scheme's sum. A weight is the product of a slice's and a wave number's, so neither
 * the time kernel nor the spectrum is evaluated in the inner loop. */
#ifndef SPD_KERNEL_SLICE_SUM_LANES_H
#define SPD_KERNEL_SLICE_SUM_LANES_H

#include "turbulence/kernel/spectrum_lanes.h"
#include "turbulence/kernel/tally_lanes.h"
#include "vec3.h"

enum { CHUNKS = SPD_BLOCK_MODES / LANES };

typedef struct {
    _Alignas(64) double place[3][SPD_MOST_SLICES]; /**< x - (t - s) u [m] */
    float weight[SPD_MOST_SLICES];
    float weighted_lag[SPD_MOST_SLICES];    /**< [s] */
    float weight_slope[3][SPD_MOST_SLICES]; /**< [1/m] */
    double furthest;                        /**< [m] a bound on the places */
} slice_table;

/** The places for one band, at even indices: [2^-32 lattice periods]. */
typedef struct {
    _Alignas(64) uint32_t at[3][2 * SPD_MOST_SLICES];
} wrapped_places;

INLINE floats by_beat(ints beat, double first, double third, double odd)
{
    return pick(beat == 0, spread((float)first),
                pick(beat == 2, spread((float)third), spread((float)odd)));
}

INLINE void tabulate_slices(const spd_point *point, const spd_slice_job *job, slice_table *table)
{
    static _Alignas(64) const double numbers[8] = {0, 1, 2, 3, 4, 5, 6, 7};
    table->furthest = vec3_taxicab(point->position) + point->reach * vec3_taxicab(point->velocity);
    for (int first = 0; first < job->slice_count; first += LANES) {
        doubles lags[2];
        for (int half = 0; half < 2; half++) {
            const int slice = first + half * LANES / 2;
            lags[half] = job->lag - (*(const doubles *)numbers + (double)slice) * job->spacing;
            for (int axis = 0; axis < 3; axis++) {
                *(doubles *)(table->place[axis] + slice) =
                    point->position.at[axis] - lags[half] * point->velocity.at[axis];
            }
        }
        const double inverse_width = 0.5 / point->reach;
        const floats f = narrow(lags[0] * inverse_width, lags[1] * inverse_width),
                     kernel = 0.5F * doubled_time_kernel(f);
        const ints beat = lane_numbers(job->first_beat) & 3;
        const floats level = by_beat(beat, job->weight[0], job->weight[1], job->weight[2]);
        store(table->weight + first, level * kernel);
        if (point->task == SPD_VALUE) {
            continue;
        }
        store(table->weighted_lag + first, level * kernel * f * (float)(2 * point->reach));
        for (int axis = 0; axis < 3; axis++) {
            const floats level_slope =
                by_beat(beat, job->weight_slope[0].at[axis], job->weight_slope[1].at[axis],
                        job->weight_slope[2].at[axis]);
            store(table->weight_slope[axis] + first,
                  level_slope * kernel + level * doubled_time_kernel_slope(f) *
                                             (float)(0.5 * point->slope.reach.at[axis]));
        }
    }
}

typedef struct {
    int number;
    double wave_number; /**< the first [1/m] */
    float root;         /**< its cube root */
} band_start;

INLINE band_start next_band(band_start band)
{
    return (band_start){band.number + 1, 4 * band.wave_number, 1.58740105F * band.root};
}

INLINE void wrap_places(const slice_table *table, int slice_count, band_start band,
                        wrapped_places *wrapped)
{
    const double periods = band.wave_number / (2 * M_PI * spd_band_lattice(band.number));
    // Adding this leaves the fraction in the low 32 bits of the mantissa, up to 2^19 periods.
    const doubles lift = spread_double(0x1.8p20), scale = spread_double(periods);
    const bool is_near_origin = table->furthest * periods < 0x1p18;
    for (int first = 0; first < slice_count; first += LANES / 2) {
        for (int axis = 0; axis < 3; axis++) {
            const doubles place = *(const doubles *)(table->place[axis] + first);
            const doubles lifted = is_near_origin ? fused_doubles(place, scale, lift)
                                                  : fraction_of(place * scale) + lift;
            memcpy(wrapped->at[axis] + 2 * first, &lifted, sizeof lifted);
        }
    }
}

INLINE words wave_of(const spd_band_block *block, int axis, int lane)
{
    return *(const words *)(block->wave[axis] + lane);
}

INLINE triples lattice_waves(const spd_band_block *block, int lane)
{
    return (triples){{to_floats((ints)wave_of(block, 0, lane)),
                      to_floats((ints)wave_of(block, 1, lane)),
                      to_floats((ints)wave_of(block, 2, lane))}};
}

INLINE words slice_phase(const wrapped_places *wrapped, int slice, const spd_band_block *block,
                         int lane)
{
    words waves[3], place[3];
    for (int axis = 0; axis < 3; axis++) {
        waves[axis] = wave_of(block, axis, lane);
        place[axis] = (words){0} + wrapped->at[axis][2 * slice];
    }
    return *(const words *)(block->phase + lane) + wrapped_dot(waves, place);
}

typedef struct {
    shape spectrum;
    floats unfaded, fade_place, value;
} band_weights;

INLINE band_weights weigh_band(const spd_point *point, band_start band, int lane)
{
    const floats root = band.root * load(BAND_ROOTS + lane),
                 inverse_root = 1 / band.root * (1 / load(BAND_ROOTS + lane));
    band_weights w = {.spectrum = shape_of(FAST, root * (float)point->low_corner,
                                           inverse_root * (float)(1 / point->high_corner))};
    const floats place =
        (w.spectrum.depth - (float)SPD_FADE_START) * (float)(1 / (SPD_FADE_END - SPD_FADE_START));
    w.fade_place = lesser(greater(place, spread(0)), spread(1));
    w.unfaded = inverse_root * w.spectrum.value;
    w.value = w.unfaded * w.fade_place * w.fade_place * (3 - 2 * w.fade_place);
    return w;
}

INLINE triples band_weight_slope(const band_weights *w, const spd_point_slope *slope)
{
    const floats fade_slope =
        w->fade_place * (1 - w->fade_place) * (float)(6 / (SPD_FADE_END - SPD_FADE_START));
    return scaled(depth_slope(w->spectrum, slope), w->value * shape_power(w->spectrum) +
                                                       w->unfaded * fade_slope * w->spectrum.depth);
}

/** Adds one band's modes, but for the band's own weights. `stretch` is NULL if isotropic. */
INLINE void add_band(const spd_point *point, const spd_slice_job *job, const slice_table *table,
                     const wrapped_places *wrapped, unsigned place, const matrices *stretch,
                     bool personal, triples totals[CHUNKS])
{
    for (int slice = 0; slice < job->slice_count; slice++) {
        const spd_band_block *block = &job->slices[slice]->bands[place];
#pragma GCC unroll 4
        for (int c = 0; c < CHUNKS; c++) {
            const int lane = c * LANES;
            floats weight = spread(table->weight[slice]);
            if (personal) {
                weight = with_gain(weight, &job->gains[slice][place], lane, point->gain_age);
            }
            const triples noise = load_triples(block->noise, lane);
            totals[c] = add_scaled(
                totals[c], scaled_cosine(slice_phase(wrapped, slice, block, lane), weight),
                stretch ? stretched(stretch, lattice_waves(block, lane), noise) : noise);
        }
    }
}

INLINE void sum_slice_values(const spd_point *point, const spd_slice_job *job,
                             const slice_table *table, bool anisotropic, bool personal,
                             spd_sum *sum)
{
    const matrices stretch = spread_matrix(&point->stretch);
    band_start band = {job->first_band, job->wave_number, (float)job->wave_number_root};
    // The next band's places and this band's weights are found while the modes are being summed.
    wrapped_places wrapped[2];
    wrap_places(table, job->slice_count, band, &wrapped[0]);
    triples total = no_triples();
    for (int b = 0; b < job->band_count; b++, band = next_band(band)) {
        floats weights[CHUNKS];
        triples totals[CHUNKS];
        if (b + 1 < job->band_count) {
            wrap_places(table, job->slice_count, next_band(band), &wrapped[(b + 1) % 2]);
        }
        for (int c = 0; c < CHUNKS; c++) {
            weights[c] = weigh_band(point, band, c * LANES).value;
            totals[c] = no_triples();
        }
        add_band(point, job, table, &wrapped[b % 2], spd_band_place(band.number),
                 anisotropic ? &stretch : NULL, personal, totals);
        for (int c = 0; c < CHUNKS; c++) {
            total = add_scaled(total, weights[c], totals[c]);
        }
    }
    add_value(sum, scaled(total, spread((float)M_SQRT1_2)));
}

INLINE triples slice_weight_slope(const slice_table *table, int slice)
{
    return (triples){{spread(table->weight_slope[0][slice]), spread(table->weight_slope[1][slice]),
                      spread(table->weight_slope[2][slice])}};
}

/** Isotropic noise is normal to its wave, so of the phase's gradient only the shear's part counts.
 */
INLINE void find_divergences(const spd_point *point, const spd_slice_job *job,
                             const slice_table *table)
{
    const matrices shear = spread_matrix(&point->slope.velocity);
    const triples amplitude_slope = spread_vector(point->slope.amplitude);
    band_start band = {job->first_band, job->wave_number, (float)job->wave_number_root};
    for (int b = 0; b < job->band_count; b++, band = next_band(band)) {
        const unsigned place = spd_band_place(band.number);
        const float unit = (float)(band.wave_number / spd_band_lattice(band.number));
        wrapped_places wrapped;
        wrap_places(table, job->slice_count, band, &wrapped);
        for (int lane = 0; lane < SPD_BLOCK_MODES; lane += LANES) {
            const band_weights weights = weigh_band(point, band, lane);
            const triples band_slope = add_scaled(band_weight_slope(&weights, &point->slope),
                                                  weights.value, amplitude_slope);
            for (int slice = 0; slice < job->slice_count; slice++) {
                const spd_band_block *block = &job->slices[slice]->bands[place];
                const phasor phase =
                    phasor_of(FAST, turns_of(slice_phase(&wrapped, slice, block, lane)));
                const triples noise = load_triples(block->noise, lane);
                const triples sheared = {{dot(shear.rows[0], noise), dot(shear.rows[1], noise),
                                          dot(shear.rows[2], noise)}};
                const floats growth =
                    fused(dot(noise, band_slope), spread(table->weight[slice]),
                          dot(noise, slice_weight_slope(table, slice)) * weights.value);
                const floats turning = dot(lattice_waves(block, lane), sheared) *
                                       (weights.value * unit * table->weighted_lag[slice]);
                store(job->gains[slice][place].rate + lane,
                      fused(growth, phase.cosine, turning * phase.sine));
            }
        }
    }
}

INLINE void tally_slices(const spd_point *point, const spd_slice_job *job, const slice_table *table,
                         spd_sum *sum)
{
    const spd_task task = point->task;
    const bool anisotropic = point->anisotropic;
    mode_tally tally;
    start_tally(&tally, point, anisotropic);
    band_start band = {job->first_band, job->wave_number, (float)job->wave_number_root};
    for (int b = 0; b < job->band_count; b++, band = next_band(band)) {
        wrapped_places wrapped;
        wrap_places(table, job->slice_count, band, &wrapped);
        const floats unit = spread((float)(band.wave_number / spd_band_lattice(band.number)));
        for (int lane = 0; lane < SPD_BLOCK_MODES; lane += LANES) {
            const band_weights weights = weigh_band(point, band, lane);
            const triples weight_slope = band_weight_slope(&weights, &point->slope);
            for (int slice = 0; slice < job->slice_count; slice++) {
                const spd_band_block *block =
                    &job->slices[slice]->bands[spd_band_place(band.number)];
                const phasor phase =
                    phasor_of(FAST, turns_of(slice_phase(&wrapped, slice, block, lane)));
                const triples noise = load_triples(block->noise, lane);
                const triples slice_slope = slice_weight_slope(table, slice);
                const sloped_modes modes = {
                    .wave = scaled(lattice_waves(block, lane), unit),
                    .lag = spread((float)(job->lag - slice * job->spacing)),
                    .weight = weights.value * table->weight[slice],
                    .weight_slope = add_scaled(scaled(weight_slope, spread(table->weight[slice])),
                                               weights.value, slice_slope),
                    .noise = scaled(noise, phase.cosine),
                    .noise_slope = scaled(noise, -phase.sine),
                };
                tally_modes(&tally, &modes, task, anisotropic,
                            task == SPD_GRADIENT
                                ? NULL
                                : job->gains[slice][spd_band_place(band.number)].rate + lane);
            }
        }
    }
    finish_tally(&tally, task, sum);
}

/* Each call below is compiled with its constant arguments folded in. */
static void sum_slices(const spd_point *point, const spd_slice_job *job, spd_sum *sum)
{
    slice_table table;
    tabulate_slices(point, job, &table);
    if (point->task == SPD_DIVERGENCES && !point->anisotropic) {
        find_divergences(point, job, &table);
    } else if (point->task != SPD_VALUE) {
        tally_slices(point, job, &table, sum);
    } else if (point->anisotropic) {
        sum_slice_values(point, job, &table, true, point->personal, sum);
    } else if (point->personal) {
        sum_slice_values(point, job, &table, false, true, sum);
    } else {
        sum_slice_values(point, job, &table, false, false, sum);
    }
}

#endif

/* Drawing the modes of both schemes. Only EXACT arithmetic belongs here: one differing bit in a
 * wave vector would give another phase far from the origin. */
#ifndef SPD_KERNEL_DRAW_LANES_H
#define SPD_KERNEL_DRAW_LANES_H

#include "turbulence/kernel/philox_lanes.h"
#include "turbulence/kernel/spectrum_lanes.h"

/** A uniform direction, and two unit vectors normal to it. In the plane, `up` is the z axis. */
typedef struct {
    triples along, side, up;
} frame;

INLINE frame draw_frame(bool planar, words height_bits, words angle_bits)
{
    const floats z = planar ? spread(0) : 2 * turns_of(height_bits), radius = root_of(1 - z * z);
    const phasor angle = phasor_of(EXACT, turns_of(angle_bits));
    return (frame){{{radius * angle.cosine, radius * angle.sine, z}},
                   {{-angle.sine, angle.cosine, spread(0)}},
                   {{-z * angle.cosine, -z * angle.sine, radius}}};
}

INLINE floats exact_dot(triples a, triples b)
{
    return a.at[0] * b.at[0] + a.at[1] * b.at[1] + a.at[2] * b.at[2];
}

INLINE void store_noise(float (*rows)[SPD_BLOCK_MODES], int lane, triples noise, triples wave,
                        bool projected)
{
    const floats parallel = projected ? exact_dot(noise, wave) / exact_dot(wave, wave) : spread(0);
    for (int axis = 0; axis < 3; axis++) {
        store(rows[axis] + lane, noise.at[axis] - parallel * wave.at[axis]);
    }
}

/** Noise of unit covariance whose part normal to the wave has a fixed length, so that every mode
 *  carries exactly its share of the energy. */
INLINE triples draw_even_noise(const frame *axes, bool planar, words angle_bits, words sign_bits)
{
    const phasor angle = phasor_of(EXACT, turns_of(angle_bits));
    const floats side = planar ? spread(1) : (float)M_SQRT2 * angle.cosine;
    const floats up = planar ? spread(0) : (float)M_SQRT2 * angle.sine;
    const floats sign = (floats)((words)spread(1) | sign_bits << 31);
    triples noise;
    for (int axis = 0; axis < 3; axis++) {
        noise.at[axis] =
            side * axes->side.at[axis] + up * axes->up.at[axis] + sign * axes->along.at[axis];
    }
    return noise;
}

INLINE void shape_band(const spd_draw_key *key, int band, int lane, const random_words *bits,
                       spd_band_block *block)
{
    const frame axes = draw_frame(key->planar, bits->at[0], bits->at[1]);
    const floats root = load(BAND_ROOTS + lane),
                 length = root * root * root * (float)spd_band_lattice(band);
    triples wave;
    for (int axis = 0; axis < 3; axis++) {
        wave.at[axis] = (axes.along.at[axis] * length + 0x1.8p23F) - 0x1.8p23F;
        *(ints *)(block->wave[axis] + lane) = __builtin_convertvector(wave.at[axis], ints);
    }
    *(words *)(block->phase + lane) = bits->at[3];
    store_noise(block->noise, lane, draw_even_noise(&axes, key->planar, bits->at[2], bits->at[3]),
                wave, key->projected);
}

/** In two passes, each a chain short enough for the processor to overlap it with the next band's.
 */
static void draw_bands(const spd_draw_key *key, int level, int64_t index, const int *bands,
                       int count, spd_slice *slice)
{
    random_words bits[SPD_BAND_RING][SPD_BLOCK_MODES / LANES];
    for (int i = 0; i < count; i++) {
        const uint32_t tag = (uint32_t)level << 16 | ((uint32_t)bands[i] & 0xffff);
        for (int lane = 0; lane < SPD_BLOCK_MODES; lane += LANES) {
            bits[i][lane / LANES] = philox_lanes(key->words, index, tag, lane);
        }
    }
    for (int i = 0; i < count; i++) {
        for (int lane = 0; lane < SPD_BLOCK_MODES; lane += LANES) {
            shape_band(key, bands[i], lane, &bits[i][lane / LANES],
                       &slice->bands[spd_band_place(bands[i])]);
        }
    }
}

/** Solves y^n q(y) = share q(1) for the quadratic q of one of the spectrum's tails, and returns
 *  y^(1/3). Three Newton steps from this start reach single precision. */
INLINE floats invert_tail(ints is_low, floats share)
{
    const floats n = pick(is_low, spread(5), spread(6));
    const floats p0 = pick(is_low, spread(230), spread(209)),
                 p1 = pick(is_low, spread(-391), spread(-352)),
                 p2 = pick(is_low, spread(170), spread(152));
    const floats q0 = pick(is_low, spread(230.0F / 5), spread(209.0F / 6));
    const floats q1 = pick(is_low, spread(-391.0F / 6), spread(-352.0F / 7));
    const floats q2 = pick(is_low, spread(170.0F / 7), spread(152.0F / 8));
    const floats target = share * (q0 + q1 + q2), rough = exp2_of(log2_of(share) / n);
    floats y = rough * (0.67F + 0.33F * rough * rough * rough);
    for (int step = 0; step < 3; step++) {
        const floats fourth = (y * y) * (y * y), power = pick(is_low, fourth, fourth * y);
        y -= (power * y * (q0 + y * (q1 + y * q2)) - target) / (power * (p0 + y * (p1 + y * p2)));
    }
    return exp2_of(log2_of(y) * (1.0F / 3));
}

/** kappa^(1/3) [m^(-1/3)] by inverse transform. */
INLINE floats draw_wave_root(const spd_paper_density *density, words bits)
{
    const floats below = uniform_of(bits), above = uniform_of(~bits);
    const float low = (float)density->low_corner, high = (float)density->high_corner;
    const float low_share = (float)density->low_share, high_share = (float)density->high_share;
    const ints is_low = below < low_share, is_high = above < high_share;
    const floats depth =
        invert_tail(is_low, lesser(pick(is_low, below / low_share, above / high_share), spread(1)));
    // Between the corners the energy above kappa is linear in kappa^(-2/3).
    const floats between = greater(above - high_share, spread(0)) / (1 - low_share - high_share);
    const floats inertial = root_of(high * high + between * (low * low - high * high));
    return pick(is_low, depth, spread(1)) /
           pick(is_low, spread(low), pick(is_high, depth * high, inertial));
}

/** Two normal variates by Box and Muller: 22 bits make the radius and 10 the angle. */
INLINE phasor draw_normals(words bits)
{
    const floats uniform = (to_floats((ints)(bits >> 10)) + 0.5F) * 0x1p-22F;
    const floats radius = root_of(greater(log2_of(uniform) * (float)(-2 * M_LN2), spread(0)));
    const phasor angle = phasor_of(EXACT, turns_of(bits << 22 | 1U << 21));
    return (phasor){radius * angle.cosine, radius * angle.sine};
}

INLINE floats draw_exponential(words bits)
{
    return greater(-log2_of(uniform_of(bits)), spread(0));
}

/** Leaves the gap to the previous mode's time in `rough_time`. */
INLINE void draw_modes(const spd_draw_key *key, const spd_paper_density *density, int64_t index,
                       int first, int modes, spd_mode_block *block)
{
    const int lane = first % SPD_BLOCK_MODES;
    const random_words place = philox_lanes(key->words, index, 0, first),
                       noise = philox_lanes(key->words, index, 1, first);
    const floats root = draw_wave_root(density, place.at[0]);
    const triples along = draw_frame(key->planar, place.at[1], place.at[2]).along;
    const floats present = pick(lane_numbers(first) < modes, spread(1), spread(0));
    triples cosine_noise, sine_noise;
    for (int axis = 0; axis < 3; axis++) {
        const floats wave = along.at[axis] * (root * root * root * (float)(0.5 / M_PI));
        for (int i = 0; i < LANES; i++) {
            block->wave[axis][lane + i] = wave[i];
        }
        const phasor normals = draw_normals(noise.at[axis]);
        const floats size = key->planar && axis == 2 ? spread(0) : present;
        cosine_noise.at[axis] = size * normals.cosine;
        sine_noise.at[axis] = size * normals.sine;
    }
    store_noise(block->cosine_noise, lane, cosine_noise, along, key->projected);
    store_noise(block->sine_noise, lane, sine_noise, along, key->projected);
    store(block->root + lane, root);
    store(block->inverse_root + lane, 1 / root);
    store(block->gain + lane, 1 / shape_of(EXACT, root * (float)density->low_corner,
                                           (float)(1 / density->high_corner) / root)
                                      .value);
    store(block->rough_time + lane, present * draw_exponential(place.at[3]));
}

/* The partial sums of N + 1 exponential gaps, over their total, are N uniform times in order.
 * In order, the modes outside a time kernel's support can be skipped. */
static void draw_stratum(const spd_draw_key *key, const spd_paper_density *density, int64_t index,
                         int modes, spd_mode_block *blocks)
{
    const int block_count = (modes + SPD_BLOCK_MODES - 1) / SPD_BLOCK_MODES;
    double elapsed = 0;
    for (int b = 0; b < block_count; b++) {
        for (int lane = 0; lane < SPD_BLOCK_MODES; lane += LANES) {
            draw_modes(key, density, index, b * SPD_BLOCK_MODES + lane, modes, &blocks[b]);
        }
        for (int i = 0; i < SPD_BLOCK_MODES; i++) {
            blocks[b].time[i] = elapsed += blocks[b].rough_time[i];
        }
    }
    const double scale =
        1 / (elapsed + draw_exponential(philox_lanes(key->words, index, 2, 0).at[0])[0] + 1e-12);
    for (int b = 0; b < block_count; b++) {
        for (int i = 0; i < SPD_BLOCK_MODES; i++) {
            blocks[b].rough_time[i] = (float)(blocks[b].time[i] *= scale);
        }
    }
}

#endif

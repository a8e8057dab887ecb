/* Adding up modes where the plain sum will not do: with anisotropy, gains or derivatives. */
#ifndef SPD_KERNEL_TALLY_LANES_H
#define SPD_KERNEL_TALLY_LANES_H

#include "turbulence/kernel/math_lanes.h"

typedef struct {
    triples rows[3];
} matrices;

INLINE triples spread_vector(spd_vec3 vector)
{
    return (triples){{spread((float)vector.x), spread((float)vector.y), spread((float)vector.z)}};
}

INLINE matrices spread_matrix(const spd_mat3 *matrix)
{
    matrices result;
    for (int i = 0; i < 9; i++) {
        result.rows[i / 3].at[i % 3] = spread((float)matrix->at[i / 3][i % 3]);
    }
    return result;
}

/** (I - theta theta^T) A noise, for a wave vector of any length. */
INLINE triples stretched(const matrices *stretch, triples wave, triples noise)
{
    const triples full = {
        {dot(stretch->rows[0], noise), dot(stretch->rows[1], noise), dot(stretch->rows[2], noise)}};
    return add_scaled(full, -dot(full, wave) / dot(wave, wave), wave);
}

INLINE floats with_gain(floats weight, const spd_gain_block *gains, int lane, float age)
{
    return fused(fused(load(gains->rate + lane), spread(age), load(gains->gain + lane)), weight,
                 weight);
}

static void settle(const spd_gain_run *runs, int run_count, int ring_size, float age)
{
    for (const spd_gain_run *run = runs; run < runs + run_count; run++) {
        for (int b = run->first; b < run->first + run->count; b++) {
            spd_gain_block *block = &run->blocks[b < ring_size ? b : b - ring_size];
            for (int lane = 0; lane < SPD_BLOCK_MODES; lane += LANES) {
                store(block->gain + lane,
                      fused(load(block->rate + lane), spread(age), load(block->gain + lane)));
                store(block->rate + lane, spread(0));
            }
        }
    }
}

INLINE void add_value(spd_sum *sum, triples value)
{
    for (int i = 0; i < 3; i++) {
        sum->value.at[i] += total_of(value.at[i]);
    }
}

typedef struct {
    matrices stretch, stretch_slope[3];
    matrices shear; /**< the mean flow's gradient [1/s] */
    triples amplitude_slope, direction;
    triples value, slope[3]; /**< the second along each axis */
    floats squares;
} mode_tally;

INLINE void start_tally(mode_tally *tally, const spd_point *point, bool anisotropic)
{
    tally->shear = spread_matrix(&point->slope.velocity);
    tally->amplitude_slope = spread_vector(point->slope.amplitude);
    tally->direction = spread_vector(point->direction);
    tally->value = tally->slope[0] = tally->slope[1] = tally->slope[2] = no_triples();
    tally->squares = spread(0);
    if (anisotropic) {
        tally->stretch = spread_matrix(&point->stretch);
        for (int axis = 0; axis < 3; axis++) {
            tally->stretch_slope[axis] = spread_matrix(&point->slope.stretch[axis]);
        }
    }
}

/** Modes of the form weight (I - theta theta^T) A noise(alpha). */
typedef struct {
    triples wave; /**< [rad/m] */
    floats lag;   /**< t - s [s] */
    floats weight;
    triples weight_slope;
    triples noise, noise_slope; /**< the second by alpha */
} sloped_modes;

/** The modes' derivative along one axis. */
INLINE triples mode_slope(const mode_tally *tally, const sloped_modes *modes, bool anisotropic,
                          triples value, triples turning, int axis)
{
    // alpha = wave . (x - lag u(x))
    const triples shear = {{tally->shear.rows[0].at[axis], tally->shear.rows[1].at[axis],
                            tally->shear.rows[2].at[axis]}};
    const floats phase_slope = fused(-modes->lag, dot(modes->wave, shear), modes->wave.at[axis]);
    const floats weight_slope =
        fused(modes->weight, tally->amplitude_slope.at[axis], modes->weight_slope.at[axis]);
    const triples slope =
        add_scaled(scaled(value, weight_slope), modes->weight * phase_slope, turning);
    return anisotropic
               ? add_scaled(slope, modes->weight,
                            stretched(&tally->stretch_slope[axis], modes->wave, modes->noise))
               : slope;
}

/** `each` takes the number for each mode of the tasks that give one. */
INLINE void tally_modes(mode_tally *tally, const sloped_modes *modes, spd_task task,
                        bool anisotropic, float *each)
{
    const triples value =
        anisotropic ? stretched(&tally->stretch, modes->wave, modes->noise) : modes->noise;
    const triples turning = anisotropic
                                ? stretched(&tally->stretch, modes->wave, modes->noise_slope)
                                : modes->noise_slope;
    if (task == SPD_COMPONENTS) {
        const floats component = modes->weight * dot(value, tally->direction);
        store(each, component);
        tally->squares += component * component;
    } else if (task == SPD_DIVERGENCES) {
        store(each, mode_slope(tally, modes, anisotropic, value, turning, 0).at[0] +
                        mode_slope(tally, modes, anisotropic, value, turning, 1).at[1] +
                        mode_slope(tally, modes, anisotropic, value, turning, 2).at[2]);
    } else {
        tally->value = add_scaled(tally->value, modes->weight, value);
        for (int axis = 0; axis < 3; axis++) {
            tally->slope[axis] =
                add_scaled(tally->slope[axis], spread(1),
                           mode_slope(tally, modes, anisotropic, value, turning, axis));
        }
    }
}

INLINE void finish_tally(const mode_tally *tally, spd_task task, spd_sum *sum)
{
    if (task == SPD_COMPONENTS) {
        sum->squares += total_of(tally->squares);
    } else if (task == SPD_GRADIENT) {
        add_value(sum, tally->value);
        for (int i = 0; i < 9; i++) {
            sum->gradient.at[i / 3][i % 3] += total_of(tally->slope[i % 3].at[i / 3]);
        }
    }
}

#endif

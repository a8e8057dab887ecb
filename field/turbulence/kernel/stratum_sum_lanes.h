/* The paper scheme's sum. Every mode has a time and a wave number of its own, so phases are taken
 * in double precision and each weight is evaluated afresh. */
#ifndef SPD_KERNEL_STRATUM_SUM_LANES_H
#define SPD_KERNEL_STRATUM_SUM_LANES_H

#include "turbulence/kernel/spectrum_lanes.h"
#include "turbulence/kernel/tally_lanes.h"
#include "vec3.h"

/** Which of the mean velocity's components are not zero: none, the first, or any. */
enum { STILL = 0, ALONG_X = 1, MOVING = 3 };

/** Added to fewer turns than the second, the first leaves their fraction, plus a half, in the last
 *  23 bits. That is quicker than taking the fraction and narrowing it. */
static const double LIFT = 0x1.8p29 + 0.5, MOST_LIFTED = 0x1p27;

/** x - (t - s) u is start + drift times the mode's fraction of the stratum. */
typedef struct {
    doubles start[3], drift[3]; /**< [m] */
    floats lag, lag_step;       /**< likewise for t - s, over the time kernel's full width */
    floats low_corner, inverse_high_corner;
    int moving_axes;
    bool is_near_origin; /**< no phase exceeds MOST_LIFTED */
} stratum_view;

INLINE stratum_view view_stratum(const spd_point *point, const spd_stratum_job *job)
{
    stratum_view view = {
        .lag = spread((float)(job->lag / (2 * point->reach))),
        .lag_step = spread((float)(-job->length / (2 * point->reach))),
        .low_corner = spread((float)point->low_corner),
        .inverse_high_corner = spread((float)(1 / point->high_corner)),
        .moving_axes = point->velocity.y != 0 || point->velocity.z != 0 ? MOVING
                       : point->velocity.x != 0                         ? ALONG_X
                                                                        : STILL,
    };
    const double way = (fabs(job->lag) + job->length) * vec3_taxicab(point->velocity);
    view.is_near_origin = (vec3_taxicab(point->position) + way) * job->top_wave < MOST_LIFTED;
    for (int axis = 0; axis < 3; axis++) {
        view.start[axis] =
            spread_double(point->position.at[axis] - job->lag * point->velocity.at[axis]);
        view.drift[axis] = spread_double(job->length * point->velocity.at[axis]);
    }
    return view;
}

INLINE doubles mode_turns(const stratum_view *view, const spd_mode_block *block, int lane,
                          int moving_axes, double start)
{
    doubles turns = spread_double(start);
    for (int axis = 0; axis < 3; axis++) {
        const doubles place = axis < moving_axes
                                  ? fused_doubles(*(const doubles *)(block->time + lane),
                                                  view->drift[axis], view->start[axis])
                                  : view->start[axis];
        turns = fused_doubles(*(const doubles *)(block->wave[axis] + lane), place, turns);
    }
    return turns;
}

INLINE floats mode_phase(const stratum_view *view, const spd_mode_block *block, int lane)
{
    return narrow(fraction_of(mode_turns(view, block, lane, MOVING, 0)),
                  fraction_of(mode_turns(view, block, lane + LANES / 2, MOVING, 0)));
}

INLINE floats lifted_phase(const stratum_view *view, const spd_mode_block *block, int lane,
                           int moving_axes)
{
    const words bits = low_words(mode_turns(view, block, lane, moving_axes, LIFT),
                                 mode_turns(view, block, lane + LANES / 2, moving_axes, LIFT));
    return (floats)((bits & 0x7fffff) | (words)spread(1)) - 1.5F;
}

INLINE floats mode_lag(const stratum_view *view, const spd_mode_block *block, int lane)
{
    return fused(load(block->rough_time + lane), view->lag_step, view->lag);
}

INLINE shape mode_shape(const stratum_view *view, const spd_mode_block *block, int lane)
{
    const floats root = load(block->root + lane);
    return shape_of(FAST, root * view->low_corner,
                    view->inverse_high_corner * load(block->inverse_root + lane));
}

INLINE triples mode_waves(const spd_mode_block *block, int lane)
{
    triples waves;
    for (int axis = 0; axis < 3; axis++) {
        const doubles *halves = (const doubles *)(block->wave[axis] + lane);
        waves.at[axis] = narrow(halves[0], halves[1]);
    }
    return waves;
}

/** cosine a - sine b */
INLINE triples mode_noise(const spd_mode_block *block, int lane, floats cosine, floats sine)
{
    return add_scaled(scaled(load_triples(block->cosine_noise, lane), cosine), -sine,
                      load_triples(block->sine_noise, lane));
}

enum { TILE_BLOCKS = 8 };

/** Each pass over a tile is a short chain of operations, so the processor overlaps many modes. */
typedef struct {
    const spd_mode_block *blocks;
    int count;
    _Alignas(64) float phase[TILE_BLOCKS][SPD_BLOCK_MODES];
    float weight[TILE_BLOCKS][SPD_BLOCK_MODES];
} mode_tile;

/** Runs its statement for each block `b` of the tile, and each vector from `lane` on. */
#define FOR_LANES_OF(tile)                                                                         \
    for (int b = 0; b < (tile)->count; b++)                                                        \
    _Pragma("GCC unroll 4") for (int lane = 0; lane < SPD_BLOCK_MODES; lane += LANES)

INLINE void lift_tile(const stratum_view *view, mode_tile *tile, int moving_axes)
{
    FOR_LANES_OF (tile) {
        store(tile->phase[b] + lane, lifted_phase(view, &tile->blocks[b], lane, moving_axes));
    }
}

INLINE void place_tile(const stratum_view *view, mode_tile *tile)
{
    if (!view->is_near_origin) {
        FOR_LANES_OF (tile) {
            store(tile->phase[b] + lane, mode_phase(view, &tile->blocks[b], lane));
        }
    } else if (view->moving_axes == STILL) {
        lift_tile(view, tile, STILL);
    } else if (view->moving_axes == ALONG_X) {
        lift_tile(view, tile, ALONG_X);
    } else {
        lift_tile(view, tile, MOVING);
    }
}

/** Modes come in the order of their times, so only a job's first and last block can reach beyond
 *  the time kernel's support. */
INLINE void weigh_tile(const stratum_view *view, mode_tile *tile, bool is_inner, bool at_density)
{
    FOR_LANES_OF (tile) {
        const spd_mode_block *block = &tile->blocks[b];
        const floats lag = mode_lag(view, block, lane);
        const floats half = half_cosine(FAST, is_inner ? lag : held_lag(lag));
        const shape spectrum = mode_shape(view, block, lane);
        const floats both = half * spectrum.fourth;
        store(tile->weight[b] + lane,
              at_density ? half * half : both * both * load(block->gain + lane) * spectrum.root);
    }
}

INLINE void personalise_tile(const spd_gain_block *gains, float age, mode_tile *tile)
{
    FOR_LANES_OF (tile) {
        store(tile->weight[b] + lane,
              with_gain(load(tile->weight[b] + lane), &gains[b], lane, age));
    }
}

/** `stretch` is NULL for isotropic turbulence. */
INLINE triples add_tile(triples total, const mode_tile *tile, const matrices *stretch)
{
    triples less = no_triples();
    FOR_LANES_OF (tile) {
        const spd_mode_block *block = &tile->blocks[b];
        const floats turns = load(tile->phase[b] + lane), weight = load(tile->weight[b] + lane);
        const floats half = half_sine(FAST, turns), weighted = weight * half;
        const floats cosine = fused(-weighted, half, weight),
                     sine = weighted * half_cosine(FAST, turns);
        if (stretch) {
            total = add_scaled(
                total, spread(1),
                stretched(stretch, mode_waves(block, lane), mode_noise(block, lane, cosine, sine)));
        } else {
            total = add_scaled(total, cosine, load_triples(block->cosine_noise, lane));
            less = add_scaled(less, sine, load_triples(block->sine_noise, lane));
        }
    }
    return add_scaled(total, spread(-1), less);
}

static void sum_mode_values(const spd_point *point, const spd_stratum_job *job, spd_sum *sum)
{
    const stratum_view view = view_stratum(point, job);
    const matrices stretch = spread_matrix(&point->stretch);
    triples total = no_triples();
    mode_tile tile;
    for (int first = 0; first < job->block_count; first += TILE_BLOCKS) {
        tile.blocks = job->blocks + first;
        tile.count =
            job->block_count - first < TILE_BLOCKS ? job->block_count - first : TILE_BLOCKS;
        place_tile(&view, &tile);
        if (first == 0 || first + TILE_BLOCKS >= job->block_count) {
            weigh_tile(&view, &tile, false, job->at_density);
        } else if (job->at_density) {
            weigh_tile(&view, &tile, true, true);
        } else {
            weigh_tile(&view, &tile, true, false);
        }
        if (point->personal) {
            personalise_tile(job->gains + first, point->gain_age, &tile);
        }
        total =
            point->anisotropic ? add_tile(total, &tile, &stretch) : add_tile(total, &tile, NULL);
    }
    add_value(sum, scaled(total, spread(0.5F)));
}

static void tally_stratum(const spd_point *point, const spd_stratum_job *job, spd_sum *sum)
{
    const stratum_view view = view_stratum(point, job);
    const triples reach_slope = spread_vector(point->slope.reach);
    mode_tally tally;
    start_tally(&tally, point, point->anisotropic);
    for (const spd_mode_block *block = job->blocks; block < job->blocks + job->block_count;
         block++) {
        for (int lane = 0; lane < SPD_BLOCK_MODES; lane += LANES) {
            const phasor phase = phasor_of(FAST, mode_phase(&view, block, lane));
            const shape spectrum = mode_shape(&view, block, lane);
            const floats lag = mode_lag(&view, block, lane),
                         spectral = 0.5F * spectrum.value * load(block->gain + lane);
            const floats weight = spectral * doubled_time_kernel(lag);
            const sloped_modes modes = {
                .wave = scaled(mode_waves(block, lane), spread((float)(2 * M_PI))),
                .lag = lag * (float)(2 * point->reach),
                .weight = weight,
                .weight_slope = add_scaled(
                    scaled(reach_slope, spectral * doubled_time_kernel_slope(lag)),
                    weight * shape_power(spectrum), depth_slope(spectrum, &point->slope)),
                .noise = mode_noise(block, lane, phase.cosine, phase.sine),
                .noise_slope = mode_noise(block, lane, -phase.sine, phase.cosine),
            };
            tally_modes(&tally, &modes, point->task, point->anisotropic,
                        point->task == SPD_GRADIENT ? NULL
                                                    : job->gains[block - job->blocks].rate + lane);
        }
    }
    finish_tally(&tally, point->task, sum);
}

static void sum_stratum(const spd_point *point, const spd_stratum_job *job, spd_sum *sum)
{
    if (point->task == SPD_VALUE) {
        sum_mode_values(point, job, sum);
    } else {
        tally_stratum(point, job, sum);
    }
}

#endif

/* The vector kernel: it draws modes and sums them, in single precision but with exact phases.
 * Its source is the *_lanes.h files, which portable.c, avx2.c and avx512.c each compile. */
#ifndef SPD_TURBULENCE_KERNEL_H
#define SPD_TURBULENCE_KERNEL_H

#include <math.h>

#include "turbulence/point.h"

enum {
    SPD_BLOCK_MODES = 16,
    SPD_BAND_RING = 32,   /**< more bands than any spectrum spans */
    SPD_MOST_SLICES = 64, /**< in one job */
};

/* The adaptive scheme fades a mode in as the cube root of kappa/kappa_1, or of kappa_2/kappa, goes
 * from the first of these to the second. That loses under 0.5 % of k and 1.5 % of epsilon. */
#define SPD_FADE_START 0.56
#define SPD_FADE_END 0.66

/** What fixes a realization's modes. */
typedef struct {
    uint32_t words[2];
    bool planar;    /**< directions and noise in the x-y plane */
    bool projected; /**< isotropic: the noise is made normal to the wave vector once, when drawn */
} spd_draw_key;

/** The modes of one band in one slice. Mode n has 4^(n/16) times the band's first wave number.
 *  Wave vectors lie on an integer lattice, so a phase is a sum of 32-bit products that wraps at a
 *  full turn by itself, and is as exact far from the origin as near it. */
typedef struct {
    int32_t wave[3][SPD_BLOCK_MODES];
    uint32_t phase[SPD_BLOCK_MODES]; /**< [2^-32 turns] */
    float noise[3][SPD_BLOCK_MODES];
} spd_band_block;

typedef struct {
    int16_t band_held[SPD_BAND_RING];
    spd_band_block bands[SPD_BAND_RING];
} spd_slice;

static inline unsigned spd_band_place(int band)
{
    return (unsigned)band % SPD_BAND_RING;
}

/** A band's first wave number in lattice units. It differs between bands, so that they share no
 *  period; a band alone repeats after at least 512 of its longest waves. */
static inline double spd_band_lattice(int band)
{
    return 512 + 7.0625 * (double)((unsigned)band * 13 % SPD_BAND_RING);
}

/** One particle's changes to a block of modes: each weighs 1 + gain + rate gain_age times as much.
 */
typedef struct {
    float gain[SPD_BLOCK_MODES], rate[SPD_BLOCK_MODES];
} spd_gain_block;

/** `count` blocks of a stratum from `first` on, around its ring. */
typedef struct {
    spd_gain_block *blocks;
    int first, count;
} spd_gain_run;

typedef struct {
    const spd_slice *const *slices;
    spd_gain_block *const *gains; /**< for a personal point: each slice's, in the bands' ring */
    int slice_count;
    double lag;     /**< the point's time less the first slice's [s] */
    double spacing; /**< [s] */
    int first_beat; /**< slices count in fours: beat 0 has weight 0, beat 2 weight 1, odd ones 2 */
    double weight[3];
    spd_vec3 weight_slope[3]; /**< [1/m] */
    int first_band, band_count;
    double wave_number, wave_number_root; /**< the first band's first [1/m], and its cube root */
} spd_slice_job;

/** The paper's density p of wave numbers: the spectrum at one reference length and zeta. */
typedef struct {
    double size, low_corner, high_corner; /**< cube roots of L, L/kappa_1, L/kappa_2 [m^(1/3)] */
    double low_share, high_share;
} spd_paper_density;

/** Sixteen modes of the paper's scheme. */
typedef struct {
    double wave[3][SPD_BLOCK_MODES]; /**< [turns/m] */
    double time[SPD_BLOCK_MODES];    /**< as a fraction of the stratum */
    float rough_time[SPD_BLOCK_MODES];
    float cosine_noise[3][SPD_BLOCK_MODES], sine_noise[3][SPD_BLOCK_MODES];
    float root[SPD_BLOCK_MODES]; /**< kappa^(1/3) [m^(-1/3)] */
    float inverse_root[SPD_BLOCK_MODES];
    float gain[SPD_BLOCK_MODES]; /**< sqrt(Kolmogorov's law / p) */
} spd_mode_block;

typedef struct {
    const spd_mode_block *blocks;
    spd_gain_block *gains; /**< for a personal point: one for each block */
    int block_count;
    double lag;      /**< the point's time less the stratum's start [s] */
    double length;   /**< [s] */
    double top_wave; /**< [turns/m] that no mode exceeds */
    bool at_density; /**< the point's spectrum is p itself, so all modes weigh the same */
} spd_stratum_job;

/** The sums add to `sum` and leave out the factors that all modes share. */
typedef struct {
    const char *name;
    void (*draw_bands)(const spd_draw_key *key, int level, int64_t index, const int *bands,
                       int count, spd_slice *slice);
    void (*sum_slices)(const spd_point *point, const spd_slice_job *job, spd_sum *sum);
    void (*draw_stratum)(const spd_draw_key *key, const spd_paper_density *density, int64_t index,
                         int modes, spd_mode_block *blocks);
    void (*sum_stratum)(const spd_point *point, const spd_stratum_job *job, spd_sum *sum);
    /** Adds `age` times the rates to the gains, and makes the rates zero. */
    void (*settle)(const spd_gain_run *runs, int run_count, int ring_size, float age);
} spd_kernel;

extern const spd_kernel spd_kernel_portable, spd_kernel_avx2, spd_kernel_avx512;

/** Refuses a path that this processor lacks. */
spd_status spd_kernel_choose(spd_simd simd, const spd_kernel **kernel, spd_error *error);

#endif

#include "turbulence/reference.h"

#include "fail.h"
#include "turbulence/anisotropy.h"
#include "turbulence/model.h"
#include "turbulence/scales.h"
#include "vec3.h"

typedef struct {
    spd_sampler *sampler;
    spd_spectrum spectrum;
    double length; /**< L [m] */
    double speed;  /**< sqrt(k), and sqrt(2) in two dimensions [m/s] */
    spd_mat3 stretch;
    spd_mode_list *list;
} listing;

static spd_vec3 shape_noise(const listing *at, spd_vec3 wave, spd_vec3 noise)
{
    const spd_vec3 theta = vec3_unit(wave), stretched = mat3_apply(&at->stretch, noise);
    return vec3_add_scaled(stretched, -vec3_dot(theta, stretched), theta);
}

/** `mode` comes with W as its amplitude and with plain noise. */
static void add_mode(const listing *at, spd_mode mode, double kappa)
{
    mode.amplitude *=
        at->speed * sqrt(at->length * spd_spectrum_energy(&at->spectrum, at->length * kappa));
    mode.cosine_noise = shape_noise(at, mode.wave, mode.cosine_noise);
    mode.sine_noise = shape_noise(at, mode.wave, mode.sine_noise);
    at->list->modes[at->list->count++] = mode;
}

static spd_vec3 noise_of(const float (*rows)[SPD_BLOCK_MODES], int n)
{
    return vec3(rows[0][n], rows[1][n], rows[2][n]);
}

static spd_status list_paper(const listing *at, double time, spd_pool *pool, spd_error *error)
{
    const spd_field *field = at->sampler->field;
    const int modes = field->options.modes;
    const double stratum = field->options.stratum, length = pow(field->density.size, 3);
    const spd_spectrum density = {field->options.kolmogorov,
                                  length / pow(field->density.low_corner, 3),
                                  length / pow(field->density.high_corner, 3)};
    const spd_paper_indices indices = spd_paper_indices_at(time, at->list->reach, stratum);
    at->list->modes =
        spd_pool_alloc(pool, (indices.upper - indices.lower) * modes, sizeof(spd_mode));
    SPD_ALLOCATED(at->list->modes, error);
    for (int64_t index = indices.lower; index < indices.upper; index++) {
        const spd_mode_block *blocks = spd_paper_stratum(at->sampler, index);
        for (int i = 0; i < modes; i++) {
            const spd_mode_block *block = &blocks[i / SPD_BLOCK_MODES];
            const int n = i % SPD_BLOCK_MODES;
            const spd_vec3 wave =
                vec3_scale(vec3(block->wave[0][n], block->wave[1][n], block->wave[2][n]), 2 * M_PI);
            const double lag = (time - (double)index * stratum) - block->time[n] * stratum;
            const double kappa = vec3_norm(wave),
                         p = length * spd_spectrum_energy(&density, length * kappa);
            if (fabs(lag) < at->list->reach) {
                add_mode(at,
                         (spd_mode){wave, lag, sqrt(stratum / (modes * p)),
                                    noise_of(block->cosine_noise, n),
                                    noise_of(block->sine_noise, n)},
                         kappa);
            }
        }
    }
    return SPD_OK;
}

static double fade(const spd_spectrum *spectrum, double kappa)
{
    const double depth = cbrt(spd_min(kappa / spectrum->kappa_1, spectrum->kappa_2 / kappa));
    const double f = spd_clamp((depth - SPD_FADE_START) / (SPD_FADE_END - SPD_FADE_START), 0, 1);
    return f * f * (3 - 2 * f);
}

/** `duration` [s] is the slice's share of the time axis. */
static void list_band(const listing *at, const spd_slice *slice, int band, double lag,
                      double duration)
{
    const spd_band_block *block = &slice->bands[spd_band_place(band)];
    const double start = at->sampler->adaptive.band_shift * pow(4, band);
    for (int n = 0; n < SPD_BLOCK_MODES; n++) {
        const double kappa = start * pow(4, (double)n / SPD_BLOCK_MODES),
                     phase = 2 * M_PI * 0x1p-32 * block->phase[n];
        const spd_vec3 lattice = vec3(block->wave[0][n], block->wave[1][n], block->wave[2][n]),
                       noise = noise_of(block->noise, n);
        const double weight = sqrt(duration * kappa * log(4) / SPD_BLOCK_MODES) *
                              fade(&at->spectrum, at->length * kappa);
        add_mode(at,
                 (spd_mode){vec3_scale(lattice, start / spd_band_lattice(band)), lag, weight,
                            vec3_scale(noise, M_SQRT2 * cos(phase)),
                            vec3_scale(noise, M_SQRT2 * sin(phase))},
                 kappa);
    }
}

static spd_status list_adaptive(const listing *at, const spd_air *air, double time, spd_pool *pool,
                                spd_error *error)
{
    spd_point point = {.time = time};
    spd_point_prepare(at->sampler->field, air, &point);
    spd_adaptive_extent extent;
    spd_slice_job job;
    SPD_REQUIRE(spd_adaptive_plan(at->sampler, &point, &extent, &job), error,
                "the time %g s is out of range", time);
    // One band more on each side shows that the fast sum leaves out none that counts.
    extent.first_band--;
    extent.band_count += 2;
    at->list->modes = spd_pool_alloc(
        pool, (size_t)extent.slice_count * extent.band_count * SPD_BLOCK_MODES, sizeof(spd_mode));
    SPD_ALLOCATED(at->list->modes, error);
    spd_adaptive_forget(&at->sampler->adaptive);
    for (int i = 0; i < extent.slice_count; i++) {
        const spd_slice *slice = spd_adaptive_slice(at->sampler, &extent, i);
        const double weight = job.weight[(int[]){0, 2, 1, 2}[(job.first_beat + i) % 4]];
        for (int b = 0; b < extent.band_count; b++) {
            list_band(at, slice, extent.first_band + b, job.lag - i * job.spacing,
                      4 * job.spacing * weight * weight);
        }
    }
    return SPD_OK;
}

spd_status spd_reference_list(spd_sampler *sampler, const spd_air *air, double time, spd_pool *pool,
                              spd_mode_list *list, spd_error *error)
{
    const spd_field_options *options = &sampler->field->options;
    const spd_scales scales = spd_scales_of(air, spd_spectrum_zeta_limit(options->kolmogorov));
    *list = (spd_mode_list){.reach = options->lifetime * scales.time, .velocity = air->velocity};
    listing at = {.sampler = sampler,
                  .length = scales.length,
                  .speed = sqrt(air->k * (options->dimensions == 2 ? 2 : 1)),
                  .stretch = mat3_identity(),
                  .list = list};
    if (sampler->field->anisotropic) {
        const spd_anisotropy anisotropy = spd_anisotropy_of(air->stress);
        at.stretch = spd_anisotropy_factor(&anisotropy);
    }
    SPD_TRY(spd_spectrum_solve(options->kolmogorov, scales.inverse_reynolds, &at.spectrum, error));
    return options->scheme == SPD_SCHEME_PAPER ? list_paper(&at, time, pool, error)
                                               : list_adaptive(&at, air, time, pool, error);
}

spd_vec3 spd_reference_sum(const spd_mode_list *list, spd_vec3 position)
{
    spd_vec3 sum = {0};
    for (const spd_mode *mode = list->modes; mode < list->modes + list->count; mode++) {
        const double alpha =
            vec3_dot(mode->wave, vec3_add_scaled(position, -mode->lag, list->velocity));
        const double window = cos(M_PI * mode->lag / (2 * list->reach)),
                     weight = mode->amplitude * window * window;
        sum = vec3_add_scaled(sum, weight * cos(alpha), mode->cosine_noise);
        sum = vec3_add_scaled(sum, -weight * sin(alpha), mode->sine_noise);
    }
    return vec3_scale(sum, 2 / sqrt(3 * list->reach));
}

#include "turbulence/census.h"

#include "fail.h"
#include "flow/summary.h"
#include "turbulence/anisotropy.h"

#include "turbulence/scales.h"
#include "turbulence/spectrum.h"
#include "vec3.h"

bool spd_field_is_anisotropic(const spd_flow *flow, const spd_field_options *options)
{
    return options->anisotropy && options->dimensions == 3 && spd_flow_summarise(flow)->has_stress;
}

static void widen(spd_range *range, double value)
{
    range->min = spd_min(range->min, value);
    range->max = spd_max(range->max, value);
}

static void count_place(spd_census *census, const spd_air *air, double zeta_limit, bool anisotropic)
{
    widen(&census->speed, vec3_norm(air->velocity));
    if (air->k == 0) {
        census->still++;
        return;
    }
    const spd_scales given = spd_scales_of(air, INFINITY), held = spd_scales_of(air, zeta_limit);
    widen(&census->k, air->k);
    widen(&census->nu, air->nu);
    widen(&census->time, given.time);
    widen(&census->length, given.length);
    widen(&census->inverse_reynolds, given.inverse_reynolds);
    widen(&census->model_time, held.time);
    widen(&census->model_length, held.length);
    widen(&census->model_inverse_reynolds, held.inverse_reynolds);
    census->nearly_laminar += held.nearly_laminar;
    census->clipped_stress += anisotropic && spd_anisotropy_of(air->stress).clipped;
}

spd_status spd_census_take(const spd_flow *flow, const spd_field_options *options,
                           spd_census *census, spd_error *error)
{
    const spd_range empty = {INFINITY, -INFINITY};
    *census = (spd_census){.places = spd_flow_survey_count(flow)};
    census->speed = census->k = census->nu = empty;
    census->time = census->length = census->inverse_reynolds = empty;
    census->model_time = census->model_length = census->model_inverse_reynolds = empty;

    spd_probe *probe;
    SPD_TRY(spd_probe_create(flow, &probe, error));
    const double zeta_limit = spd_spectrum_zeta_limit(options->kolmogorov);
    const bool anisotropic = spd_field_is_anisotropic(flow, options);
    for (size_t i = 0; i < census->places; i++) {
        spd_vec3 position;
        double time;
        spd_air air;
        spd_error refusal;
        spd_probe_survey(probe, i, &position, &time, &air);
        if (spd_air_check(&air, position, time, &refusal) == SPD_OK) {
            count_place(census, &air, zeta_limit, anisotropic);
        } else {
            census->unusable++;
        }
    }
    spd_probe_free(probe);
    return SPD_OK;
}

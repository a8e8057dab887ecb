#include "release/sizes.h"

#include <gsl/gsl_cdf.h>

#include "vec3.h"

static double uncut_below(const spd_sizes *sizes, double diameter)
{
    if (diameter == 0 || isinf(diameter)) {
        return diameter > 0;
    }
    return sizes->kind == SPD_SIZES_LOG_NORMAL
               ? gsl_cdf_lognormal_P(diameter, log(sizes->scale), log(sizes->spread))
               : gsl_cdf_weibull_P(diameter, sizes->scale, sizes->spread);
}

double spd_sizes_kept(const spd_sizes *sizes)
{
    return uncut_below(sizes, sizes->max) - uncut_below(sizes, sizes->min);
}

static double cut_quantile(const spd_sizes *sizes, double below)
{
    const double uncut =
        spd_min(uncut_below(sizes, sizes->min) + below * spd_sizes_kept(sizes), 1 - 0x1p-53);
    const double diameter =
        sizes->kind == SPD_SIZES_LOG_NORMAL
            ? gsl_cdf_lognormal_Pinv(uncut, log(sizes->scale), log(sizes->spread))
            : gsl_cdf_weibull_Pinv(uncut, sizes->scale, sizes->spread);
    return spd_clamp(diameter, sizes->min, sizes->max);
}

static double table_quantile(const spd_sizes *sizes, double below)
{
    const spd_size_knot *low = sizes->knots, *high = low + sizes->knot_count - 1;
    while (high - low > 1) {
        const spd_size_knot *middle = low + (high - low) / 2;
        *(middle->below < below ? &low : &high) = middle;
    }
    return low->diameter +
           (below - low->below) / (high->below - low->below) * (high->diameter - low->diameter);
}

double spd_sizes_quantile(const spd_sizes *sizes, double below)
{
    switch (sizes->kind) {
    case SPD_SIZES_UNIFORM:
        return sizes->min + below * (sizes->max - sizes->min);
    case SPD_SIZES_LOG_NORMAL:
    case SPD_SIZES_ROSIN_RAMMLER:
        return cut_quantile(sizes, below);
    case SPD_SIZES_TABLE:
        return table_quantile(sizes, below);
    case SPD_SIZES_FIXED:
        break;
    }
    return sizes->scale;
}

#include "turbulence/spectrum.h"

#include <gsl/gsl_roots.h>

#include "fail.h"
#include "turbulence/binary_scale.h"
#include "vec3.h"

/* With a = kappa_1^(-2/3) and b = kappa_2^(-2/3), the integral conditions are
 *   ENERGY_LOW a - ENERGY_HIGH b = 1/C_K
 *   DISSIPATION_HIGH/b^2 - DISSIPATION_LOW/a^2 = 1/(2 zeta C_K) */
static const double ENERGY_LOW = 391.0 / 189, ENERGY_HIGH = 209.0 / 189;
static const double DISSIPATION_LOW = 1955.0 / 4536, DISSIPATION_HIGH = 209.0 / 135;

typedef struct {
    double kolmogorov, zeta;
} conditions;

static double a_from_b(double kolmogorov, double b)
{
    return (1 / kolmogorov + ENERGY_HIGH * b) * (1 / ENERGY_LOW);
}

static double dissipation_residual(double log_b, void *data)
{
    const conditions *given = data;
    const double b = exp(log_b), a = a_from_b(given->kolmogorov, b);
    const double dissipation = DISSIPATION_HIGH / (b * b) - DISSIPATION_LOW / (a * a);
    return log(2 * given->zeta * given->kolmogorov * dissipation);
}

double spd_spectrum_zeta_limit(double kolmogorov)
{
    return 0.14 * pow(1.5 / kolmogorov, 3);
}

spd_status spd_spectrum_solve(double kolmogorov, double zeta, spd_spectrum *spectrum,
                              spd_error *error)
{
    SPD_REQUIRE(zeta >= 1e-40 && zeta <= 1.02 * spd_spectrum_zeta_limit(kolmogorov), error,
                "the spectrum does not exist at epsilon nu/k^2 = %g", zeta);
    gsl_root_fsolver *solver = gsl_root_fsolver_alloc(gsl_root_fsolver_brent);
    SPD_ALLOCATED(solver, error);
    conditions given = {kolmogorov, zeta};
    gsl_function residual = {dissipation_residual, &given};
    const double corners_meet = -log(kolmogorov * (ENERGY_LOW - ENERGY_HIGH));
    gsl_root_fsolver_set(solver, &residual, corners_meet - 60, corners_meet);
    for (int i = 0; i < 100; i++) {
        gsl_root_fsolver_iterate(solver);
        if (gsl_root_fsolver_x_upper(solver) - gsl_root_fsolver_x_lower(solver) < 1e-13) {
            break;
        }
    }
    const double b = exp(gsl_root_fsolver_root(solver));
    gsl_root_fsolver_free(solver);
    *spectrum = (spd_spectrum){kolmogorov, pow(a_from_b(kolmogorov, b), -1.5), pow(b, -1.5)};
    return SPD_OK;
}

double spd_spectrum_energy(const spd_spectrum *spectrum, double kappa)
{
    const double corner = spd_clamp(kappa, spectrum->kappa_1, spectrum->kappa_2);
    const double inertial = spectrum->kolmogorov * pow(corner, -5.0 / 3);
    if (kappa < corner) {
        const double y = kappa / corner;
        return inertial * pow(y, 4) * (230 - 391 * y + 170 * y * y) / 9;
    }
    const double w = corner / kappa;
    return inertial * pow(w, 7) * (209 - 352 * w + 152 * w * w) / 9;
}

double spd_spectrum_low_share(const spd_spectrum *spectrum)
{
    return spectrum->kolmogorov * pow(spectrum->kappa_1, -2.0 / 3) * (ENERGY_LOW - 1.5);
}

double spd_spectrum_high_share(const spd_spectrum *spectrum)
{
    return spectrum->kolmogorov * pow(spectrum->kappa_2, -2.0 / 3) * (1.5 - ENERGY_HIGH);
}

/* The table's nodes divide each octave of zeta/zeta_limit evenly, so that the exponent and
 * mantissa of a number find its interval without a logarithm. */
spd_status spd_corner_table_fill(spd_corner_table *table, double kolmogorov, spd_error *error)
{
    table->kolmogorov = kolmogorov;
    table->zeta_limit = spd_spectrum_zeta_limit(kolmogorov);
    table->inverse_limit = 1 / table->zeta_limit;
    table->inverse_kolmogorov = 1 / kolmogorov;
    const int last = SPD_CORNER_OCTAVES * SPD_CORNER_STEPS;
    for (int i = 0; i <= last; i++) {
        const double zeta =
            table->zeta_limit * ldexp(1 + (double)(i % SPD_CORNER_STEPS) / SPD_CORNER_STEPS,
                                      i / SPD_CORNER_STEPS - SPD_CORNER_OCTAVES);
        spd_spectrum spectrum;
        SPD_TRY(spd_spectrum_solve(kolmogorov, zeta, &spectrum, error));
        const double b = pow(spectrum.kappa_2, -2.0 / 3), a = a_from_b(kolmogorov, b);
        const double stiffness = DISSIPATION_HIGH / (b * b * b) -
                                 DISSIPATION_LOW / (a * a * a) * ENERGY_HIGH / ENERGY_LOW;
        const double b_slope = 1 / (4 * zeta * zeta * kolmogorov * stiffness);
        table->nodes[i].value = sqrt(b);
        table->nodes[i].slope = b_slope / (2 * sqrt(b)) * table->zeta_limit;
    }
    table->nodes[last + 1] = table->nodes[last];
    return SPD_OK;
}

spd_corners spd_corner_table_read(const spd_corner_table *table, double zeta)
{
    const double given = zeta * table->inverse_limit;
    const double held = spd_clamp(given, spd_power_of_two(-SPD_CORNER_OCTAVES), 1);
    const int octave = spd_binary_exponent(held);
    const double width = spd_power_of_two(octave) / SPD_CORNER_STEPS;
    const double steps = held * spd_power_of_two(-octave) * SPD_CORNER_STEPS;
    const int i = (octave + SPD_CORNER_OCTAVES - 1) * SPD_CORNER_STEPS + (int)steps;

    // Cubic Hermite interpolation.
    const double f = steps - (int)steps, rise = table->nodes[i + 1].value - table->nodes[i].value;
    const double linear = table->nodes[i].slope * width;
    const double cubic = linear + table->nodes[i + 1].slope * width - 2 * rise;
    const double square = rise - linear - cubic;
    const double high = table->nodes[i].value + f * (linear + f * (square + f * cubic));
    const double power =
        given == held ? (linear + f * (2 * square + 3 * f * cubic)) * steps / high : 0;

    const double b = high * high,
                 a = (table->inverse_kolmogorov + ENERGY_HIGH * b) * (1 / ENERGY_LOW);
    return (spd_corners){sqrt(a), high, power * (ENERGY_HIGH / ENERGY_LOW) * b / a, power};
}

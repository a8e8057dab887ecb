#include <gsl/gsl_integration.h>

#include "support/expect.h"
#include "turbulence/spectrum.h"
#include "vec3.h"

typedef struct {
    spd_spectrum spectrum;
    int power;
} moment;

static double moment_density(double log_kappa, void *data)
{
    const moment *m = data;
    return exp((m->power + 1) * log_kappa) * spd_spectrum_energy(&m->spectrum, exp(log_kappa));
}

static double integrate(spd_spectrum spectrum, int power, double from, double to)
{
    gsl_integration_workspace *workspace = gsl_integration_workspace_alloc(1000);
    moment m = {spectrum, power};
    double value, error;
    gsl_integration_qag(&(gsl_function){moment_density, &m}, log(from), log(to), 0, 1e-10, 1000,
                        GSL_INTEG_GAUSS21, workspace, &value, &error);
    gsl_integration_workspace_free(workspace);
    return value;
}

Test(spectrum, corners_match_an_independent_solution)
{
    const double rows[][3] = {{0.1, 1.95396899, 2.18376165},
                              {0.005, 3.92155157, 17.3117468},
                              {1e-4, 5.18610939, 316.357047},
                              {1e-9, 5.46557278, 1777459.34}};
    for (size_t i = 0; i < SPD_COUNT(rows); i++) {
        spd_spectrum spectrum;
        ASSERT_OK(spd_spectrum_solve(1.5, rows[i][0], &spectrum, &test_error));
        EXPECT_NEAR(spectrum.kappa_1 / rows[i][1], 1, 1e-8);
        EXPECT_NEAR(spectrum.kappa_2 / rows[i][2], 1, 1e-8);
    }
}

Test(spectrum, holds_unit_energy_and_dissipation_for_any_constant)
{
    const double rows[][2] = {{1.5, 0.14}, {1.5, 1e-3}, {1.7, 0.09}, {1.2, 1e-7}};
    for (size_t i = 0; i < SPD_COUNT(rows); i++) {
        spd_spectrum spectrum;
        ASSERT_OK(spd_spectrum_solve(rows[i][0], rows[i][1], &spectrum, &test_error));
        EXPECT_NEAR(integrate(spectrum, 0, 1e-3, 1e10), 1, 1e-8);
        EXPECT_NEAR(integrate(spectrum, 2, 1e-3, 1e10) * 2 * rows[i][1], 1, 1e-8);
        EXPECT_NEAR(integrate(spectrum, 0, 1e-3, spectrum.kappa_1),
                    spd_spectrum_low_share(&spectrum), 1e-8);
        EXPECT_NEAR(integrate(spectrum, 0, spectrum.kappa_2, 1e10),
                    spd_spectrum_high_share(&spectrum), 1e-8);
    }
}

Test(spectrum, is_refused_where_it_does_not_exist)
{
    spd_spectrum spectrum;
    EXPECT_REFUSED(spd_spectrum_solve(1.5, 0.15, &spectrum, &test_error), "0.15");
}

Test(spectrum, table_matches_the_roots_and_their_slopes)
{
    static spd_corner_table table;
    ASSERT_OK(spd_corner_table_fill(&table, 1.5, &test_error));
    for (int i = 0; i < 100; i++) {
        const double zeta = 0.14 * pow(0.7, i);
        spd_spectrum at, below;
        ASSERT_OK(spd_spectrum_solve(1.5, zeta, &at, &test_error));
        ASSERT_OK(spd_spectrum_solve(1.5, zeta * exp(-1e-6), &below, &test_error));
        const spd_corners corners = spd_corner_table_read(&table, zeta);
        EXPECT_NEAR(corners.low * cbrt(at.kappa_1), 1, 1e-6);
        EXPECT_NEAR(corners.high * cbrt(at.kappa_2), 1, 1e-6);
        EXPECT_NEAR(corners.low_power, log(below.kappa_1 / at.kappa_1) / 3e-6, 1e-4);
        EXPECT_NEAR(corners.high_power, log(below.kappa_2 / at.kappa_2) / 3e-6, 1e-4);
    }
}

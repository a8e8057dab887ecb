/* Second moments between two points, against closed forms and a quadrature of the model. */
#include <gsl/gsl_sf_bessel.h>

#include "support/estimate.h"
#include "support/turbulence.h"
#include "turbulence/spectrum.h"

Test(slow_two_point, structure_functions_match_their_exact_values)
{
    // zeta, r, and the longitudinal and transversal functions over r^(2/3), for k = epsilon = 1.
    const struct {
        const char *zeta;
        double distance, along, across;
    } rows[] = {{"1e-4", 1e-2, 0.9368, 1.5846},
                {"1e-4", 1e-1, 1.7157, 2.3375},
                {"1e-9", 1e-2, 1.9676, 2.6234}};
    for (size_t i = 0; i < 2 * SPD_COUNT(rows); i++) {
        const size_t row = i / 2;
        test_field made = open_field(formula_flow("1", "1", rows[row].zeta),
                                     scheme_with((spd_scheme)(i % 2), 200));
        estimate along = {0}, across = {0};
        for (int r = 0; r < 32000; r++) {
            spd_sampler_select(made.sampler, r);
            const spd_vec3 step = vec3_sub(fluctuation_at(&made, vec3(rows[row].distance, 0, 0), 0),
                                           fluctuation_at(&made, vec3(0, 0, 0), 0));
            observe(&along, step.x * step.x / pow(rows[row].distance, 2.0 / 3));
            observe(&across,
                    (step.y * step.y + step.z * step.z) / 2 / pow(rows[row].distance, 2.0 / 3));
        }
        EXPECT_SECOND_MOMENT(&along, rows[row].along);
        EXPECT_SECOND_MOMENT(&across, rows[row].across);
        close_field(&made);
    }
}

typedef struct {
    spd_vec3 position;
    double time;
} event;

/** Of u'(a) . u'(b)/2. */
static estimate covariance(const test_field *made, event a, event b, int realizations)
{
    const spd_air air_a = air_at(made, a.position, a.time),
                  air_b = air_at(made, b.position, b.time);
    estimate product = {0};
    for (int r = 0; r < realizations; r++) {
        spd_sampler_select(made->sampler, r);
        const spd_vec3 first = spd_sampler_velocity(made->sampler, &air_a, a.position, a.time);
        observe(&product,
                vec3_dot(first, spd_sampler_velocity(made->sampler, &air_b, b.position, b.time)) /
                    2);
    }
    return product;
}

Test(slow_two_point, time_correlation_along_the_mean_flow_matches_its_closed_form)
{
    spd_flow_options flow = formula_flow("1", "1", "0.01");
    flow.velocity[0] = "20";
    for (spd_scheme scheme = SPD_SCHEME_ADAPTIVE; scheme <= SPD_SCHEME_PAPER; scheme++) {
        test_field made = open_field(flow, scheme_with(scheme, 100));
        for (int i = 1; i <= 5; i++) {
            const double r = 0.2 * i, lag = 0.8 * r;
            const estimate measured = covariance(&made, (event){vec3(0, 0, 0), 3},
                                                 (event){vec3(20 * lag, 0, 0), 3 + lag}, 12000);
            const double exact =
                (1 - r) * (2 + cos(2 * M_PI * r)) / 3 + sin(2 * M_PI * r) / (2 * M_PI);
            EXPECT_MEAN(&measured, exact);
            if (i == 1) {
                EXPECT_SECOND_MOMENT(&measured, exact);
            }
        }
        close_field(&made);
    }
}

static double time_kernel(const spd_air *air, double lag)
{
    const double reach = 0.4 * air->k / air->epsilon;
    return fabs(lag) < reach ? 2 / sqrt(3 * reach) * pow(cos(M_PI * lag / (2 * reach)), 2) : 0;
}

/** The model's integral over s and kappa; over theta it leaves sin(kappa r)/(kappa r). */
static double quadrature(const test_field *made, event a, event b)
{
    const spd_air airs[2] = {air_at(made, a.position, a.time), air_at(made, b.position, b.time)};
    spd_spectrum spectra[2];
    double lengths[2];
    for (int i = 0; i < 2; i++) {
        lengths[i] = pow(airs[i].k, 1.5) / airs[i].epsilon;
        ASSERT_OK(spd_spectrum_solve(1.5, airs[i].epsilon * airs[i].nu / pow(airs[i].k, 2),
                                     &spectra[i], &test_error));
    }
    const double time_step = 0.4 * airs[0].k / airs[0].epsilon / 30, log_step = 0.02;
    double sum = 0;
    for (int i = -30; i <= 30; i++) {
        const double s = a.time + i * time_step, kernels = time_kernel(&airs[0], a.time - s) *
                                                           time_kernel(&airs[1], b.time - s);
        const double apart =
            vec3_distance(vec3_add_scaled(a.position, s - a.time, airs[0].velocity),
                          vec3_add_scaled(b.position, s - b.time, airs[1].velocity));
        for (int j = -100; j < 400; j++) {
            const double kappa = exp(j * log_step) / lengths[0];
            const double energies = spd_spectrum_energy(&spectra[0], lengths[0] * kappa) *
                                    spd_spectrum_energy(&spectra[1], lengths[1] * kappa);
            sum += kernels * sqrt(energies) * gsl_sf_bessel_j0(kappa * apart) * kappa;
        }
    }
    return sum * time_step * log_step * sqrt(airs[0].k * airs[1].k * lengths[0] * lengths[1]);
}

Test(slow_two_point, covariance_in_an_inhomogeneous_flow_is_the_models)
{
    spd_flow_options flow = formula_flow("2^cos(pi + pi*x)", "2^(-cos(pi + pi*x))", "1");
    flow.velocity[0] = "(x - 1.5)^2";
    flow.velocity[1] = "-2*(x - 1.5)*y";
    flow.scale_ratio = 0.08;
    flow.inverse_reynolds = 0.005;
    const event from = {vec3(0.5, 0.1, 0), 0};
    const event others[] = {
        {vec3(0.51, 0.1, 0), 0.005}, {vec3(0.53, 0.1, 0), 0}, {vec3(0.52, 0.105, 0), 0.02}};
    for (spd_scheme scheme = SPD_SCHEME_ADAPTIVE; scheme <= SPD_SCHEME_PAPER; scheme++) {
        test_field made =
            open_field(flow, scheme_with(scheme, scheme == SPD_SCHEME_PAPER ? 32 : 0));
        for (size_t i = 0; i < SPD_COUNT(others); i++) {
            const estimate measured = covariance(&made, from, others[i], 12000);
            const double exact = quadrature(&made, from, others[i]);
            EXPECT_MEAN(&measured, exact);
            if (i == 0) {
                EXPECT_SECOND_MOMENT(&measured, exact);
            }
        }
        close_field(&made);
    }
}

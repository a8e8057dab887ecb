/* Corollary 3.3 of the paper, and the shape of the one-point distribution. */
#include "flow/summary.h"
#include "support/estimate.h"
#include "support/turbulence.h"
#include "turbulence/census.h"

typedef struct {
    estimate energy, stress[6], strain, divergence, fourth;
    double modes;
} moments;

static moments measure(spd_flow_options flow, spd_field_options options, spd_vec3 position,
                       int realizations)
{
    test_field made = open_field(flow, options);
    spd_air air, slope[3];
    cr_assert(spd_probe_air_slope(made.probe, position, 0, &air, slope));
    moments m = {0};
    for (int r = 0; r < realizations; r++) {
        spd_sampler_select(made.sampler, r);
        spd_mat3 g;
        const spd_vec3 u = vec3_scale(
            spd_sampler_gradient(made.sampler, &air, slope, position, 0, &g), 1 / sqrt(air.k));
        const double products[6] = {u.x * u.x, u.x * u.y, u.x * u.z,
                                    u.y * u.y, u.y * u.z, u.z * u.z};
        double strain = 0;
        for (int i = 0; i < 9; i++) {
            strain += pow(g.at[i / 3][i % 3] + g.at[i % 3][i / 3], 2) / 2;
        }
        for (int i = 0; i < 6; i++) {
            observe(&m.stress[i], products[i]);
        }
        observe(&m.energy, vec3_dot(u, u) / 2);
        observe(&m.strain, strain * air.nu / air.epsilon);
        observe(&m.divergence, pow(g.at[0][0] + g.at[1][1] + g.at[2][2], 2) * air.nu / air.epsilon);
        observe(&m.fourth, (pow(u.x, 4) + pow(u.y, 4) + pow(u.z, 4)) / 3 * 2.25);
    }
    m.modes = (double)spd_sampler_count(made.sampler).modes_summed / realizations;
    close_field(&made);
    return m;
}

static double flatness_of(const moments *m)
{
    return mean_of(&m->fourth) / pow(mean_of(&m->energy), 2);
}

static spd_flow_options papers_flow(double scale_ratio)
{
    spd_flow_options flow = formula_flow("1 + sin(2*pi*x)/2", "1", "1");
    flow.scale_ratio = scale_ratio;
    flow.inverse_reynolds = 0.005;
    return flow;
}

Test(slow_one_point, energy_and_dissipation_are_the_flows)
{
    for (spd_scheme scheme = SPD_SCHEME_ADAPTIVE; scheme <= SPD_SCHEME_PAPER; scheme++) {
        const moments m =
            measure(papers_flow(0.01), scheme_with(scheme, 128), vec3(0.1, 0, 0), 12000);
        EXPECT_SECOND_MOMENT(&m.energy, 1);
        EXPECT_SECOND_MOMENT(&m.strain, 1);
    }
}

Test(slow_one_point, divergence_falls_with_the_scale_ratio)
{
    for (spd_scheme scheme = SPD_SCHEME_ADAPTIVE; scheme <= SPD_SCHEME_PAPER; scheme++) {
        const moments coarse =
            measure(papers_flow(0.08), scheme_with(scheme, 256), vec3(0.1, 0, 0), 3000);
        const moments fine =
            measure(papers_flow(0.01), scheme_with(scheme, 256), vec3(0.1, 0, 0), 3000);
        EXPECT_NEAR(
            mean_of(&fine.divergence) * 64, mean_of(&coarse.divergence),
            4 * hypot(64 * standard_error(&fine.divergence), standard_error(&coarse.divergence)));
    }
}

static void expect_stresses(const char *const given[6], const double expected[6], size_t clipped)
{
    spd_flow_options flow = formula_flow("1", "1", "0.01");
    memcpy(flow.stress, given, sizeof flow.stress);
    for (spd_scheme scheme = SPD_SCHEME_ADAPTIVE; scheme <= SPD_SCHEME_PAPER; scheme++) {
        const moments m = measure(flow, scheme_with(scheme, 64), vec3(0, 0, 0), 50000);
        for (int i = 0; i < 6; i++) {
            EXPECT_MEAN(&m.stress[i], expected[i]);
        }
        EXPECT_SECOND_MOMENT(&m.stress[0], expected[0]);
    }
    test_field made = open_field(flow, spd_field_options_default());
    spd_census census;
    ASSERT_OK(spd_census_take(made.flow, spd_field_settings(made.field), &census, &test_error));
    cr_expect_eq(census.clipped_stress, clipped * census.places);
    close_field(&made);
}

Test(slow_one_point, reynolds_stresses_are_the_flows)
{
    expect_stresses((const char *[]){"1", "-0.2", "0.1", "0.4", "0", "0.6"},
                    (double[]){1, -0.2, 0.1, 0.4, 0, 0.6}, 0);
}

Test(slow_one_point, a_stress_below_a_fifth_of_k_is_raised_to_it)
{
    // The excesses over k/5, 1.1 and 0.4, are scaled to sum to 1.4.
    expect_stresses((const char *[]){"1.3", "0", "0", "0.1", "0", "0.6"},
                    (double[]){0.2 + 1.1 * 1.4 / 1.5, 0, 0, 0.2, 0, 0.2 + 0.4 * 1.4 / 1.5}, 1);
}

Test(slow_one_point, two_dimensions_hold_the_energy_in_the_plane)
{
    for (spd_scheme scheme = SPD_SCHEME_ADAPTIVE; scheme <= SPD_SCHEME_PAPER; scheme++) {
        spd_field_options options = scheme_with(scheme, 64);
        options.dimensions = 2;
        const moments m = measure(papers_flow(0.08), options, vec3(0.3, 0, 0), 30000);
        EXPECT_SECOND_MOMENT(&m.energy, 1);
        cr_expect_eq(m.stress[5].sum, 0);
    }
}

Test(slow_one_point, distribution_tends_to_a_gaussian)
{
    for (spd_scheme scheme = SPD_SCHEME_ADAPTIVE; scheme <= SPD_SCHEME_PAPER; scheme++) {
        const moments few =
            measure(formula_flow("1", "1", "1e-3"), scheme_with(scheme, 2), vec3(0, 0, 0), 20000);
        const moments many =
            measure(formula_flow("1", "1", "1e-3"), scheme_with(scheme, 500), vec3(0, 0, 0), 10000);
        cr_expect_gt(mean_of(&few.fourth), 3 + 4 * standard_error(&few.fourth));
        EXPECT_MEAN(&many.fourth, 3);
    }
}

Test(slow_one_point, slot_die_costs_the_same_across_five_decades_of_eddy_time)
{
    const spd_flow_options flow = file_flow(SPD_SOURCE_DIR "/cases/flows/slot-die");
    test_field made = open_field(flow, spd_field_options_default());
    spd_vec3 places[3] = {vec3(0, 0, 0), vec3(0, 0, 0), vec3(0.02, 0, 0)};
    double times[2] = {INFINITY, 0};
    for (size_t i = 0; i < spd_flow_survey_count(made.flow); i++) {
        spd_vec3 position;
        spd_air air;
        double time;
        spd_probe_survey(made.probe, i, &position, &time, &air);
        for (int longest = 0; longest < 2; longest++) {
            if ((air.k / air.epsilon > times[longest]) == longest) {
                times[longest] = air.k / air.epsilon;
                places[longest] = position;
            }
        }
    }
    close_field(&made);
    cr_expect_gt(times[1] / times[0], 1e5);
    spd_range modes = {INFINITY, 0};
    for (int i = 0; i < 3; i++) {
        const moments m = measure(flow, spd_field_options_default(), places[i], 14000);
        EXPECT_SECOND_MOMENT(&m.energy, 1);
        cr_expect_lt(flatness_of(&m), 3.3);
        modes = (spd_range){spd_min(modes.min, m.modes), spd_max(modes.max, m.modes)};
    }
    cr_expect_lt(modes.max / modes.min, 4);
}

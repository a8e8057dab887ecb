#include "flow/formula.h"

#include "flow/boundary.h"
#include "flow/summary.h"
#include "support/expect.h"
#include "vec3.h"

static const char *const variables[] = {"x", "T"};

static double value_at_3(const char *text)
{
    spd_formula *formula;
    ASSERT_OK(spd_formula_create(text, variables, 2, &formula, &test_error));
    const double value = spd_formula_evaluate(formula, (double[]){3, 400});
    spd_formula_free(formula);
    return value;
}

Test(formula, means_what_engineers_expect)
{
    EXPECT_NEAR(value_at_3("-x^2"), -9, 0);
    EXPECT_NEAR(value_at_3("-2^2"), -4, 0);
    EXPECT_NEAR(value_at_3("2^x^2"), 512, 0);
    EXPECT_NEAR(value_at_3("x**-1"), 1.0 / 3, 1e-16);
    EXPECT_NEAR(value_at_3("exp(-(x-1)^2)"), exp(-4), 1e-16);
    EXPECT_NEAR(value_at_3("log (x) + log10(100)"), log(3) + 2, 1e-15);
    EXPECT_NEAR(value_at_3("1/2*1.0D1 + cos(pi)"), 4, 0);
    EXPECT_NEAR(value_at_3("x >= 3 ? max(T, 1) : 0"), 400, 0);
}

Test(formula, slips_are_refused)
{
    EXPECT_REFUSED(spd_formula_check("1,5", variables, 2, &test_error), "with a point");
    EXPECT_REFUSED(spd_formula_check("(1,5)*x", variables, 2, &test_error), "(1,5)");
    EXPECT_REFUSED(spd_formula_check("x=2", variables, 2, &test_error), "assigns");
    EXPECT_REFUSED(spd_formula_check("2*t", variables, 2, &test_error), "did you mean 'T'");
    EXPECT_REFUSED(spd_formula_check("10 m/s", variables, 2, &test_error), "without units");
    EXPECT_REFUSED(spd_formula_check("sin(x", variables, 2, &test_error), "parenthesis");
    EXPECT_REFUSED(spd_formula_check("1/0", variables, 2, &test_error), "not finite");
    EXPECT_REFUSED(spd_formula_check("", variables, 2, &test_error), "empty");
}

Test(formula_flow, derives_scales_and_differentiates)
{
    spd_flow_options options = spd_flow_options_default();
    options.velocity[0] = "x^2*t";
    options.stress[0] = "2*y";
    options.stress[5] = "4";
    options.omega = "10*x";
    options.temperature = "300 + 50*z";
    options.scale_ratio = 0.5;
    options.inverse_reynolds = 0.01;
    spd_flow *flow;
    spd_probe *probe;
    ASSERT_OK(spd_flow_create(&options, &flow, &test_error));
    ASSERT_OK(spd_probe_create(flow, &probe, &test_error));
    spd_air air, slope[3], warmer;
    cr_expect(spd_probe_air_slope(probe, vec3(3, 1, 2), 2, &air, slope));
    EXPECT_NEAR(air.velocity.x, 18, 0);
    EXPECT_NEAR(air.k, 3, 0);
    EXPECT_NEAR(air.epsilon, 0.09 * 3 * 30 / 0.5, 1e-13);
    EXPECT_NEAR(air.nu, 0.005, 1e-17);
    EXPECT_NEAR(air.conductivity, 0.0338, 0.0005); // tables give this for 400 K
    EXPECT_NEAR(slope[0].velocity.x, 12, 1e-7);
    EXPECT_NEAR(slope[1].epsilon, 0.09 * 30 / 0.5, 1e-7);
    spd_probe_air(probe, vec3(3, 1, 2.001), 2, &warmer);
    EXPECT_NEAR(slope[2].conductivity, (warmer.conductivity - air.conductivity) / 0.001, 1e-6);
    const spd_flow_summary *summary = spd_flow_summarise(flow);
    cr_expect(summary->has_turbulence && !summary->is_steady && !summary->is_uniform);
    spd_probe_air(probe, vec3(3, -9, 2), 2, &air);
    EXPECT_REFUSED(spd_air_check(&air, vec3(3, -9, 2), 2, &test_error), "k is -7 at (3, -9, 2)");
    spd_probe_free(probe);
    spd_flow_free(flow);
}

Test(formula_flow, has_a_box_with_partner_faces)
{
    spd_flow_options options = spd_flow_options_default();
    options.velocity[0] = "sqrt(y)";
    options.domain = (spd_box){vec3(0, 0, -INFINITY), vec3(2, 1, 5)};
    spd_flow *flow;
    spd_probe *probe;
    ASSERT_OK(spd_flow_create(&options, &flow, &test_error));
    ASSERT_OK(spd_probe_create(flow, &probe, &test_error));
    cr_assert_eq(spd_flow_patch_count(flow), 5);
    cr_expect(spd_flow_patch(flow, 1)->partner == 0 && spd_flow_patch(flow, 4)->partner == -1);
    EXPECT_NEAR(spd_flow_patch(flow, 1)->to_partner.shift.x, -2, 0);
    spd_air air;
    cr_expect(!spd_probe_air(probe, vec3(1, -0.1, 0), 0, &air) && air.velocity.x == 0);
    spd_hit hit;
    const double standoff[5] = {0, 0, 0, 0.25, 0};
    cr_assert(spd_probe_trace(probe, vec3(1, 0.5, 0), vec3(1, 1.5, 0), standoff, &hit));
    cr_expect(hit.patch == 3 && hit.fraction == 0.25 && hit.position.y == 0.75);
    cr_expect_not(spd_probe_trace(probe, vec3(1, 0, 0), vec3(1.5, 0, 0), NULL, &hit));
    cr_expect(spd_probe_trace(probe, vec3(1, 0, 0), vec3(1, -1, 0), NULL, &hit) && !hit.fraction);
    EXPECT_NEAR(spd_probe_nearest(probe, vec3(1, 0.25, 0), NULL, &hit), 0.25, 0);
    spd_probe_free(probe);
    spd_flow_free(flow);
}

Test(formula, a_long_faulty_one_does_not_overrun_the_parsers_message)
{
    char text[3900] = "1&";
    for (size_t i = 2; i + 2 < sizeof text; i += 2) {
        text[i] = '1';
        text[i + 1] = '&';
    }
    for (int turn = 0; turn < 2; turn++) {
        EXPECT_REFUSED(spd_formula_check(text, variables, 2, &test_error), "near character");
    }
    EXPECT_NEAR(value_at_3("2*x"), 6, 0);
}

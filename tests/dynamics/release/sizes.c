#include "release/sizes.h"
#include "support/expect.h"

/** The mean of d^power over the distribution, by the midpoint rule on its quantiles. */
static double moment(const spd_sizes *sizes, double power)
{
    enum { POINTS = 100000 };
    double sum = 0;
    for (int i = 0; i < POINTS; i++) {
        sum += pow(spd_sizes_quantile(sizes, (i + 0.5) / POINTS), power);
    }
    return sum / POINTS;
}

Test(sizes, fixed_is_one_diameter)
{
    const spd_sizes sizes = {.kind = SPD_SIZES_FIXED, .scale = 2e-5};
    cr_expect_eq(spd_sizes_quantile(&sizes, 0.001), 2e-5);
    cr_expect_eq(spd_sizes_quantile(&sizes, 0.999), 2e-5);
}

Test(sizes, uniform_has_its_moments)
{
    const spd_sizes sizes = {.kind = SPD_SIZES_UNIFORM, .min = 1, .max = 3};
    EXPECT_NEAR(moment(&sizes, 1), 2, 1e-9);
    EXPECT_NEAR(moment(&sizes, 3), 10, 1e-8);
}

Test(sizes, log_normal_follows_hatch_and_choate)
{
    const spd_sizes sizes = {SPD_SIZES_LOG_NORMAL, .scale = 2e-5, .spread = 1.4, .max = INFINITY};
    const double width = log(1.4) * log(1.4);
    EXPECT_NEAR(spd_sizes_quantile(&sizes, 0.5), 2e-5, 1e-18);
    EXPECT_NEAR(moment(&sizes, 1) / 2e-5, exp(width / 2), 1e-4);
    EXPECT_NEAR(moment(&sizes, 3) / moment(&sizes, 2) / 2e-5, exp(2.5 * width), 1e-3);
}

Test(sizes, rosin_rammler_has_gamma_moments)
{
    const spd_sizes sizes = {SPD_SIZES_ROSIN_RAMMLER, .scale = 5e-5, .spread = 3.5,
                             .max = INFINITY};
    EXPECT_NEAR(spd_sizes_quantile(&sizes, 1 - exp(-1)), 5e-5, 1e-18);
    EXPECT_NEAR(moment(&sizes, 1) / 5e-5, tgamma(1 + 1 / 3.5), 1e-4);
    EXPECT_NEAR(moment(&sizes, -1) * 5e-5, tgamma(1 - 1 / 3.5), 1e-3);
}

Test(sizes, a_cut_rescales_what_is_left)
{
    const spd_sizes exponential = {SPD_SIZES_ROSIN_RAMMLER, .scale = 1, .spread = 1, .min = 1,
                                   .max = 2};
    EXPECT_NEAR(spd_sizes_kept(&exponential), exp(-1) - exp(-2), 1e-15);
    EXPECT_NEAR(moment(&exponential, 1), (2 * exp(-1) - 3 * exp(-2)) / (exp(-1) - exp(-2)), 1e-8);
    const spd_sizes upper_half = {SPD_SIZES_LOG_NORMAL, .scale = 1, .spread = M_E, .min = 1,
                                  .max = INFINITY};
    EXPECT_NEAR(log(spd_sizes_quantile(&upper_half, erf(M_SQRT1_2))), 1, 1e-12);
}

Test(sizes, a_table_has_classes_gaps_and_single_sizes)
{
    const spd_size_knot knots[] = {{1, 0}, {2, 0.25}, {4, 0.25}, {4, 0.75}, {8, 1}};
    const spd_sizes sizes = {SPD_SIZES_TABLE, .knot_count = 5, .knots = knots};
    cr_expect_eq(spd_sizes_quantile(&sizes, 0.26), 4);
    EXPECT_NEAR(moment(&sizes, 1), 0.25 * 1.5 + 0.5 * 4 + 0.25 * 6, 1e-9);
}

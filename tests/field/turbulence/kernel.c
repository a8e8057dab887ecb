#include <gsl/gsl_sort.h>

#include "random.h"
#include "support/estimate.h"
#include "support/turbulence.h"
#include "turbulence/model.h"
#include "turbulence/reference.h"

#define LANES 4
#include "turbulence/kernel/philox_lanes.h"

Test(kernel, philox_gives_the_bits_of_random123)
{
    const uint32_t key[2] = {0xa4093822, 0x299f31d0};
    const random_words vector = philox_lanes(key, -0x123456789, 77, 40);
    for (int lane = 0; lane < LANES; lane++) {
        const philox4x32_ctr_t counter = {{0xdcba9877, 0xfffffffe, 77, 40 + lane}};
        const philox4x32_ctr_t scalar = philox4x32(counter, ((philox4x32_key_t){{key[0], key[1]}}));
        for (int i = 0; i < 4; i++) {
            cr_expect_eq(vector.at[i][lane], scalar.v[i]);
        }
    }
}

/** The oracle sums the portable path's modes, so the other paths must also draw the same. */
static void compare_with_oracle(spd_flow_options flow, spd_field_options options, double distance)
{
    options.simd = SPD_SIMD_PORTABLE;
    test_field plain = open_field(flow, options);
    for (options.simd = SPD_SIMD_PORTABLE; options.simd <= SPD_SIMD_AVX512; options.simd++) {
        const spd_kernel *kernel;
        if (spd_kernel_choose(options.simd, &kernel, &test_error) != SPD_OK) {
            continue;
        }
        test_field fast = open_field(flow, options);
        spd_random random = spd_random_stream(1, "places", 0);
        for (int i = 0; i < 12; i++) {
            const spd_vec3 position = vec3(spd_random_uniform(&random),
                                           distance * spd_random_uniform(&random), -distance);
            const double time = distance * (spd_random_uniform(&random) - 0.5);
            const spd_air air = air_at(&plain, position, time);
            spd_pool pool = {0};
            spd_mode_list list;
            ASSERT_OK(spd_reference_list(plain.sampler, &air, time, &pool, &list, &test_error));
            EXPECT_NEAR(vec3_distance(fluctuation_at(&fast, position, time),
                                      spd_reference_sum(&list, position)),
                        0, 1e-4 * sqrt(air.k));
            spd_pool_free(&pool);
        }
        close_field(&fast);
    }
    close_field(&plain);
}

static void compare_everywhere(spd_scheme scheme)
{
    spd_field_options options = scheme_with(scheme, 1001);
    compare_with_oracle(formula_flow("2", "3", "1e-3"), options, 1);
    compare_with_oracle(formula_flow("1e-3*(1 + x)", "1e-3", "1.5e-4"), options, 1);
    spd_flow_options windy = formula_flow("1 + x", "1 + x^2", "1e-9");
    windy.velocity[0] = "100*x";
    windy.velocity[2] = "-30";
    compare_with_oracle(windy, options, 1e4);
    spd_flow_options breezy = formula_flow("1 + x", "1", "1e-4");
    breezy.velocity[0] = "20*x - 5";
    compare_with_oracle(breezy, options, 1e3);
    breezy.velocity[1] = "7";
    for (int decade = 0; decade < 6; decade++) { // through where the paper's phases change method
        compare_with_oracle(breezy, options, pow(10, decade));
    }
    windy.stress[0] = "1.1";
    windy.stress[1] = "-0.3*x";
    windy.stress[3] = "0.3";
    windy.stress[5] = "0.6";
    compare_with_oracle(windy, options, 1e4);
    options.dimensions = 2;
    options.kolmogorov = 1.7;
    options.lifetime = 0.9;
    options.modes = 6000;
    compare_with_oracle(formula_flow("1e4", "1e9*(1 + x)", "1e-5"), options, 1e-3);
}

Test(kernel, every_path_matches_the_oracle_in_the_adaptive_scheme)
{
    compare_everywhere(SPD_SCHEME_ADAPTIVE);
}

Test(kernel, every_path_matches_the_oracle_in_the_paper_scheme)
{
    compare_everywhere(SPD_SCHEME_PAPER);
}

enum { DRAWN = 32000 };

/** Kolmogorov and Smirnov's test of uniformity on (0, 1), at the level 0.001. */
static void expect_uniform(double *values, const char *name)
{
    gsl_sort(values, 1, DRAWN);
    double distance = 0;
    for (int i = 0; i < DRAWN; i++) {
        distance = spd_max(distance, fabs(values[i] - (i + 0.5) / DRAWN));
    }
    cr_expect_lt(distance * sqrt(DRAWN), 1.95, "%s is off by %g", name, distance);
}

Test(kernel, paper_modes_have_the_printed_distributions)
{
    test_field made =
        open_field(formula_flow("1", "1", "0.01"), scheme_with(SPD_SCHEME_PAPER, DRAWN));
    const spd_mode_block *blocks = spd_paper_stratum(made.sampler, -3);
    static double kappas[DRAWN], heights[DRAWN], times[DRAWN];
    estimate noise = {0}, fourth = {0};
    for (int i = 0; i < DRAWN; i++) {
        const spd_mode_block *block = &blocks[i / SPD_BLOCK_MODES];
        const int n = i % SPD_BLOCK_MODES;
        const spd_vec3 wave = vec3(block->wave[0][n], block->wave[1][n], block->wave[2][n]);
        kappas[i] = 2 * M_PI * vec3_norm(wave);
        heights[i] = (vec3_unit(wave).x + 1) / 2;
        times[i] = block->time[n];
        const double normal = block->sine_noise[1][n] / sqrt(1 - pow(vec3_unit(wave).y, 2));
        observe(&noise, normal * normal);
        observe(&fourth, pow(normal, 4));
    }
    spd_spectrum spectrum;
    ASSERT_OK(spd_spectrum_solve(1.5, 0.01, &spectrum, &test_error));
    gsl_sort(kappas, 1, DRAWN);
    double below = 0, energy = 0;
    for (int i = 0; i < DRAWN; i++) {
        energy += spd_spectrum_energy(&spectrum, (below + kappas[i]) / 2) * (kappas[i] - below);
        below = kappas[i];
        kappas[i] = energy;
    }
    expect_uniform(kappas, "kappa");
    expect_uniform(heights, "theta");
    expect_uniform(times, "s");
    EXPECT_SECOND_MOMENT(&noise, 1);
    EXPECT_MEAN(&fourth, 3);
    close_field(&made);
}

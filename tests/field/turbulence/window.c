#include "random.h"
#include "support/turbulence.h"
#include "turbulence/model.h"

static spd_flow_options varying_flow(void)
{
    spd_flow_options flow = formula_flow("1", "2^(2*sin(x))", "1e-3");
    flow.velocity[1] = "7";
    return flow;
}

static void expect_no_memory_of_the_past(spd_scheme scheme, double distance)
{
    enum { COUNT = 60 };
    spd_field_options options = scheme_with(scheme, 200);
    test_field forward = open_field(varying_flow(), options);
    options.window = 1;
    test_field backward = open_field(varying_flow(), options);
    spd_vec3 values[COUNT];
    for (int i = 0; i < COUNT; i++) {
        values[i] =
            fluctuation_at(&forward, vec3(distance + 0.1 * i, distance, 0), distance + 0.05 * i);
        cr_expect_gt(vec3_norm(values[i]), 0);
    }
    for (int i = COUNT - 1; i >= 0; i--) {
        const spd_vec3 position = vec3(distance + 0.1 * i, distance, 0);
        spd_sampler_select(backward.sampler, 5);
        cr_expect_gt(
            vec3_distance(fluctuation_at(&backward, position, distance + 0.05 * i), values[i]),
            1e-2);
        spd_sampler_select(backward.sampler, 0);
        EXPECT_NEAR(
            vec3_distance(fluctuation_at(&backward, position, distance + 0.05 * i), values[i]), 0,
            1e-4);
        EXPECT_NEAR(
            vec3_distance(fluctuation_at(&forward, position, distance + 0.05 * i), values[i]), 0,
            0);
    }
    close_field(&forward);
    close_field(&backward);
}

Test(window, values_do_not_depend_on_order_or_size)
{
    for (spd_scheme scheme = SPD_SCHEME_ADAPTIVE; scheme <= SPD_SCHEME_PAPER; scheme++) {
        expect_no_memory_of_the_past(scheme, 0);
        expect_no_memory_of_the_past(scheme, 1e4);
    }
}

Test(window, draws_each_stratum_once_over_ten_thousand_eddy_times)
{
    test_field made = open_field(formula_flow("1", "1", "1e-2"), scheme_with(SPD_SCHEME_PAPER, 16));
    const spd_pool pool = made.sampler->pool;
    for (int i = 0; i <= 40000; i++) {
        fluctuation_at(&made, vec3(0, 0, 0), 0.1 + 0.25 * i);
        fluctuation_at(&made, vec3(0, 0, 0), 0.03 + 0.25 * i); // as after a rejected step
    }
    cr_expect_eq(made.sampler->pool.newest, pool.newest, "the window has grown");
    cr_expect_eq(spd_sampler_count(made.sampler).modes_drawn, 16 * (25000 + 3));
    close_field(&made);
}

Test(window, holds_the_strata_of_algorithm_4_1)
{
    // k/epsilon goes from 1 to 4 s, so strata are 0.4 s long, and at x = 1 the kernel reaches 1.6
    // s.
    test_field made =
        open_field(formula_flow("1", "4^(-x)", "1e-3"), scheme_with(SPD_SCHEME_PAPER, 16));
    EXPECT_NEAR(spd_field_settings(made.field)->stratum, 0.4, 1e-15);
    fluctuation_at(&made, vec3(1, 0, 0), 1);
    for (int64_t j = -5; j < 10; j++) {
        const bool wanted = j >= -2 && j < 7; // floor(-0.6/0.4), ceil(2.6/0.4)
        cr_expect_eq(spd_window_peek(&made.sampler->window, &(spd_stratum_key){0, j, 0}) != NULL,
                     wanted, "stratum %d", (int)j);
    }
    close_field(&made);
}

Test(window, evicts_the_stratum_unused_for_longest)
{
    spd_pool pool = {0};
    spd_window window;
    ASSERT_OK(spd_window_init(&window, 5, sizeof(int64_t), &pool, &test_error));
    int64_t last_use[20] = {0};
    spd_random random = spd_random_stream(1, "keys", 0);
    for (int64_t turn = 1; turn < 2000; turn++) {
        const int64_t index = (int64_t)(spd_random_bits(&random) % 20);
        int newer = 0;
        for (int other = 0; other < 20; other++) {
            newer += last_use[other] > last_use[index];
        }
        bool kept;
        int64_t *stratum = spd_window_find(&window, &(spd_stratum_key){0, 16 * index, 0}, &kept);
        cr_assert_eq(kept, last_use[index] > 0 && newer < 5);
        cr_assert(!kept || *stratum == index);
        *stratum = index;
        last_use[index] = turn;
    }
    spd_pool_free(&pool);
}

Test(window, paper_scheme_is_refused_where_it_would_exhaust_memory)
{
    const spd_flow_options flow_options = formula_flow("1", "1e5^x", "1e-9");
    const spd_field_options options = scheme_with(SPD_SCHEME_PAPER, 0);
    spd_flow *flow;
    spd_field *field;
    ASSERT_OK(spd_flow_create(&flow_options, &flow, &test_error));
    EXPECT_REFUSED(spd_field_create(flow, &options, &field, &test_error), "Use scheme 'adaptive'");
    spd_flow_free(flow);
}

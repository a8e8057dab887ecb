#include "random.h"
#include "support/turbulence.h"

/** Fourth-order differences, so that the step can stay far above single precision's noise. */
static spd_vec3 difference(const test_field *made, spd_vec3 position, double time, int axis,
                           double step)
{
    const double weights[5] = {1.0 / 12, -8.0 / 12, 0, 8.0 / 12, -1.0 / 12};
    spd_vec3 sum = {0};
    for (int i = 0; i < 5; i++) {
        spd_vec3 moved = position;
        moved.at[axis] += (i - 2) * step;
        sum = vec3_add_scaled(sum, weights[i] / step, fluctuation_at(made, moved, time));
    }
    return sum;
}

static void expect_differences_match(spd_flow_options flow, int dimensions)
{
    flow.velocity[0] = "2*y + x^2";
    flow.velocity[1] = "sin(3*z) - x";
    for (spd_scheme scheme = SPD_SCHEME_ADAPTIVE; scheme <= SPD_SCHEME_PAPER; scheme++) {
        spd_field_options options = scheme_with(scheme, 300);
        options.dimensions = dimensions;
        test_field made = open_field(flow, options);
        spd_random random = spd_random_stream(1, "places", 0);
        double error = 0, size = 0;
        for (int i = 0; i < 20; i++) {
            const spd_vec3 position = vec3(spd_random_uniform(&random), spd_random_uniform(&random),
                                           spd_random_uniform(&random));
            const spd_mat3 gradient = gradient_at(&made, position, 0.3),
                           columns = mat3_transpose(&gradient);
            for (int axis = 0; axis < 3; axis++) {
                error += pow(vec3_distance(vec3_load(columns.at[axis]),
                                           difference(&made, position, 0.3, axis, 1e-3)),
                             2);
                size += pow(vec3_norm(vec3_load(columns.at[axis])), 2);
            }
        }
        EXPECT_NEAR(sqrt(error / size), 0, 1e-3);
        close_field(&made);
    }
}

/* The flows vary within one eddy, so their own terms are as large as the waves'. */
Test(gradient, matches_differences_where_everything_varies)
{
    expect_differences_match(formula_flow("exp(x - y/2)", "exp(z + t + x/2)", "0.01*exp(2*y - x)"),
                             3);
    expect_differences_match(formula_flow("exp(x - y/2)", "exp(z + t + x/2)", "0.01*exp(2*y - x)"),
                             2);
}

Test(gradient, matches_differences_in_nearly_laminar_air)
{
    expect_differences_match(formula_flow("0.1*exp(x)", "exp(z)", "0.2*exp(2*y)"), 3);
}

Test(gradient, matches_differences_with_varying_stresses)
{
    spd_flow_options flow = formula_flow("1 + x", "1", "0.02");
    const char *stress[6] = {"1 + x", "-0.3*y", "0.1*z", "0.7", "0.1*x", "0.6 + z/2"};
    memcpy(flow.stress, stress, sizeof stress);
    expect_differences_match(flow, 3);
    flow.stress[3] = "0.1"; // below k/5 everywhere
    expect_differences_match(flow, 3);
}

Test(gradient, has_no_trace_in_uniform_turbulence)
{
    for (spd_scheme scheme = SPD_SCHEME_ADAPTIVE; scheme <= SPD_SCHEME_PAPER; scheme++) {
        test_field made = open_field(formula_flow("1", "1", "1e-4"), scheme_with(scheme, 0));
        const spd_mat3 gradient = gradient_at(&made, vec3(1, 2, 3), 4);
        // The gradient's size is sqrt(epsilon/nu) = 100/s.
        EXPECT_NEAR(gradient.at[0][0] + gradient.at[1][1] + gradient.at[2][2], 0, 1e-3);
        close_field(&made);
    }
}

Test(gradient, comes_with_the_values_for_an_array_of_points)
{
    spd_flow_options flow = formula_flow("x", "1", "0.01");
    flow.domain = (spd_box){vec3(-1, -1, -1), vec3(1, 1, 1)};
    test_field made = open_field(flow, spd_field_options_default());
    const double points[] = {0.5, 0, 0, 1, 2, 0, 0, 1, 0, 0, 0, 1, -0.5, 0, 0, 1};
    double values[12], gradients[36];
    ASSERT_OK(spd_field_sample(made.field, 7, 3, points, values, gradients, &test_error));
    spd_sampler_select(made.sampler, 7);
    EXPECT_NEAR(values[1], fluctuation_at(&made, vec3(0.5, 0, 0), 1).y, 1e-6);
    EXPECT_NEAR(gradients[5], gradient_at(&made, vec3(0.5, 0, 0), 1).at[1][2], 0);
    cr_expect(isnan(values[3]) && isnan(gradients[9]), "outside the flow");
    cr_expect(values[6] == 0 && gradients[18] == 0, "where k is 0");
    EXPECT_REFUSED(spd_field_sample(made.field, 7, 4, points, values, NULL, &test_error), "-0.5");
    close_field(&made);
}

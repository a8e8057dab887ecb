/* A flow with its field, for tests of the turbulence and of what moves in it. */
#ifndef SPD_TESTS_TURBULENCE_H
#define SPD_TESTS_TURBULENCE_H

#include "spindrift/field.h"
#include "support/expect.h"
#include "vec3.h"

typedef struct {
    spd_flow *flow;
    spd_field *field;
    spd_probe *probe;
    spd_sampler *sampler;
} test_field;

static inline spd_flow_options formula_flow(const char *k, const char *epsilon, const char *nu)
{
    spd_flow_options options = spd_flow_options_default();
    options.k = k;
    options.epsilon = epsilon;
    options.nu = nu;
    return options;
}

static inline spd_flow_options file_flow(const char *file)
{
    spd_flow_options options = spd_flow_options_default();
    options.file = file;
    return options;
}

static inline spd_field_options scheme_with(spd_scheme scheme, int modes)
{
    spd_field_options options = spd_field_options_default();
    options.scheme = scheme;
    options.modes = modes;
    return options;
}

static inline test_field open_field(spd_flow_options flow, spd_field_options options)
{
    test_field made;
    ASSERT_OK(spd_flow_create(&flow, &made.flow, &test_error));
    ASSERT_OK(spd_field_create(made.flow, &options, &made.field, &test_error));
    ASSERT_OK(spd_probe_create(made.flow, &made.probe, &test_error));
    ASSERT_OK(spd_sampler_create(made.field, &made.sampler, &test_error));
    return made;
}

static inline void close_field(test_field *made)
{
    spd_sampler_free(made->sampler);
    spd_probe_free(made->probe);
    spd_field_free(made->field);
    spd_flow_free(made->flow);
}

static inline spd_air air_at(const test_field *made, spd_vec3 position, double time)
{
    spd_air air;
    cr_assert(spd_probe_air(made->probe, position, time, &air));
    return air;
}

static inline spd_vec3 fluctuation_at(const test_field *made, spd_vec3 position, double time)
{
    const spd_air air = air_at(made, position, time);
    return spd_sampler_velocity(made->sampler, &air, position, time);
}

static inline spd_mat3 gradient_at(const test_field *made, spd_vec3 position, double time)
{
    spd_air air, slope[3];
    spd_mat3 gradient;
    cr_assert(spd_probe_air_slope(made->probe, position, time, &air, slope));
    spd_sampler_gradient(made->sampler, &air, slope, position, time, &gradient);
    return gradient;
}

#endif

#include "rig.h"

static const double LENGTH = 0.01, DIAMETER = 2e-5, DENSITY = 900, MODULUS = 1.5e9;
static const double AREA = M_PI / 4 * 2e-5 * 2e-5, RIGIDITY = 1.5e9 * AREA * AREA / (4 * M_PI);

static spd_fiber_options rod(size_t nodes, spd_fiber_end first, spd_fiber_end second)
{
    spd_fiber_options options = spd_fiber_options_default(SPD_FIBER_FILAMENT);
    options.filament = (spd_filament_options){.nodes = nodes,
                                              .ends = {first, second},
                                              .diameter = DIAMETER,
                                              .density = DENSITY,
                                              .youngs_modulus = MODULUS,
                                              .to = vec3(LENGTH, 0, 0)};
    return options;
}

/** [N/m] */
static double weight(double gravity)
{
    return (DENSITY - 1.2) * AREA * gravity;
}

static rig *drop(const spd_fiber_options *options, spd_vec3 gravity, double time, size_t intervals)
{
    const spd_flow_options air = rig_still_air();
    rig *r = rig_create(&air, time, intervals);
    r->world.gravity = gravity;
    rig_run(r, options, 0, false);
    cr_assert(r->progress.fate == SPD_FIBER_ACTIVE, "%s", r->progress.cause.message);
    return r;
}

static spd_fiber_node at_rest(const spd_fiber_options *options, spd_vec3 gravity, size_t node)
{
    rig *r = drop(options, gravity, 2, 1);
    const spd_fiber_node result = rig_last(r)->nodes[node];
    rig_free(r);
    return result;
}

static void expect_second_order(const double errors[3])
{
    cr_log_info("errors %.3g %.3g %.3g", errors[0], errors[1], errors[2]);
    EXPECT_NEAR(errors[0], 0, 0.02);
    EXPECT_NEAR(errors[0] / errors[1], 4, 0.3);
    EXPECT_NEAR(errors[1] / errors[2], 4, 0.3);
}

/* Gravity is weak in these, so that linear beam theory is exact. */
Test(filament, cantilever_sags_as_a_beam)
{
    double errors[3];
    for (int i = 0; i < 3; i++) {
        const size_t nodes = (10U << i) + 1;
        const spd_fiber_options options = rod(nodes, SPD_END_CLAMPED, SPD_END_FREE);
        const double sag = at_rest(&options, vec3(0, 0.1, 0), nodes - 1).position.y;
        errors[i] = sag / (weight(0.1) * pow(LENGTH, 4) / (8 * RIGIDITY)) - 1;
    }
    expect_second_order(errors);
}

Test(filament, other_supports_sag_as_beams)
{
    const double unit = weight(0.1) * pow(LENGTH, 4) / (384 * RIGIDITY);
    spd_fiber_options options = rod(41, SPD_END_PINNED, SPD_END_PINNED);
    EXPECT_NEAR(at_rest(&options, vec3(0, 0, 0.1), 20).position.z / unit, 5, 0.005);
    options = rod(41, SPD_END_CLAMPED, SPD_END_CLAMPED);
    EXPECT_NEAR(at_rest(&options, vec3(0, 0, 0.1), 20).position.z / unit, 1, 0.006);
    options = rod(41, SPD_END_FREE, SPD_END_CLAMPED);
    EXPECT_NEAR(at_rest(&options, vec3(0, 0, 0.1), 0).position.z / unit, 48, 0.05);
}

/** [1/s] from the times at which the first mode's share of the velocity turns positive. */
static double first_frequency(const rig *r)
{
    double first = 0, last = 0, before = 0;
    int turns = 0;
    for (size_t k = 1; k < r->world.output_count; k++) {
        const rig_frame *frame = &r->frames[k];
        double share = 0;
        for (size_t i = 0; i < frame->count; i++) {
            const double s = 1.8751041 * (double)i / (double)(frame->count - 1);
            const double shape = cosh(s) - cos(s) - 0.7340955 * (sinh(s) - sin(s));
            share += shape * frame->nodes[i].velocity.y / (i + 1 < frame->count ? 1 : 2);
        }
        if (before < 0 && share >= 0) {
            last = r->times[k] - r->times[1] * share / (share - before);
            first = turns++ ? first : last;
        }
        before = share;
    }
    return 2 * M_PI * (turns - 1) / (last - first);
}

static double frequency_error(const spd_fiber_options *options)
{
    rig *r = drop(options, vec3(0, 0.1, 0), 0.12, 600);
    const double exact = 3.5160153 / (LENGTH * LENGTH) * sqrt(RIGIDITY / (DENSITY * AREA));
    const double error = first_frequency(r) / exact - 1;
    rig_free(r);
    return error;
}

Test(slow_filament, cantilever_rings_at_its_first_frequency)
{
    double errors[3];
    spd_fiber_options options = rod(41, SPD_END_CLAMPED, SPD_END_FREE);
    options.has_drag = false;
    EXPECT_NEAR(frequency_error(&options), 0, 0.003);
    options.tolerance = 2e-8;
    for (int i = 0; i < 3; i++) {
        options.filament.nodes = (8U << i) + 1;
        errors[i] = frequency_error(&options);
    }
    expect_second_order(errors);
}

Test(filament, hanging_fiber_stretches_under_its_weight)
{
    const double stretch = weight(9.81) * LENGTH * LENGTH / (2 * MODULUS * AREA);
    for (size_t nodes = 2; nodes < 50; nodes *= 4) {
        const spd_fiber_options options = rod(nodes, SPD_END_PINNED, SPD_END_FREE);
        const spd_fiber_node tip = at_rest(&options, vec3(9.81, 0, 0), nodes - 1);
        EXPECT_NEAR((tip.position.x - LENGTH) / stretch, 1, 1e-3);
    }
    const spd_fiber_options options = rod(21, SPD_END_PINNED, SPD_END_FREE);
    EXPECT_NEAR(at_rest(&options, vec3(9.81, 0, 0), 0).tension / (weight(9.81) * LENGTH), 1, 1e-3);
}

Test(filament, pinned_fiber_swings_down)
{
    const spd_fiber_options options = rod(21, SPD_END_PINNED, SPD_END_FREE);
    const spd_vec3 down = vec3_unit(vec3(-1, -2, 2));
    const spd_fiber_node tip = at_rest(&options, vec3_scale(down, 9.81), 20);
    EXPECT_NEAR(vec3_distance(tip.position, vec3_scale(down, LENGTH)), 0, 1e-6);
}

Test(filament, settles_at_the_stokes_speeds)
{
    const double lambda = log(4 * LENGTH / DIAMETER), viscosity = 1.2 * 1.5e-5, gravity = 0.003;
    const double across = viscosity * (4 * M_PI * lambda - M_PI) / (lambda * lambda);
    const double along = viscosity * (2 * M_PI * lambda + M_PI / 2) / (lambda * lambda);
    for (size_t nodes = 2; nodes < 50; nodes *= 4) {
        const spd_fiber_options options = rod(nodes, SPD_END_FREE, SPD_END_FREE);
        EXPECT_NEAR(at_rest(&options, vec3(0, gravity, 0), 1).velocity.y * across / weight(gravity),
                    1, 1e-3);
        EXPECT_NEAR(at_rest(&options, vec3(9.81, 0, 0), 1).velocity.x * along / weight(9.81), 1,
                    1e-3);
    }
}

Test(filament, settles_broadside_beyond_stokes_flow)
{
    const spd_fiber_options options = rod(11, SPD_END_FREE, SPD_END_FREE);
    const double n = at_rest(&options, vec3(0, 100, 0), 5).velocity.y * DIAMETER / 1.5e-5;
    const double x = log(n),
                 c = exp(1.6911 - 0.67222 * x + 0.033287 * x * x + 0.0035015 * x * x * x);
    cr_expect(n > 0.1);
    EXPECT_NEAR(1.2 * 1.5e-5 * 1.5e-5 / DIAMETER * c * n * n / weight(100), 1, 1e-3);
}

Test(filament, internal_damping_stops_it_ringing)
{
    spd_fiber_options options = rod(21, SPD_END_CLAMPED, SPD_END_FREE);
    options.has_drag = false;
    options.filament.damping_time = 1e-3;
    const double sag = at_rest(&options, vec3(0, 0.1, 0), 20).position.y;
    EXPECT_NEAR(sag / (DENSITY - 1.2) / (AREA * 0.1 * pow(LENGTH, 4) / (8 * RIGIDITY)), 1, 0.003);
}

Test(filament, unusable_air_fails_with_time_place_and_cause)
{
    spd_flow_options air = rig_still_air();
    air.velocity[0] = air.velocity[2] = "0";
    air.velocity[1] = "sqrt(0.5 - t)/100";
    const spd_fiber_options options = rod(5, SPD_END_FREE, SPD_END_FREE);
    rig *r = rig_create(&air, 1, 5);
    rig_run(r, &options, 0, false);
    cr_expect(r->progress.fate == SPD_FIBER_FAILED);
    EXPECT_NEAR(r->progress.time, 0.5, 1e-3);
    cr_expect(strstr(r->progress.cause.message, "at t = 0.5"), "%s", r->progress.cause.message);
    cr_expect(strstr(r->progress.cause.message, "velocity"), "%s", r->progress.cause.message);
    cr_expect(r->frames[2].count == 5 && r->frames[3].count == 0);
    rig_free(r);
}

#include "rig.h"

static double elongation(double diameter)
{
    return pow(4e-4 / diameter, 2);
}

Test(reduced_jet, elongation_is_the_speed_ratio_in_uniform_air)
{
    const spd_flow_options air = rig_hot_wind();
    const spd_fiber_options options = rig_blown_jet(SPD_FIBER_REDUCED);
    rig *r = rig_create(&air, 0.015, 100);
    rig_run(r, &options, 0, false);
    cr_assert(r->progress.fate == SPD_FIBER_COLLECTED && r->landing_count == 1);
    EXPECT_NEAR(elongation(r->landings[0].diameter) / (r->landings[0].speed / 0.05), 1, 1e-9);
    EXPECT_NEAR(r->landings[0].position.x, 0.1, 1e-12);

    /* With e = v/v0, dv/dt = c v (u - v): the logistic curve. */
    const double c = 1.395882 * 0.8 * 3e-5 / (750 * M_PI / 4 * 4e-4 * 4e-4 * 0.05);
    size_t k = 0;
    for (; k <= 100 && r->frames[k].count == 1; k++) {
        const spd_fiber_node *node = r->frames[k].nodes;
        EXPECT_NEAR(elongation(node->diameter) / (node->velocity.x / 0.05), 1, 1e-9);
        EXPECT_NEAR(node->velocity.x * (1 + 1999 * exp(-100 * c * r->times[k])) / 100, 1, 0.01);
    }
    EXPECT_NEAR(r->progress.time, log(1 + 2000 * expm1(0.1 * c)) / (100 * c), 2e-5);
    cr_expect(r->times[k] > r->progress.time && k > 50);
    rig_free(r);
}

Test(reduced_jet, turbulence_draws_it_further_and_it_resumes_bit_for_bit)
{
    spd_flow_options air = rig_hot_wind();
    air.k = "100";
    air.epsilon = "2e5";
    air.domain = (spd_box){vec3(0, -1e-4, -1), vec3(1, 1e-4, 1)};
    const spd_fiber_options options = rig_blown_jet(SPD_FIBER_REDUCED);
    rig *r = rig_create(&air, 0.02, 20);
    r->rules[2].action = r->rules[3].action = SPD_WALL_BOUNCE;
    rig_run(r, &options, 0, false);
    cr_assert(r->progress.fate == SPD_FIBER_COLLECTED && r->progress.work.wall_hits > 0,
              "fate %d at %g s", r->progress.fate, r->progress.time);
    cr_expect(elongation(r->landings[0].diameter) > 1.01 * r->landings[0].speed / 0.05);
    cr_expect(fabs(r->landings[0].position.y) <= 1e-4);
    const uint64_t unbroken = rig_digest(r);
    rig_run(r, &options, 0, true);
    cr_expect(rig_digest(r) == unbroken);

    r->rules[2].action = r->rules[3].action = SPD_WALL_STICK;
    rig_run(r, &options, 0, false);
    cr_expect(r->progress.fate == SPD_FIBER_STUCK && r->landing_count == 0);
    rig_free(r);
}

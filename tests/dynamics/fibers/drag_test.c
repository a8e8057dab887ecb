#include "fibers/chain/drag.h"
#include "support/expect.h"

Test(line_drag, has_the_stokes_values_of_a_jet)
{
    const spd_line_drag drag = spd_line_drag_make(SPD_JET_SLENDERNESS);
    EXPECT_NEAR(spd_line_drag_resistance(&drag, 0).normal, 2.511955, 1e-6);
    EXPECT_NEAR(spd_line_drag_resistance(&drag, 0).tangential, 1.395882, 1e-6);
    EXPECT_NEAR(drag.creeping_below, 0.0995318, 1e-7);
    cr_expect(spd_line_drag_make(0.5).creeping_below == drag.creeping_below);
}

Test(line_drag, joins_in_value_and_slope)
{
    const spd_line_drag drag = spd_line_drag_make(1e-3);
    const double joins[] = {drag.creeping_below, 0.1, 100}, step = 1e-4;
    for (int i = 0; i < 3; i++) {
        spd_resistance r[4];
        const double offsets[] = {-step, -1e-9, 1e-9, step};
        for (int k = 0; k < 4; k++) {
            r[k] = spd_line_drag_resistance(&drag, joins[i] * (1 + offsets[k]));
        }
        EXPECT_NEAR(r[1].normal / r[2].normal, 1, 1e-4);
        EXPECT_NEAR(r[1].tangential / r[2].tangential, 1, 1e-4);
        EXPECT_NEAR((r[1].normal - r[0].normal) / (r[3].normal - r[2].normal), 1, 2e-3);
        EXPECT_NEAR((r[1].tangential - r[0].tangential) / (r[3].tangential - r[2].tangential), 1,
                    2e-3);
    }
}

Test(line_drag, reaches_the_drag_coefficient_of_a_bluff_cylinder)
{
    const spd_line_drag drag = spd_line_drag_make(SPD_JET_SLENDERNESS);
    EXPECT_NEAR(2 * spd_line_drag_resistance(&drag, 1e4).normal / 1e4, 1.04, 1e-12);
    EXPECT_NEAR(spd_line_drag_resistance(&drag, 1).normal, exp(1.6911), 1e-12);
}

Test(line_drag, cross_flow_cools_twice_as_well)
{
    EXPECT_NEAR(spd_line_nusselt(1e6, 0), 0.42 * pow(1e3, 0.334), 1e-6);
    EXPECT_NEAR(spd_line_nusselt(0, 1e6) / spd_line_nusselt(1e6, 0), 2, 5e-3);
}

Test(line_drag, axial_law_gives_its_skin_friction_unless_the_other_gives_more)
{
    spd_line_drag drag = spd_line_drag_make(SPD_JET_SLENDERNESS);
    const double stokes = spd_line_drag_inclined(&drag, 1e4, 0).tangential;
    drag.skin_friction = 0.37;
    const double friction = 2 / M_PI * spd_line_drag_inclined(&drag, 1e4, 0).tangential / 100;
    EXPECT_NEAR(friction, 0.37 * pow(100, -0.61), 1e-15);
    EXPECT_NEAR(spd_line_drag_inclined(&drag, 1, 0).tangential, stokes, 0);
    EXPECT_NEAR(spd_line_drag_inclined(&drag, 1e4, 100).tangential,
                spd_line_drag_resistance(&drag, 10).tangential, 0);
}

Test(line_drag, tables_keep_to_the_published_formulas)
{
    const spd_line_drag drag = spd_line_drag_make(SPD_JET_SLENDERNESS);
    for (int i = 0; i < 3000; i++) {
        const double n = 0.1 * pow(1000, (i + 0.5) / 3000), x = log(n), far = n * n * n * n * n;
        const spd_resistance r = spd_line_drag_resistance(&drag, n);
        const double normal = exp(1.6911 - 0.67222 * x + 0.033287 * x * x + 0.0035015 * x * x * x);
        const double tangential =
            exp(1.1552 - 0.68479 * x + 0.014884 * x * x + 0.00074966 * x * x * x);
        EXPECT_NEAR(r.normal / (n * normal), 1, 1e-8);
        EXPECT_NEAR(r.tangential / (n * tangential), 1, 1e-8);
        EXPECT_NEAR(spd_line_nusselt(far, 0) / pow(far + 0.01, 0.167), 0.42, 0.42e-8);
    }
}

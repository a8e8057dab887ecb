/* Properties of the queries, on the solved flows: planar, wedge and 3D. */
#include <stdio.h>

#include "flow/boundary.h"
#include "flow/quantity.h"
#include "flow/summary.h"
#include "support/expect.h"

static const char *const names[] = {"step", "slot-die", "round-jet", "channel", "bend"};

static spd_flow *flow;
static spd_probe *probe;
static spd_random stream;

static void close_flow(void)
{
    spd_probe_free(probe);
    spd_flow_free(flow);
}

static void open_flow(const char *name)
{
    close_flow();
    char path[1024];
    snprintf(path, sizeof path, "%s/cases/flows/%s", SPD_SOURCE_DIR, name);
    spd_flow_options options = spd_flow_options_default();
    options.file = path;
    ASSERT_OK(spd_flow_create(&options, &flow, &test_error));
    ASSERT_OK(spd_probe_create(flow, &probe, &test_error));
    stream = spd_random_stream(1, name, 0);
}

TestSuite(mesh, .fini = close_flow);

static int patch_named(const char *name)
{
    int patch = 0;
    while (strcmp(spd_flow_patch(flow, patch)->name, name) != 0) {
        patch++;
    }
    return patch;
}

/** In any direction, and of any length from `longest` down to a millionth of it. */
static spd_vec3 draw_step(double longest)
{
    spd_vec3 step;
    for (int axis = 0; axis < 3; axis++) {
        step.at[axis] = spd_random_uniform(&stream) - 0.5;
    }
    return vec3_scale(vec3_unit(step), longest * pow(1e-6, spd_random_uniform(&stream)));
}

static spd_vec3 draw_centre(spd_air *air)
{
    spd_vec3 centre;
    double time;
    spd_probe_survey(probe, spd_random_bits(&stream) % spd_flow_survey_count(flow), &centre, &time,
                     air);
    return centre;
}

Test(mesh, cell_centres_have_the_cells_values)
{
    for (size_t i = 0; i < SPD_COUNT(names); i++) {
        open_flow(names[i]);
        for (int trial = 0; trial < 500; trial++) {
            spd_air cell, air;
            cr_assert(spd_probe_air(probe, draw_centre(&cell), 0, &air));
            cr_assert(vec3_distance(air.velocity, cell.velocity) < 1e-9 &&
                      fabs(air.epsilon / cell.epsilon - 1) < 1e-9);
        }
    }
}

Test(mesh, no_value_depends_on_earlier_questions)
{
    enum { COUNT = 3000 };
    static spd_vec3 places[COUNT];
    static spd_air forwards[COUNT];
    for (size_t i = 0; i < SPD_COUNT(names); i++) {
        open_flow(names[i]);
        for (int j = 0; j < COUNT; j++) {
            // Centres, boundaries and planes of symmetry are where elements meet.
            spd_air air;
            places[j] =
                j % 10 == 0 ? draw_centre(&air)
                : j % 10 == 5
                    ? spd_flow_draw_on_patch(flow, j / 10 % spd_flow_patch_count(flow), &stream)
                          .position
                    : vec3_add(places[j - 1], draw_step(0.01));
            places[j].at[1 + j % 2] *= j % 10 < 8;
            spd_probe_air(probe, places[j], 0, &forwards[j]);
        }
        open_flow(names[i]);
        for (int j = COUNT - 1; j >= 0; j--) {
            spd_air air;
            spd_probe_air(probe, places[j], 0, &air);
            cr_assert(memcmp((char *)&air, (char *)&forwards[j], sizeof air) == 0, "%s %d",
                      names[i], j);
            cr_assert(air.k > 0 && air.epsilon > 0);
        }
    }
}

Test(mesh, slopes_are_those_of_the_values)
{
    for (size_t i = 0; i < SPD_COUNT(names); i++) {
        open_flow(names[i]);
        for (int trial = 0; trial < 60; trial++) {
            const spd_vec3 place = spd_flow_draw_inside(flow, &stream),
                           step = vec3_scale(vec3_unit(draw_step(1)), 1e-9);
            spd_state here, there, slopes[3];
            spd_air slope[3];
            spd_probe_air_slope(probe, place, 0, &here.air, slope);
            spd_probe_air(probe, vec3_add(place, step), 0, &there.air);
            for (int q = 0; q < SPD_AIR_COUNT; q++) {
                double change = 0;
                for (int axis = 0; axis < 3; axis++) {
                    slopes[axis].air = slope[axis];
                    change += slopes[axis].at[q] * step.at[axis];
                }
                EXPECT_NEAR(there.at[q] - here.at[q], change,
                            1e-3 * fabs(change) + 1e-14 * (1 + fabs(here.at[q])));
            }
        }
    }
}

static void bounce_around(const char *name, double radius)
{
    const double standoff[] = {radius, radius, radius, radius, radius};
    spd_vec3 place = spd_flow_draw_inside(flow, &stream);
    for (int trial = 0; trial < 1500; trial++) {
        spd_hit hit;
        const double before = spd_probe_nearest(probe, place, NULL, &hit);
        // Some steps aim at a corner of the box, where patches meet.
        spd_vec3 target = vec3_add(place, draw_step(2));
        target = trial % 7 ? target
                           : vec3_add_scaled(place, 2,
                                             vec3_sub(spd_flow_summarise(flow)->bounds.min, place));
        const bool is_hit = spd_probe_trace(probe, place, target, standoff, &hit);
        cr_assert(!is_hit || vec3_dot(hit.normal, vec3_sub(target, place)) > 0);
        place = is_hit ? hit.position : target;
        spd_air air;
        cr_assert(spd_probe_air(probe, place, 0, &air), "%s %d: left the mesh", name, trial);
        const double after = spd_probe_nearest(probe, place, NULL, &hit);
        cr_assert(after > spd_min(before, radius) - 3e-9 && (!is_hit || after < radius + 3e-9),
                  "%s %d: %.12g from the wall, after %.12g", name, trial, after, before);
    }
}

Test(mesh, points_and_spheres_never_pass_the_boundary)
{
    for (size_t i = 0; i < SPD_COUNT(names); i++) {
        open_flow(names[i]);
        bounce_around(names[i], 0);
        bounce_around(names[i], 2e-4);
    }
}

Test(mesh, a_step_is_met_at_its_faces_and_its_corner)
{
    open_flow("step");
    const double standoff[] = {0, 0, 1e-3};
    spd_hit hit;
    cr_assert(spd_probe_trace(probe, vec3(0.01, 0.01, 5), vec3(-0.03, 0.01, 9), NULL, &hit));
    cr_expect(hit.patch == patch_named("walls") && hit.normal.x == -1);
    EXPECT_NEAR(hit.position.z, 6, 1e-12);
    cr_assert(spd_probe_trace(probe, vec3(0.01, 0.035, 0), vec3(-0.01, 0.015, 0), standoff, &hit));
    EXPECT_NEAR(hit.position.x, 1e-3 / sqrt(2), 1e-9);
    EXPECT_NEAR(hit.normal.y, -1 / sqrt(2), 1e-6);
    const double heights[] = {0, 4e-4, 1e-3};
    for (size_t i = 0; i < SPD_COUNT(heights); i++) {
        cr_expect_not(spd_probe_trace(probe, vec3(0.1, heights[i], 0), vec3(0.5, heights[i], 0),
                                      standoff, &hit));
    }
    cr_expect(spd_probe_trace(probe, vec3(0.1, -1e-12, 0), vec3(0.1, -1e-9, 0), NULL, &hit) &&
              hit.fraction == 0);
    spd_air air, wall;
    cr_expect_not(spd_probe_air(probe, vec3(-0.05, 0.024, 0), 0, &air));
    cr_expect(spd_probe_air(probe, vec3(-0.05, 0.025, 0), 0, &wall));
    EXPECT_NEAR(vec3_norm(air.velocity), 0, 1e-12);
    EXPECT_NEAR(air.k, wall.k, 1e-9);
    cr_expect_not(spd_probe_air(probe, vec3(NAN, 0, INFINITY), 0, &air));
    EXPECT_NEAR(spd_flow_summarise(flow)->volume, (0.1 * 0.05 + 0.6 * 0.075) * 0.01, 1e-15);
}

Test(mesh, a_wedge_is_a_full_body_of_revolution)
{
    open_flow("round-jet");
    spd_hit hit;
    cr_assert(spd_probe_trace(probe, vec3(0.3, 0.12, -0.1), vec3(0.3, 0.12, 0.4), NULL, &hit));
    EXPECT_NEAR(hit.position.z, 0.16, 1e-9);
    EXPECT_NEAR(hit.normal.y, 0.6, 1e-8);
    EXPECT_NEAR(spd_flow_summarise(flow)->volume, M_PI * 0.04 * 0.6, 1e-9);
    enum { COUNT = 20000 };
    double on_inlet = 0, within = 0, sideways = 0;
    for (int i = 0; i < COUNT; i++) {
        const spd_vec3 a = spd_flow_draw_on_patch(flow, patch_named("inlet"), &stream).position;
        const spd_vec3 b = spd_flow_draw_inside(flow, &stream);
        on_inlet += (a.y * a.y + a.z * a.z) / (0.005 * 0.005 * COUNT);
        within += (b.y * b.y + b.z * b.z) / (0.2 * 0.2 * COUNT);
        sideways += (double)(b.z > fabs(b.y)) / COUNT;
    }
    // Uniform on a disc, the squared radius is uniform too; the bounds are four standard errors.
    EXPECT_NEAR(on_inlet, 0.5, 0.008);
    EXPECT_NEAR(within, 0.5, 0.008);
    EXPECT_NEAR(sideways, 0.25, 0.012);
}

Test(mesh, a_channel_is_periodic_and_keeps_its_stress_at_the_wall)
{
    open_flow("channel");
    const spd_patch *upstream = spd_flow_patch(flow, patch_named("upstream"));
    cr_expect_eq(upstream->partner, patch_named("downstream"));
    EXPECT_NEAR(
        vec3_distance(motion_apply(&upstream->to_partner, vec3(0, 0.01, 3)), vec3(0.1, 0.01, 3)), 0,
        1e-14);
    spd_air air;
    spd_probe_air(probe, vec3(0.033, 0.025, 0), 0, &air);
    EXPECT_NEAR(air.stress[0] + air.stress[3] + air.stress[5], 2 * air.k, 1e-4);
    EXPECT_NEAR(spd_probe_cell_length(probe, vec3(0.033, 0.001, 0), vec3(1, 0, 0)), 0.01,
                1e-8); // single precision
    cr_expect(isinf(spd_probe_cell_length(probe, vec3(0.033, 0.001, 0), vec3(0, 0, 1))));
}

Test(mesh, hot_air_follows_sutherland)
{
    open_flow("slot-die");
    spd_air air;
    spd_probe_air(probe, spd_flow_draw_on_patch(flow, patch_named("inletUpper"), &stream).position,
                  0, &air);
    EXPECT_NEAR(air.temperature, 570, 1e-3);
    EXPECT_NEAR(air.nu * air.density, 1.458e-6 * pow(570, 1.5) / (570 + 110.4), 1e-9);
}

#include "rig.h"

enum { XMIN, XMAX, YMIN, YMAX, ZMIN, ZMAX };
static const double RADIUS = 1e-5, SIDE = 0.02;

/** A cube with one action on all its faces. */
static rig *boxed(spd_flow_options air, spd_wall_action action, double time, size_t intervals)
{
    air.domain = (spd_box){vec3(0, 0, 0), vec3(SIDE, SIDE, SIDE)};
    rig *r = rig_create(&air, time, intervals);
    for (int i = 0; i < 6; i++) {
        r->rules[i].action = action;
    }
    return r;
}

static spd_flow_options stirred_air(void)
{
    spd_flow_options air = rig_still_air();
    air.k = "4";
    air.epsilon = "400";
    return air;
}

static spd_fiber_options staple(spd_vec3 from, spd_vec3 to)
{
    spd_fiber_options options = spd_fiber_options_default(SPD_FIBER_FILAMENT);
    options.filament = (spd_filament_options){.nodes = 7,
                                              .diameter = 2 * RADIUS,
                                              .density = 900,
                                              .youngs_modulus = 1.5e9,
                                              .from = from,
                                              .to = to};
    return options;
}

static spd_fiber_options scattered(void)
{
    spd_fiber_options options = staple(vec3(0, 0, 0), vec3(0, 0, 0));
    options.filament.is_released = options.filament.with_flow = true;
    options.filament.length = 0.005;
    options.filament.release = (spd_release){.name = "staple",
                                             .seed = 1,
                                             .source.kind = SPD_SOURCE_BOX,
                                             .source.box = {vec3(0, 0, 0), vec3(SIDE, SIDE, SIDE)}};
    return options;
}

Test(filament_walls, bounces_with_the_patch_s_restitution)
{
    spd_fiber_options options = staple(vec3(0.005, 0.001, 0.01), vec3(0.01, 0.001, 0.01));
    options.has_drag = false;
    options.filament.velocity = vec3(0, -1, 0.5);
    for (int i = 0; i < 2; i++) {
        rig *r = boxed(rig_still_air(), SPD_WALL_BOUNCE, 0.002, 1);
        r->rules[YMIN].normal_restitution = i ? 0.5 : 1;
        r->rules[YMIN].tangential_restitution = i ? 0.8 : 1;
        rig_run(r, &options, 0, false);
        EXPECT_NEAR(rig_last(r)->nodes[3].velocity.y, i ? 0.5 : 1, 0.03);
        EXPECT_NEAR(rig_last(r)->nodes[3].velocity.z, i ? 0.4 : 0.5, 0.01);
        cr_expect(r->progress.work.wall_hits == 7);
        rig_free(r);
    }
}

Test(filament_walls, comes_to_rest_in_a_corner)
{
    const spd_fiber_options options = staple(vec3(0.005, 0.001, 0.002), vec3(0.01, 0.003, 0.001));
    rig *r = boxed(rig_still_air(), SPD_WALL_BOUNCE, 1, 1);
    r->world.gravity = vec3(0, -7, -7);
    rig_run(r, &options, 0, false);
    cr_assert(r->progress.fate == SPD_FIBER_ACTIVE, "%s", r->progress.cause.message);
    for (size_t i = 0; i < 7; i++) {
        EXPECT_NEAR(rig_last(r)->nodes[i].position.y, RADIUS, RADIUS / 2);
        EXPECT_NEAR(rig_last(r)->nodes[i].position.z, RADIUS, RADIUS / 2);
    }
    rig_free(r);
}

Test(filament_walls, sticks_where_a_node_touches)
{
    const spd_fiber_options options = staple(vec3(0.005, 0.001, 0.01), vec3(0.009, 0.004, 0.01));
    rig *r = boxed(rig_still_air(), SPD_WALL_STICK, 0.5, 1);
    r->world.gravity = vec3(0, -9.81, 0);
    rig_run(r, &options, 0, false);
    cr_assert(r->progress.fate == SPD_FIBER_STUCK && r->progress.patch == YMIN);
    const spd_fiber_node *nodes = rig_last(r)->nodes;
    EXPECT_NEAR(vec3_distance(nodes[0].position, r->progress.position), 0, 1e-12);
    EXPECT_NEAR(nodes[0].position.y, RADIUS, RADIUS / 2);
    EXPECT_NEAR(nodes[6].position.y, RADIUS, RADIUS);
    EXPECT_NEAR(nodes[6].position.x - nodes[0].position.x, 0.005, 1e-6);
    rig_free(r);
}

Test(filament_walls, escapes_unless_it_is_tethered)
{
    spd_fiber_options options = staple(vec3(0.005, 0.002, 0.01), vec3(0.01, 0.002, 0.01));
    options.has_drag = false;
    rig *r = boxed(rig_still_air(), SPD_WALL_ESCAPE, 0.05, 5);
    r->world.gravity = vec3(0, -9, 0);
    rig_run(r, &options, 0, false);
    cr_expect(r->progress.fate == SPD_FIBER_ESCAPED && r->progress.patch == YMIN);
    EXPECT_NEAR(r->progress.time, sqrt(2 * 0.002 / (9 * (1 - 1.2 / 900))), 2e-4);
    cr_expect(r->frames[2].count == 7 && r->frames[3].count == 0);

    options.filament.ends[0] = SPD_END_PINNED;
    rig_run(r, &options, 0, false);
    cr_expect(r->progress.fate == SPD_FIBER_ACTIVE && rig_last(r)->nodes[6].position.y < 0);
    rig_free(r);
}

Test(filament_walls, periodic_faces_repeat_the_air)
{
    spd_flow_options air = rig_still_air();
    air.velocity[0] = "1";
    air.velocity[2] = "0";
    spd_fiber_options options = staple(vec3(0.018, 0.01, 0.01), vec3(0.023, 0.01, 0.01));
    options.filament.with_flow = true;
    air.velocity[1] = "x > 0.0201 ? 1 : 0";
    rig *r = boxed(air, SPD_WALL_PERIODIC, 0.1, 1);
    rig_run(r, &options, 0, false);
    EXPECT_NEAR(vec3_distance(rig_last(r)->nodes[0].position, vec3(0.118, 0.01, 0.01)), 0, 1e-6);
    rig_free(r);
}

Test(filament_walls, refuses_to_start_through_a_wall)
{
    rig *r = boxed(rig_still_air(), SPD_WALL_BOUNCE, 1, 1);
    spd_fiber_options options = staple(vec3(0, 0.01, 0.01), vec3(SIDE, 0.01, 0.01));
    ASSERT_OK(spd_fiber_check(&options, &r->world, &test_error));
    options.filament.to.x = 0.03;
    EXPECT_REFUSED(spd_fiber_check(&options, &r->world, &test_error), "patch 'xmax'");
    options.filament.from.x = -0.01;
    EXPECT_REFUSED(spd_fiber_check(&options, &r->world, &test_error), "outside the flow");
    options = scattered();
    options.filament.length = 0.04;
    EXPECT_REFUSED(spd_fiber_check(&options, &r->world, &test_error), "does not fit");
    rig_free(r);
}

Test(filament_walls, released_fibers_point_every_way)
{
    enum { COUNT = 300 };
    const spd_fiber_options options = scattered();
    const spd_flow_options air = rig_still_air();
    rig *r = rig_create(&air, 1e-9, 1);
    spd_vec3 squares = vec3(0, 0, 0), middle = squares;
    for (uint64_t id = 0; id < COUNT; id++) {
        rig_run(r, &options, id, false);
        const spd_fiber_node *nodes = r->frames[0].nodes;
        const spd_vec3 d = vec3_scale(vec3_sub(nodes[6].position, nodes[0].position), 1 / 0.005);
        squares = vec3_add_scaled(squares, 1.0 / COUNT, vec3(d.x * d.x, d.y * d.y, d.z * d.z));
        middle = vec3_add_scaled(middle, 1.0 / COUNT, nodes[3].position);
    }
    for (int axis = 0; axis < 3; axis++) {
        EXPECT_NEAR(squares.at[axis], 1.0 / 3, 4 * 0.3 / sqrt(COUNT));
        EXPECT_NEAR(middle.at[axis], SIDE / 2, 4 * 0.29 * SIDE / sqrt(COUNT));
    }
    rig_free(r);
}

Test(slow_filament_walls, never_leaves_a_closed_box)
{
    const spd_fiber_options options = scattered();
    rig *r = boxed(stirred_air(), SPD_WALL_BOUNCE, 0.05, 200);
    uint64_t hits = 0;
    double closest = SIDE, strain = 0;
    for (uint64_t id = 0; id < 10; id++) {
        rig_run(r, &options, id, false);
        cr_assert(r->progress.fate == SPD_FIBER_ACTIVE, "%s", r->progress.cause.message);
        hits += r->progress.work.wall_hits;
        for (size_t k = 0; k < r->world.output_count * 7; k++) {
            const spd_fiber_node *node = &r->frames[k / 7].nodes[k % 7];
            for (int axis = 0; axis < 3; axis++) {
                closest =
                    fmin(closest, fmin(node->position.at[axis], SIDE - node->position.at[axis]));
            }
            strain = k % 7 < 6 ? fmax(strain, fabs(node->length * 6 / 0.005 - 1)) : strain;
        }
    }
    cr_expect(hits > 20 && closest > 0, "%d hits, within %g m", (int)hits, closest);
    EXPECT_NEAR(strain, 0, 5e-3);
    rig_free(r);
}

Test(slow_filament_walls, resumes_bit_for_bit)
{
    const spd_fiber_options options = scattered();
    rig *r = boxed(stirred_air(), SPD_WALL_BOUNCE, 0.1, 10);
    r->rules[XMIN].action = r->rules[XMAX].action = SPD_WALL_PERIODIC;
    r->rules[YMIN].action = SPD_WALL_STICK;
    uint64_t restarts = 0;
    for (uint64_t id = 0; id < 3; id++) {
        rig_run(r, &options, id, false);
        const uint64_t unbroken = rig_digest(r);
        rig_run(r, &options, id, true);
        cr_expect(rig_digest(r) == unbroken);
        restarts += r->progress.work.restarts;
    }
    cr_expect(restarts > 5);
    rig_free(r);
}

#include "particles/contact.h"
#include "random.h"
#include "support/flight.h"

static test_flight flight;

static spd_flow_options in_unit_box(spd_flow_options flow)
{
    flow.domain = (spd_box){vec3(0, 0, 0), vec3(1, 1, 1)};
    return flow;
}

static void open_box(spd_wall_action action, const char *u, double end_time, int intervals)
{
    open_flight(&flight, in_unit_box(calm_air(u)), SPD_SCHEME_NONE, end_time, intervals);
    set_all_walls(&flight, action);
    flight.motion.drag = "stokes";
}

static const double DIAMETER = 1e-3;
static const spd_start THROWN = {
    .position = {{0.5, 0.5, 0.5}}, .velocity = {{2, 0.3, 0}}, .diameter = 1e-3};

Test(walls, a_hit_is_where_and_when_the_sphere_touches_whatever_the_outputs)
{
    const double tau = stokes_time(DIAMETER), reach = 0.5 - DIAMETER / 2;
    double first_time = 0;
    for (int intervals = 1; intervals < 200; intervals *= 7) {
        open_box(SPD_WALL_STICK, NULL, 1, intervals);
        fly(&flight, THROWN);
        cr_expect_eq(flight.track.fate, SPD_FATE_STUCK);
        cr_expect_str_eq(spd_flow_patch(flight.air.flow, flight.track.end_patch)->name, "xmax");
        EXPECT_NEAR(flight.track.end_time, -tau * log(1 - reach / (2 * tau)), 1e-7);
        EXPECT_NEAR(
            vec3_distance(flight.track.end_position, vec3(0.5 + reach, 0.5 + 0.15 * reach, 0.5)), 0,
            1e-8);
        first_time = intervals == 1 ? flight.track.end_time : first_time;
        cr_expect_eq(flight.track.end_time, first_time);
        cr_expect(isnan(flight.position[intervals].x));
        close_flight(&flight);
    }
}

Test(walls, an_escape_is_where_the_centre_leaves)
{
    open_box(SPD_WALL_ESCAPE, "2", 1, 1);
    fly(&flight,
        (spd_start){.position = vec3(0, 0.5, 0.5), .with_flow = true, .diameter = DIAMETER});
    cr_expect_eq(flight.track.fate, SPD_FATE_ESCAPED);
    EXPECT_NEAR(flight.track.end_time, 0.5, 1e-12);
    close_flight(&flight);
}

Test(walls, an_arc_that_only_grazes_the_ceiling_hits_it)
{
    open_box(SPD_WALL_STICK, NULL, 1, 1);
    flight.world.gravity = vec3(0, -10, 0);
    flight.motion.density = 1e15; // no drag
    const double rise = 0.5 - DIAMETER / 2;
    for (int above = 0; above < 2; above++) {
        fly(&flight, (spd_start){.position = vec3(0.5, 0.5, 0.5),
                                 .velocity = vec3(0, sqrt(20 * (rise + (above ? 1e-6 : -1e-6))), 0),
                                 .diameter = DIAMETER});
        cr_expect_str_eq(spd_flow_patch(flight.air.flow, flight.track.end_patch)->name,
                         above ? "ymax" : "ymin");
    }
    close_flight(&flight);
}

Test(walls, restitution_scales_each_part_of_the_velocity)
{
    open_box(SPD_WALL_BOUNCE, NULL, 0.4, 1);
    flight.rules[1].normal_restitution = 0.5;
    flight.rules[1].tangential_restitution = 0.8;
    fly(&flight, THROWN);
    const double decay = exp(-0.4 / stokes_time(DIAMETER));
    EXPECT_NEAR(vec3_distance(flight.velocity[1], vec3(-decay, 0.24 * decay, 0)), 0, 1e-6);
    close_flight(&flight);
}

Test(walls, a_slow_impact_sticks_and_a_fast_one_bounces)
{
    open_box(SPD_WALL_BOUNCE, NULL, 0.4, 1);
    const double impact = 2 - (0.5 - DIAMETER / 2) / stokes_time(DIAMETER);
    for (int sticks = 0; sticks < 2; sticks++) {
        flight.rules[1].stick_below = impact * (sticks ? 1.001 : 0.999);
        fly(&flight, THROWN);
        cr_expect_eq(flight.track.fate, sticks ? SPD_FATE_STUCK : SPD_FATE_ACTIVE);
    }
    close_flight(&flight);
}

Test(walls, a_periodic_track_is_not_wrapped)
{
    open_box(SPD_WALL_PERIODIC, "2 + sin(2*pi*x)", 10 / sqrt(3), 10);
    fly(&flight, (spd_start){.position = vec3(0.25, 0.5, 0.5)});
    for (int lap = 0; lap <= 10; lap++) {
        EXPECT_NEAR(flight.position[lap].x, 0.25 + lap, 1e-5); // a lap takes 1/sqrt(2^2 - 1)
    }
    close_flight(&flight);
}

Test(walls, a_bouncing_particle_comes_to_rest_in_a_corner)
{
    for (int decade = 0; decade < 3; decade++) {
        const double diameter = 3e-6 * pow(10, decade);
        open_box(SPD_WALL_BOUNCE, NULL, 100, 10);
        flight.world.gravity = vec3(-3, -9, -1);
        fly(&flight, (spd_start){.position = vec3(1e-3, 1e-2, 1e-3), .diameter = diameter});
        cr_expect_eq(flight.track.fate, SPD_FATE_ACTIVE);
        EXPECT_NEAR(vec3_distance(flight.position[10], vec3_scale(vec3(1, 1, 1), diameter / 2)), 0,
                    1e-2 * diameter);
        EXPECT_NEAR(vec3_norm(flight.velocity[10]), 0, 1e-9);
        close_flight(&flight);
    }
}

Test(walls, a_resting_particle_slides_and_lifts_off_when_the_air_rises)
{
    spd_flow_options flow = in_unit_box(calm_air("0.1"));
    flow.velocity[1] = "0.1*(t - 1)";
    open_flight(&flight, flow, SPD_SCHEME_NONE, 2, 2);
    set_all_walls(&flight, SPD_WALL_BOUNCE);
    fly(&flight, (spd_start){.position = vec3(0.1, 0.01, 0.5)});
    EXPECT_NEAR(vec3_distance(flight.position[1], vec3(0.2, 0, 0.5)), 0, 1e-7);
    EXPECT_NEAR(vec3_distance(flight.position[2], vec3(0.3, 0.05, 0.5)), 0, 1e-7);
    close_flight(&flight);
}

Test(walls, nothing_leaves_a_closed_box)
{
    spd_random random = spd_random_stream(1, "closed box", 0);
    for (int variant = 0; variant < 4; variant++) {
        spd_flow_options flow = in_unit_box(formula_flow("1 + x", "2", "0.01"));
        flow.velocity[2] = "2*y - 1";
        open_flight(&flight, flow, (spd_scheme)(variant / 2), 2, 200);
        set_all_walls(&flight, SPD_WALL_BOUNCE);
        flight.world.well_mixed = variant % 2;
        flight.world.gravity = vec3(0, -5, 0);
        for (int id = 0; id < 12; id++) {
            const spd_vec3 start = vec3(id % 2, spd_random_uniform(&random), 0);
            fly(&flight, (spd_start){.position = start,
                                     .velocity = vec3(9, -9, 9),
                                     .diameter = id % 3 ? 1e-4 * pow(1.8, id) : 0,
                                     .realization = id});
            cr_expect_eq(flight.track.fate, SPD_FATE_ACTIVE);
            for (int i = 0; i < 3 * 201; i++) {
                EXPECT_NEAR(flight.position[i / 3].at[i % 3], 0.5, 0.5);
            }
        }
        close_flight(&flight);
    }
}

Test(walls, contacts_allow_the_nearest_free_direction)
{
    spd_contacts groove = {0};
    spd_contacts_add(&groove, vec3(0.6, -0.8, 0), 0);
    spd_contacts_add(&groove, vec3(-0.6, -0.8, 0), 0);
    EXPECT_NEAR(vec3_distance(spd_contacts_allow(&groove, vec3(0.1, -1, 2)), vec3(0, 0, 2)), 0,
                1e-15);
    EXPECT_NEAR(vec3_distance(spd_contacts_allow(&groove, vec3(1, 0, 0)), vec3(0.64, 0.48, 0)), 0,
                1e-15);
    EXPECT_NEAR(vec3_distance(spd_contacts_allow(&groove, vec3(0.1, 1, 0)), vec3(0.1, 1, 0)), 0, 0);
}

static void keep_crossing(void *context, const spd_crossing *crossing)
{
    spd_crossing **next = context;
    *(*next)++ = *crossing;
}

Test(walls, planes_report_each_crossing_of_an_arc)
{
    open_flight(&flight, calm_air(NULL), SPD_SCHEME_NONE, 2, 1);
    spd_crossing crossings[4], *next = crossings;
    flight.world.gravity = vec3(0, -10, 0);
    flight.world.planes = &(spd_plane){vec3(0, 4.95, 0), vec3(0, 1, 0)};
    flight.world.plane_count = 1;
    flight.motion.density = 1e15;
    flight.track.on_crossing = keep_crossing;
    flight.track.context = &next;
    fly(&flight, (spd_start){.velocity = vec3(1, 10, 0), .diameter = DIAMETER});
    cr_assert_eq(next - crossings, 2);
    for (int i = 0; i < 2; i++) {
        cr_expect_eq(crossings[i].direction, 1 - 2 * i);
        EXPECT_NEAR(crossings[i].time, 0.9 + 0.2 * i, 1e-6);
        EXPECT_NEAR(crossings[i].velocity.y, 1 - 2 * i, 1e-5);
    }
    close_flight(&flight);
}

#include "turbulence/mixing.h"
#include "support/estimate.h"
#include "support/flight.h"

static test_flight flight;

Test(mixing, a_push_changes_the_normal_velocity_by_as_much_as_asked)
{
    spd_flow_options flow = formula_flow("1", "1", "1e-3");
    for (int variant = 0; variant < 4; variant++) {
        flow.stress[0] = flow.stress[3] = flow.stress[5] = variant / 2 ? "0.6" : NULL;
        flow.stress[1] = variant / 2 ? "-0.2" : NULL;
        test_field made = open_field(flow, scheme_with((spd_scheme)(variant % 2), 3000));
        ASSERT_OK(spd_mixing_enable(made.sampler, &test_error));
        spd_mixing_start(made.sampler);
        const spd_vec3 place = vec3(1, 2, 3), normal = vec3(0, 1, 0),
                       before = fluctuation_at(&made, place, 5);
        const spd_air air = air_at(&made, place, 5);
        spd_mixing_push(made.sampler, &air, place, 5, normal, 2);
        const spd_vec3 change = vec3_sub(spd_mixing_velocity(made.sampler, &air, place, 5), before);
        EXPECT_NEAR(change.y, 2, 1e-4);
        EXPECT_NEAR(change.x, variant / 2 ? 2 * -0.2 / 0.6 : 0, 0.25); // the regression on u'_y
        EXPECT_NEAR(vec3_distance(fluctuation_at(&made, place, 5), before), 0, 0);
        EXPECT_NEAR(vec3_distance(spd_mixing_velocity(made.sampler, &air, place, 6),
                                  fluctuation_at(&made, place, 6)),
                    0, 1e-6);
        close_field(&made);
    }
}

Test(mixing, the_seen_velocity_first_drifts_by_half_the_divergence_of_the_stress)
{
    for (spd_scheme scheme = SPD_SCHEME_ADAPTIVE; scheme <= SPD_SCHEME_PAPER; scheme++) {
        test_field made =
            open_field(formula_flow("1 + 3*y", "10*exp(x)", "1e-3"), scheme_with(scheme, 320));
        ASSERT_OK(spd_mixing_enable(made.sampler, &test_error));
        const spd_vec3 place = vec3(0, 0, 0);
        spd_air air, slope[3];
        spd_probe_air_slope(made.probe, place, 0, &air, slope);
        estimate along = {0}, across = {0};
        for (int r = 0; r < 300; r++) {
            spd_sampler_select(made.sampler, r);
            spd_mixing_start(made.sampler);
            spd_mixing_steer(made.sampler, -0.01, 1, &air, slope, place, 0);
            const spd_vec3 drift = vec3_sub(spd_mixing_velocity(made.sampler, &air, place, 0),
                                            fluctuation_at(&made, place, 0));
            observe(&along, drift.y / 0.01);
            observe(&across, drift.x / 0.01);
        }
        EXPECT_MEAN(&along, 1); // (1/2) d(2k/3)/dy
        EXPECT_MEAN(&across, 0);
        close_field(&made);
    }
}

static spd_vec3 end_with(bool well_mixed, spd_flow_options flow, double diameter)
{
    open_flight(&flight, flow, SPD_SCHEME_ADAPTIVE, 1, 1);
    flight.world.well_mixed = well_mixed;
    fly(&flight, (spd_start){.diameter = diameter, .with_flow = true});
    close_flight(&flight);
    return flight.track.end_position;
}

Test(mixing, leaves_uniform_turbulence_and_heavy_particles_as_they_were)
{
    const spd_flow_options uniform = formula_flow("1", "10", "1.5e-5"),
                           varying = formula_flow("1 + sin(9*x)/2", "10", "1.5e-5");
    cr_expect_eq(vec3_distance(end_with(true, uniform, 0), end_with(false, uniform, 0)), 0);
    cr_expect_eq(vec3_distance(end_with(true, varying, 1e-3), end_with(false, varying, 1e-3)), 0);
    cr_expect_gt(vec3_distance(end_with(true, varying, 0), end_with(false, varying, 0)), 1e-3);
}

Test(mixing, a_track_depends_on_no_earlier_particle_output_or_window)
{
    spd_vec3 ends[2];
    for (int variant = 0; variant < 2; variant++) {
        spd_flow_options flow = formula_flow("1", "100^y", "1e-3");
        flow.domain.min.y = 0;
        flow.domain.max.y = 1;
        open_flight(&flight, flow, SPD_SCHEME_ADAPTIVE, 10, variant ? 200 : 1);
        set_all_walls(&flight, SPD_WALL_BOUNCE);
        spd_field_options narrow = spd_field_options_default();
        narrow.window = variant ? 40 : 0;
        spd_field *field;
        ASSERT_OK(spd_field_create(flight.air.flow, &narrow, &field, &test_error));
        flight.world.field = field;
        for (int run = 0; run <= variant; run++) {
            fly(&flight, (spd_start){.position = vec3(run == variant ? 0 : 0.1, 0.9999, 0)});
        }
        cr_expect_gt(flight.track.work.wall_hits, 0);
        ends[variant] = flight.track.end_position;
        close_flight(&flight);
        spd_field_free(field);
    }
    cr_expect_eq(vec3_distance(ends[0], ends[1]), 0);
}

/** The share of its later time that an even cloud from y = 0 to 1 spends below 1/2. */
static estimate lower_share(int count)
{
    estimate share = {0};
    for (int id = 0; id < count; id++) {
        fly(&flight, (spd_start){.position = vec3(0, (id + 0.5) / count, 0), .realization = id});
        int below = 0;
        for (int i = 21; i <= 40; i++) {
            below += flight.position[i].y < 0.5;
        }
        observe(&share, below / 20.0);
    }
    return share;
}

Test(slow_mixing, tracers_stay_even_where_the_turbulence_varies_tenfold)
{
    spd_flow_options flow = formula_flow("10^y", "4*10^y", "0.03");
    flow.domain.min.y = 0;
    flow.domain.max.y = 1;
    for (int well_mixed = 0; well_mixed < 2; well_mixed++) {
        open_flight(&flight, flow, SPD_SCHEME_ADAPTIVE, 3, 40);
        set_all_walls(&flight, SPD_WALL_BOUNCE);
        flight.world.well_mixed = well_mixed;
        const estimate share = lower_share(1500);
        if (well_mixed) {
            EXPECT_MEAN(&share, 0.5);
        } else {
            cr_expect_gt(mean_of(&share), 0.5 + 8 * standard_error(&share));
        }
        close_flight(&flight);
    }
}

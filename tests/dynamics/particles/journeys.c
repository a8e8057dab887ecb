/* Particles of all sizes through the example flows: none fails, and none is ever outside. */

#include "support/flight.h"

static test_flight flight;

static void expect_inside(spd_vec3 position, double period)
{
    spd_air air;
    position.x -= period > 0 ? period * floor(position.x / period) : 0;
    cr_expect(spd_probe_air(flight.air.probe, position, 0, &air),
              "(%.12g, %.12g, %.12g) is outside", position.x, position.y, position.z);
}

/** `period` [m] is that of a flow periodic in x, or 0. */
static void expect_all_accounted_for(const char *folder, double end_time, double period)
{
    const double diameters[] = {0, 1e-6, 2e-5, 2e-4};
    for (int variant = 0; variant < 3; variant++) {
        open_flight(&flight, file_flow(folder),
                    variant == 2 ? SPD_SCHEME_NONE : SPD_SCHEME_ADAPTIVE, end_time, 100);
        flight.world.well_mixed = variant == 0;
        flight.world.gravity = vec3(-3, -9, 2);
        for (int id = 0; id < 32; id++) {
            spd_random random = spd_random_stream(variant, "starts", id);
            const int patch = (id / 8) % spd_flow_patch_count(flight.air.flow);
            const spd_vec3 start =
                id / 4 % 2 ? spd_flow_draw_inside(flight.air.flow, &random)
                           : spd_flow_draw_on_patch(flight.air.flow, patch, &random).position;
            fly(&flight, (spd_start){.position = start,
                                     .with_flow = true,
                                     .diameter = diameters[id % 4],
                                     .realization = id});
            for (int i = 0; i <= 100 && flight.times[i] <= flight.track.end_time; i++) {
                expect_inside(flight.position[i], period);
            }
            expect_inside(flight.track.end_position, period);
        }
        close_flight(&flight);
    }
}

Test(journeys, over_the_step)
{
    expect_all_accounted_for(SPD_SOURCE_DIR "/cases/flows/step", 0.1, 0);
}

Test(slow_journeys, through_the_slot_die)
{
    expect_all_accounted_for(SPD_SOURCE_DIR "/cases/flows/slot-die", 0.02, 0);
}

Test(slow_journeys, through_the_round_jet)
{
    expect_all_accounted_for(SPD_SOURCE_DIR "/cases/flows/round-jet", 0.3, 0);
}

Test(slow_journeys, along_the_channel)
{
    expect_all_accounted_for(SPD_SOURCE_DIR "/cases/flows/channel", 0.2, 0.1);
}

Test(slow_journeys, around_the_bend)
{
    expect_all_accounted_for(SPD_SOURCE_DIR "/cases/flows/bend", 0.2, 0);
}

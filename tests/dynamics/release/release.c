#include "release/release.h"
#include "support/estimate.h"
#include "support/flight.h"
#include "vec3.h"

enum { COUNT = 8000 };

static spd_parcel parcels[COUNT];

static spd_release release_from(spd_source source)
{
    return (spd_release){
        .name = "group", .seed = 1, .count = COUNT, .source = source, .density = 1000};
}

/** Fills `parcels`, in the box from -2 to 2 m with the air's velocity along x given. */
static spd_status draw_all(spd_release *release, const char *u)
{
    spd_flow_options options = calm_air(u);
    options.domain = (spd_box){vec3(-2, -2, -2), vec3(2, 2, 2)};
    spd_flow *flow;
    spd_probe *probe;
    ASSERT_OK(spd_flow_create(&options, &flow, &test_error));
    ASSERT_OK(spd_probe_create(flow, &probe, &test_error));
    spd_status status = spd_release_prepare(release, flow, &test_error);
    for (uint64_t id = 0; id < release->count && status == SPD_OK; id++) {
        status = spd_release_draw(release, flow, probe, id, &parcels[id], &test_error);
    }
    spd_probe_free(probe);
    spd_flow_free(flow);
    return status;
}

/** Checks the centroid, and the variance along each axis. */
static void expect_cloud(spd_source source, const char *u, spd_vec3 centre, spd_vec3 variance)
{
    spd_release release = release_from(source);
    ASSERT_OK(draw_all(&release, u));
    for (int axis = 0; axis < 3; axis++) {
        estimate first = {0}, second = {0};
        for (int id = 0; id < COUNT; id++) {
            const double offset = parcels[id].start.position.at[axis] - centre.at[axis];
            observe(&first, offset);
            observe(&second, offset * offset);
        }
        EXPECT_MEAN(&first, 0);
        EXPECT_MEAN(&second, variance.at[axis]);
    }
}

Test(release, a_line_is_uniform_by_length)
{
    expect_cloud((spd_source){SPD_SOURCE_LINE, .end = vec3(1, 2, 0)}, NULL, vec3(0.5, 1, 0),
                 vec3(1.0 / 12, 4.0 / 12, 0));
}

Test(release, a_tilted_ring_is_uniform_by_area)
{
    const spd_source ring = {SPD_SOURCE_DISC, .point = vec3(0, 1, 0), .axis = vec3(0.6, 0, 0.8),
                             .inner_radius = 0.5, .radius = 1};
    expect_cloud(ring, NULL, ring.point, vec3_scale(vec3(0.64, 1, 0.36), 1.25 / 4));
}

Test(release, a_sphere_and_the_domain_are_uniform_by_volume)
{
    expect_cloud((spd_source){SPD_SOURCE_SPHERE, .radius = 1}, NULL, vec3(0, 0, 0),
                 vec3(0.2, 0.2, 0.2));
    expect_cloud((spd_source){.kind = SPD_SOURCE_DOMAIN}, NULL, vec3(0, 0, 0),
                 vec3(4.0 / 3, 4.0 / 3, 4.0 / 3));
}

Test(release, a_box_is_cut_to_the_flow)
{
    expect_cloud((spd_source){SPD_SOURCE_BOX, .box = {vec3(1, 0, 0), vec3(9, 1, 0)}}, NULL,
                 vec3(1.5, 0.5, 0), vec3(1.0 / 12, 1.0 / 12, 0));
}

Test(release, a_patch_is_weighted_by_its_inflow)
{
    const spd_source inlet = {SPD_SOURCE_PATCH, .patch = 0, .by_flux = true};
    expect_cloud(inlet, "4 - y^2", vec3(-2, 0, 0), vec3(0, 0.8, 4.0 / 3));
    // Where the air leaves, nothing starts.
    expect_cloud(inlet, "y", vec3(-2, 4.0 / 3, 0), vec3(0, 2.0 / 9, 4.0 / 3));
}

Test(release, a_patch_without_inflow_is_weighted_by_area)
{
    const spd_vec3 even = vec3(0, 4.0 / 3, 4.0 / 3);
    expect_cloud((spd_source){SPD_SOURCE_PATCH, .patch = 1, .by_flux = true}, "4 - y^2",
                 vec3(2, 0, 0), even);
    expect_cloud((spd_source){SPD_SOURCE_PATCH, .patch = 0}, "4 - y^2", vec3(-2, 0, 0), even);
}

Test(release, a_hollow_cone_is_uniform_by_solid_angle)
{
    spd_release release = release_from((spd_source){SPD_SOURCE_CONE, .axis = vec3(0, 1, 0),
                                                    .inner_angle = 0.3, .angle = 1, .speed = 5});
    ASSERT_OK(draw_all(&release, NULL));
    estimate along = {0}, across = {0}, unevenness = {0};
    for (int id = 0; id < COUNT; id++) {
        const spd_vec3 ray = vec3_scale(parcels[id].start.velocity, 0.2);
        cr_assert(fabs(vec3_norm(ray) - 1) < 1e-14 && ray.y >= cos(1) && ray.y <= cos(0.3));
        observe(&along, ray.y);
        observe(&across, ray.x);
        observe(&unevenness, ray.x * ray.x - ray.z * ray.z);
    }
    EXPECT_MEAN(&along, (cos(0.3) + cos(1)) / 2);
    EXPECT_MEAN(&across, 0);
    EXPECT_MEAN(&unevenness, 0);
}

Test(release, more_particles_leave_the_earlier_ones_alone)
{
    spd_release release = release_from((spd_source){SPD_SOURCE_PATCH, .by_flux = true});
    release.sizes = (spd_sizes){SPD_SIZES_UNIFORM, .by_mass = true, .min = 1e-5, .max = 2e-5};
    release.count = 10;
    ASSERT_OK(draw_all(&release, "4 - y^2"));
    const spd_parcel before = parcels[9];
    release.count = 1000;
    ASSERT_OK(draw_all(&release, "4 - y^2"));
    cr_expect_eq(vec3_distance(before.start.position, parcels[9].start.position), 0);
    cr_expect_eq(before.start.diameter, parcels[9].start.diameter);
    cr_expect_eq(before.weight, parcels[9].weight);
}

Test(release, a_period_is_filled_evenly)
{
    spd_release release = release_from((spd_source){0});
    release.count = 8, release.start = 1, release.duration = 2;
    ASSERT_OK(draw_all(&release, NULL));
    for (int id = 0; id < 8; id++) {
        cr_expect_eq(parcels[id].start.time, 1 + id / 4.0);
    }
    cr_expect_eq(spd_release_count_until(&release, 0.9), 0);
    cr_expect_eq(spd_release_count_until(&release, 1.6), 3);
    cr_expect_eq(spd_release_count_until(&release, 5), 8);
}

Test(release, pairs_share_their_time_and_field)
{
    spd_release release = release_from((spd_source){SPD_SOURCE_SPHERE, .radius = 1});
    release.count = 20, release.duration = 1, release.pair_separation = 0.01;
    ASSERT_OK(draw_all(&release, NULL));
    for (uint64_t pair = 0; pair < 10; pair++) {
        const spd_start *a = &parcels[2 * pair].start, *b = &parcels[2 * pair + 1].start;
        EXPECT_NEAR(vec3_distance(a->position, b->position), 0.01, 1e-15);
        cr_expect(a->time == b->time && a->realization == pair && b->realization == pair);
    }
}

/* A log-normal by number is one by mass too, with the median 3 ln^2(spread) higher in ln d. */
Test(release, both_bases_describe_the_same_spray)
{
    const double width = log(1.3) * log(1.3);
    for (int by_mass = 0; by_mass < 2; by_mass++) {
        spd_release release = release_from((spd_source){0});
        release.mass = 0.25;
        release.sizes = (spd_sizes){SPD_SIZES_LOG_NORMAL, by_mass, 2e-5 * exp(3 * width * by_mass),
                                    1.3, .max = INFINITY};
        ASSERT_OK(draw_all(&release, NULL));
        double mass = 0, volume = 0, number = 0, length = 0;
        for (int id = 0; id < COUNT; id++) {
            const double diameter = parcels[id].start.diameter, weight = parcels[id].weight;
            mass += parcels[id].mass;
            volume += weight * M_PI / 6 * pow(diameter, 3);
            number += weight;
            length += weight * diameter;
        }
        EXPECT_NEAR(mass, 0.25, 1e-12);
        EXPECT_NEAR(1000 * volume, 0.25, 1e-12);
        EXPECT_NEAR(length / number / 2e-5, exp(width / 2), 0.02);
    }
}

Test(release, tracers_share_out_a_mass)
{
    spd_release release = release_from((spd_source){0});
    release.count = 4, release.mass = 2;
    ASSERT_OK(draw_all(&release, NULL));
    cr_expect(parcels[3].mass == 0.5 && parcels[3].weight == 1);
}

Test(release, places_outside_the_flow_are_refused)
{
    spd_release release = release_from((spd_source){.point = vec3(3, 0, 0)});
    EXPECT_REFUSED(draw_all(&release, NULL), "(3, 0, 0) is outside");
    release.source = (spd_source){SPD_SOURCE_SPHERE, .point = vec3(4, 0, 0), .radius = 1};
    EXPECT_REFUSED(draw_all(&release, NULL), "outside the flow");
    release.source = (spd_source){0};
    release.pair_separation = 10;
    EXPECT_REFUSED(draw_all(&release, NULL), "lower pair_separation");
}

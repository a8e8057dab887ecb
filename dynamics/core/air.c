#include "core/air.h"

#include <string.h>

#include "core/turning.h"
#include "core/wall_layer.h"
#include "fail.h"
#include "flow/quantity.h"
#include "flow/summary.h"
#include "flow/vapour.h"
#include "turbulence/mixing.h"
#include "turbulence/scales.h"
#include "turbulence/spectrum.h"

/** Periodic faces that one step may cross: enough for a corner of a short period. */
enum { MOST_FACES_IN_STEP = 6 };

/** A tracer's integral time over k/epsilon. It forgets its velocity as the eddies die, at the
 *  kernel's rate 3/2C, and as it leaves them, which is the faster the smaller they are. The second
 *  rate is set so that the default field has its measured 0.17. */
static double integral_share(const spd_field_options *field)
{
    return 1 / (1.5 / field->lifetime + 2.13 * pow(field->kolmogorov / 1.5, 1.5));
}

spd_status spd_air_reader_init(spd_air_reader *reader, const spd_world *world, spd_error *error)
{
    const spd_field_options *field = spd_field_settings(world->field);
    *reader = (spd_air_reader){.world = world,
                               .zeta_limit = spd_spectrum_zeta_limit(field->kolmogorov),
                               .integral_share = integral_share(field)};
    for (int i = 0; i < spd_flow_patch_count(world->flow); i++) {
        reader->has_periodic_patches |= spd_flow_patch(world->flow, i)->partner >= 0;
    }
    const spd_flow_summary *flow = spd_flow_summarise(world->flow);
    for (int i = 0; i < flow->zone_count; i++) {
        reader->top_spin = spd_max(reader->top_spin, vec3_norm(flow->zones[i].rotation.spin));
    }
    SPD_TRY(spd_probe_create(world->flow, &reader->probe, error));
    SPD_TRY(spd_probe_create(world->flow, &reader->plain, error));
    SPD_TRY(spd_probe_carry(reader->probe, world->wall_layer, error));
    SPD_TRY(spd_hygrometer_init(&reader->hygrometer, world, error));
    SPD_TRY(spd_limiter_create(world, reader->probe,
                               reader->hygrometer.formula ? world->relative_humidity : NULL,
                               &reader->limiter, error));
    if (!spd_world_has_eddies(world)) {
        return SPD_OK;
    }
    SPD_TRY(spd_sampler_create(world->field, &reader->sampler, error));
    spd_sampler_take_relative_air(reader->sampler);
    return world->well_mixed ? spd_mixing_enable(reader->sampler, error) : SPD_OK;
}

void spd_air_reader_release(spd_air_reader *reader)
{
    spd_limiter_free(reader->limiter);
    spd_hygrometer_release(&reader->hygrometer);
    spd_probe_free(reader->probe);
    spd_probe_free(reader->plain);
    spd_sampler_free(reader->sampler);
}

void spd_air_reader_start(spd_air_reader *reader, uint64_t realization)
{
    if (reader->sampler) {
        spd_sampler_select(reader->sampler, realization);
        spd_mixing_start(reader->sampler);
    }
    reader->is_personal = false;
    spd_air_reader_forgive(reader, INFINITY);
    spd_air_reader_count(reader, &(spd_work){0});
}

void spd_air_reader_count(spd_air_reader *reader, spd_work *work)
{
    const spd_sampler_counters now =
        reader->sampler ? spd_sampler_count(reader->sampler) : reader->counted;
    work->evaluations += reader->evaluations;
    work->modes_summed += now.modes_summed - reader->counted.modes_summed;
    work->modes_drawn += now.modes_drawn - reader->counted.modes_drawn;
    reader->evaluations = 0;
    reader->counted = now;
}

/** The mean air at a body. */
typedef struct {
    bool has_image;
    spd_motion image; /**< that of the query, taken across the faces that its step crosses */
    spd_vec3 place;   /**< [m] in the flow */
    bool is_inside, has_slope;
    spd_air air, slope[3];
    double vapour; /**< the file's mass fraction */
} mean_reading;

static void add_air(spd_air *sum, double factor, const spd_air *air)
{
    spd_state total = {.air = *sum};
    const spd_state part = {.air = *air};
    for (int q = 0; q < SPD_AIR_COUNT; q++) {
        total.at[q] += factor * part.at[q];
    }
    *sum = total.air;
}

/** From the flow's directions to the body's. */
static void turn_back(mean_reading *mean)
{
    const spd_mat3 *rotation = &mean->image.rotation;
    if (!mean->has_image || rotation->at[0][0] + rotation->at[1][1] + rotation->at[2][2] == 3) {
        return;
    }
    const spd_mat3 back = mat3_transpose(rotation);
    spd_air_rotate(&mean->air, &back, true);
    if (!mean->has_slope) {
        return;
    }
    const spd_air at_image[3] = {mean->slope[0], mean->slope[1], mean->slope[2]};
    for (int axis = 0; axis < 3; axis++) {
        mean->slope[axis] = (spd_air){0};
        for (int i = 0; i < 3; i++) {
            add_air(&mean->slope[axis], rotation->at[i][axis], &at_image[i]);
        }
        spd_air_rotate(&mean->slope[axis], &back, true);
    }
}

static void ask_probe(spd_air_reader *reader, const spd_air_query *query, mean_reading *mean)
{
    mean->place = mean->has_image ? motion_apply(&mean->image, query->position) : query->position;
    mean->is_inside =
        mean->has_slope
            ? spd_probe_air_slope(reader->probe, mean->place, query->time, &mean->air, mean->slope)
            : spd_probe_air(reader->probe, mean->place, query->time, &mean->air);
    mean->vapour = query->wants & SPD_AIR_MOISTURE ? spd_probe_vapour(reader->probe) : 0;
}

static spd_moment moved(const spd_motion *motion, spd_moment moment)
{
    return (spd_moment){moment.time, motion_apply(motion, moment.position),
                        mat3_apply(&motion->rotation, moment.velocity)};
}

/** Has the limiter look at the step, on either side of each periodic face that it crosses. */
static bool follow_step(spd_air_reader *reader, const spd_air_query *query, mean_reading *mean)
{
    const spd_world *world = reader->world;
    spd_moment from = mean->has_image ? moved(&mean->image, *query->from) : *query->from;
    for (int faces = 0; faces <= MOST_FACES_IN_STEP; faces++) {
        if (!spd_limiter_allows(reader->limiter, &from, mean->place, query->time, &mean->air,
                                mean->is_inside, query->wants & SPD_AIR_MOISTURE)) {
            return false;
        }
        spd_hit hit;
        if (mean->is_inside || !reader->has_periodic_patches ||
            !spd_probe_trace(reader->probe, from.position, mean->place, NULL, &hit) ||
            world->rules[hit.patch].action != SPD_WALL_PERIODIC) {
            return true;
        }
        const spd_motion *across = &spd_flow_patch(world->flow, hit.patch)->to_partner;
        from = moved(across, (spd_moment){from.time + hit.fraction * (query->time - from.time),
                                          hit.position, from.velocity});
        mean->image = mean->has_image ? motion_compose(across, &mean->image) : *across;
        mean->has_image = true;
        ask_probe(reader, query, mean);
    }
    return spd_flow_summarise(world->flow)->is_uniform;
}

/** False if the query's step is too long. */
static bool read_mean(spd_air_reader *reader, const spd_air_query *query, bool with_slope,
                      mean_reading *mean)
{
    mean->has_slope = with_slope;
    mean->has_image = query->image != NULL;
    if (query->image) {
        mean->image = *query->image;
    }
    ask_probe(reader, query, mean);
    if (query->from && !follow_step(reader, query, mean)) {
        return false;
    }
    if (reader->top_spin > 0) {
        spd_flow_enter_frame(reader->world->flow, mean->place, &mean->air,
                             with_slope ? mean->slope : NULL);
    }
    turn_back(mean);
    return true;
}

static bool find_wall(spd_air_reader *reader, const mean_reading *mean, double time,
                      spd_near_wall *wall)
{
    if (!reader->sampler || !reader->world->wall_layer ||
        !spd_probe_near_wall(reader->probe, mean->place, time, wall)) {
        return false;
    }
    if (mean->has_image) {
        const spd_motion back = motion_inverse(&mean->image);
        wall->foot = motion_apply(&back, wall->foot);
        wall->away = mat3_apply(&back.rotation, wall->away);
    }
    return true;
}

/** What the eddies at a body are made from. */
typedef struct {
    spd_air air;
    double damping; /**< the wall layer's factor */
    /* With slopes only: */
    spd_air slope[3];
    spd_vec3 damping_slope; /**< [1/m] of its logarithm */
} eddy_source;

/** `wall` and `slope` may be NULL. */
static void find_source(const spd_air *air, const spd_air *slope, const spd_near_wall *wall,
                        eddy_source *source)
{
    source->air = *air;
    if (!slope) {
        source->damping = wall ? spd_wall_layer_apply(wall, &source->air) : 1;
        return;
    }
    memcpy(source->slope, slope, sizeof source->slope);
    source->damping_slope = vec3(0, 0, 0);
    source->damping = wall ? spd_wall_layer_differentiate(wall, &source->air, source->slope,
                                                          &source->damping_slope)
                           : 1;
}

static spd_vec3 fluctuation(spd_air_reader *reader, const eddy_source *source, spd_vec3 position,
                            double time)
{
    if (!reader->sampler) {
        return vec3(0, 0, 0);
    }
    return vec3_scale(reader->is_personal
                          ? spd_mixing_velocity(reader->sampler, &source->air, position, time)
                          : spd_sampler_velocity(reader->sampler, &source->air, position, time),
                      source->damping);
}

static spd_eddy_scales scales_of(const spd_air_reader *reader, const eddy_source *source)
{
    const double k = source->air.k;
    if (!reader->sampler || !(k > 0)) {
        return (spd_eddy_scales){0};
    }
    const spd_scales scales = spd_scales_of(&source->air, reader->zeta_limit);
    return (spd_eddy_scales){source->damping * source->damping * k, k,
                             reader->integral_share * scales.time, scales.length};
}

static spd_vec3 vorticity_of(spd_air_reader *reader, const spd_air_query *query,
                             const mean_reading *mean, const spd_near_wall *wall)
{
    spd_mat3 gradient = {{{0}}};
    spd_vec3 vorticity = vec3(0, 0, 0);
    eddy_source source;
    find_source(&mean->air, mean->slope, wall, &source);
    if (reader->sampler) {
        const spd_vec3 gust = spd_sampler_gradient(reader->sampler, &source.air, source.slope,
                                                   query->position, query->time, &gradient);
        vorticity = vec3_cross(source.damping_slope, gust);
    }
    for (int axis = 0; axis < 3; axis++) {
        const int a = (axis + 1) % 3, b = (axis + 2) % 3;
        vorticity.at[axis] =
            source.damping * (vorticity.at[axis] + gradient.at[b][a] - gradient.at[a][b]) +
            mean->slope[a].velocity.at[b] - mean->slope[b].velocity.at[a];
    }
    return vorticity;
}

/** Du/Dt by a central difference along the fluid's path. The air at its ends is extrapolated in
 *  space, so that a wall or a cell's edge within the difference does no harm. */
static spd_vec3 acceleration_of(spd_air_reader *reader, const spd_air_query *query,
                                const mean_reading *mean, const spd_near_wall *wall,
                                spd_vec3 velocity)
{
    const spd_air *air = &mean->air, *slope = mean->slope;
    // Short against Kolmogorov's time, yet long enough for the field's single precision.
    double span = 1e-6 * reader->world->end_time;
    if (reader->sampler && air->k > 0) {
        const spd_vec3 k_slope = vec3(slope[0].k, slope[1].k, slope[2].k),
                       epsilon_slope = vec3(slope[0].epsilon, slope[1].epsilon, slope[2].epsilon);
        const double change = fabs(vec3_dot(k_slope, velocity)) / air->k +
                              fabs(vec3_dot(epsilon_slope, velocity)) / air->epsilon;
        span = 0.01 / (sqrt(air->epsilon / air->nu) + change + 1 / reader->world->end_time);
    }
    spd_vec3 acceleration = vec3(0, 0, 0);
    for (int side = -1; side <= 1; side += 2) {
        const spd_vec3 shift = vec3_scale(velocity, side * span);
        const spd_air_query then = {.image = mean->has_image ? &mean->image : NULL,
                                    .position = query->position,
                                    .time = query->time + side * span};
        mean_reading end;
        read_mean(reader, &then, false, &end);
        for (int axis = 0; axis < 3; axis++) {
            add_air(&end.air, shift.at[axis], &slope[axis]);
        }
        end.air.k = air->k > 0 ? spd_max(end.air.k, 0) : 0;
        spd_near_wall then_wall = wall ? *wall : (spd_near_wall){0};
        then_wall.distance = spd_max(then_wall.distance + vec3_dot(shift, then_wall.away), 0);
        eddy_source source;
        find_source(&end.air, NULL, wall ? &then_wall : NULL, &source);
        const spd_vec3 gust =
            fluctuation(reader, &source, vec3_add(query->position, shift), then.time);
        acceleration =
            vec3_add_scaled(acceleration, side / (2 * span), vec3_add(end.air.velocity, gust));
    }
    return acceleration;
}

static spd_vec3 temperature_slope_of(spd_air_reader *reader, const mean_reading *mean, double time,
                                     bool is_near_wall)
{
    const spd_vec3 slope =
        vec3(mean->slope[0].temperature, mean->slope[1].temperature, mean->slope[2].temperature);
    spd_near_wall in_flow;
    if (!is_near_wall || !spd_probe_near_wall(reader->probe, mean->place, time, &in_flow)) {
        return slope;
    }
    const spd_mat3 rotation = mean->has_image ? mean->image.rotation : mat3_identity();
    return mat3_apply_transposed(&rotation,
                                 spd_wall_layer_temperature_slope(reader->probe, &in_flow, time,
                                                                  mat3_apply(&rotation, slope)));
}

/** Lift and the pressure's force go by the air's absolute turning and acceleration. */
static void leave_frame(const spd_air_reader *reader, const spd_motion *image,
                        const spd_air_query *query, spd_local_air *air)
{
    if (query->wants & SPD_AIR_VORTICITY) {
        air->vorticity =
            vec3_add(air->vorticity, spd_turning_vorticity(reader, image, query->position));
    }
    if (query->wants & SPD_AIR_ACCELERATION) {
        air->acceleration =
            vec3_sub(air->acceleration,
                     spd_turning_acceleration(reader, image, query->position, air->velocity));
    }
}

static bool looks_sound(const spd_local_air *air)
{
    const spd_air *mean = &air->mean;
    return vec3_is_finite(air->velocity) && mean->nu > 0 && mean->density > 0 &&
           isfinite(mean->nu + mean->density + mean->temperature + mean->conductivity);
}

bool spd_air_read(spd_air_reader *reader, const spd_air_query *query, spd_local_air *air)
{
    const unsigned wants = query->wants;
    mean_reading mean;
    if (!vec3_is_finite(query->position) ||
        !read_mean(reader, query, wants & ~(SPD_AIR_MEAN_ONLY | SPD_AIR_MOISTURE), &mean)) {
        return false;
    }
    air->mean = mean.air;
    air->is_inside = mean.is_inside;
    air->is_near_wall = find_wall(reader, &mean, query->time, &air->wall);
    const spd_near_wall *wall = air->is_near_wall ? &air->wall : NULL;
    eddy_source source;
    find_source(&mean.air, NULL, wall, &source);
    air->eddies = scales_of(reader, &source);
    air->velocity = mean.air.velocity;
    if (!(wants & SPD_AIR_MEAN_ONLY)) {
        air->velocity =
            vec3_add(air->velocity, fluctuation(reader, &source, query->position, query->time));
        reader->evaluations++;
    }
    if (wants & SPD_AIR_VORTICITY) {
        air->vorticity = vorticity_of(reader, query, &mean, wall);
    }
    if (wants & SPD_AIR_ACCELERATION) {
        air->acceleration = acceleration_of(reader, query, &mean, wall, air->velocity);
    }
    if (wants & (SPD_AIR_VORTICITY | SPD_AIR_ACCELERATION) && reader->top_spin > 0) {
        leave_frame(reader, mean.has_image ? &mean.image : NULL, query, air);
    }
    if (wants & SPD_AIR_TEMPERATURE_SLOPE) {
        air->temperature_slope =
            temperature_slope_of(reader, &mean, query->time, air->is_near_wall);
    }
    air->moisture = (spd_moisture){.pressure = reader->world->pressure};
    if (!looks_sound(air)) {
        (void)spd_air_check(&mean.air, mean.place, query->time, &reader->refusal);
    } else if (!(wants & SPD_AIR_MOISTURE) ||
               spd_hygrometer_read(&reader->hygrometer, mean.place, query->time, mean.vapour,
                                   &air->moisture, &reader->refusal)) {
        return true;
    }
    reader->refused_at = query->time;
    return false;
}

static void read_source(spd_air_reader *reader, const spd_air_query *query, bool with_slope,
                        eddy_source *source)
{
    mean_reading mean;
    read_mean(reader, query, with_slope, &mean);
    spd_near_wall wall;
    const bool is_near_wall = find_wall(reader, &mean, query->time, &wall);
    find_source(&mean.air, with_slope ? mean.slope : NULL, is_near_wall ? &wall : NULL, source);
}

void spd_air_steer(spd_air_reader *reader, double now, double strength, const spd_air_query *query)
{
    eddy_source source;
    read_source(reader, query, true, &source);
    // The divergence is taken of the density times the modes, and the damping is one more factor.
    for (int axis = 0; axis < 3; axis++) {
        source.slope[axis].density += source.air.density * source.damping_slope.at[axis];
    }
    spd_mixing_steer(reader->sampler, now, strength * source.damping, &source.air, source.slope,
                     query->position, query->time);
    reader->is_personal = true;
}

void spd_air_push(spd_air_reader *reader, const spd_air_query *query, spd_vec3 normal,
                  double change)
{
    eddy_source source;
    read_source(reader, query, false, &source);
    spd_mixing_push(reader->sampler, &source.air, query->position, query->time, normal,
                    source.damping > 0 ? change / source.damping : 0);
    reader->is_personal = true;
}

#include "particles/surroundings.h"

#include "fail.h"
#include "turbulence/mixing.h"
#include "vec3.h"

spd_status spd_surroundings_init(spd_surroundings *around, const spd_world *world, spd_error *error)
{
    *around = (spd_surroundings){
        .world = world, .turbulent = spd_field_settings(world->field)->scheme != SPD_SCHEME_NONE};
    SPD_TRY(spd_probe_create(world->flow, &around->probe, error));
    SPD_TRY(spd_sampler_create(world->field, &around->sampler, error));
    return around->turbulent && world->well_mixed ? spd_mixing_enable(around->sampler, error)
                                                  : SPD_OK;
}

void spd_surroundings_release(spd_surroundings *around)
{
    spd_probe_free(around->probe);
    spd_sampler_free(around->sampler);
}

void spd_surroundings_start(spd_surroundings *around, uint64_t realization)
{
    spd_sampler_select(around->sampler, realization);
    spd_mixing_start(around->sampler);
    around->wrap = motion_identity();
    around->is_wrapped = around->is_turned = around->personal = false;
}

void spd_surroundings_wrap(spd_surroundings *around, int patch)
{
    around->wrap =
        motion_compose(&spd_flow_patch(around->world->flow, patch)->to_partner, &around->wrap);
    const spd_mat3 *rotation = &around->wrap.rotation;
    around->is_wrapped = true;
    around->is_turned = rotation->at[0][0] + rotation->at[1][1] + rotation->at[2][2] != 3;
}

static spd_vec3 image_of(const spd_surroundings *around, spd_vec3 position)
{
    return around->is_wrapped ? motion_apply(&around->wrap, position) : position;
}

static void turn_back(const spd_mat3 *rotation, spd_air *air)
{
    const spd_mat3 back = mat3_transpose(rotation), stress = mat3_from_symmetric(air->stress);
    const spd_mat3 turned = mat3_rotate(&back, &stress);
    air->velocity = mat3_apply(&back, air->velocity);
    mat3_to_symmetric(&turned, air->stress);
}

static void add_air(spd_air *sum, double factor, const spd_air *air)
{
    sum->velocity = vec3_add_scaled(sum->velocity, factor, air->velocity);
    sum->k += factor * air->k;
    sum->epsilon += factor * air->epsilon;
    sum->nu += factor * air->nu;
    sum->density += factor * air->density;
    for (int i = 0; i < 6; i++) {
        sum->stress[i] += factor * air->stress[i];
    }
}

static void read_mean(spd_surroundings *around, spd_vec3 position, double time, spd_air *air)
{
    spd_probe_air(around->probe, image_of(around, position), time, air);
    if (around->is_turned) {
        turn_back(&around->wrap.rotation, air);
    }
}

static void read_mean_slope(spd_surroundings *around, spd_vec3 position, double time, spd_air *air,
                            spd_air slope[3])
{
    spd_probe_air_slope(around->probe, image_of(around, position), time, air, slope);
    if (!around->is_turned) {
        return;
    }
    const spd_air at_image[3] = {slope[0], slope[1], slope[2]};
    turn_back(&around->wrap.rotation, air);
    for (int axis = 0; axis < 3; axis++) {
        slope[axis] = (spd_air){0};
        for (int i = 0; i < 3; i++) {
            add_air(&slope[axis], around->wrap.rotation.at[i][axis], &at_image[i]);
        }
        turn_back(&around->wrap.rotation, &slope[axis]);
    }
}

static spd_vec3 full_velocity(spd_surroundings *around, const spd_air *air, spd_vec3 position,
                              double time)
{
    return vec3_add(air->velocity,
                    around->personal ? spd_mixing_velocity(around->sampler, air, position, time)
                                     : spd_sampler_velocity(around->sampler, air, position, time));
}

static void read_vorticity(spd_surroundings *around, const spd_air slope[3], spd_vec3 position,
                           double time, spd_local_air *air)
{
    spd_mat3 gradient;
    spd_sampler_gradient(around->sampler, &air->mean, slope, position, time, &gradient);
    for (int axis = 0; axis < 3; axis++) {
        const int a = (axis + 1) % 3, b = (axis + 2) % 3;
        air->vorticity.at[axis] = gradient.at[b][a] + slope[a].velocity.at[b] - gradient.at[a][b] -
                                  slope[b].velocity.at[a];
    }
}

/** Du/Dt by a central difference along the fluid's path. The air at its ends is extrapolated in
 *  space, so that a wall or a cell's edge within the difference does no harm. */
static void read_acceleration(spd_surroundings *around, const spd_air slope[3], spd_vec3 position,
                              double time, spd_local_air *air)
{
    const spd_air *mean = &air->mean;
    // Short against Kolmogorov's time, yet long enough for the field's single precision.
    double span = 1e-6 * around->world->end_time;
    if (around->turbulent && mean->k > 0) {
        const spd_vec3 k_slope = vec3(slope[0].k, slope[1].k, slope[2].k),
                       epsilon_slope = vec3(slope[0].epsilon, slope[1].epsilon, slope[2].epsilon);
        const double change = fabs(vec3_dot(k_slope, air->velocity)) / mean->k +
                              fabs(vec3_dot(epsilon_slope, air->velocity)) / mean->epsilon;
        span = 0.01 / (sqrt(mean->epsilon / mean->nu) + change + 1 / around->world->end_time);
    }
    air->acceleration = vec3(0, 0, 0);
    for (int side = -1; side <= 1; side += 2) {
        const spd_vec3 shift = vec3_scale(air->velocity, side * span);
        spd_air end;
        read_mean(around, position, time + side * span, &end);
        for (int axis = 0; axis < 3; axis++) {
            add_air(&end, shift.at[axis], &slope[axis]);
        }
        end.k = mean->k > 0 ? spd_max(end.k, 0) : 0;
        const spd_vec3 velocity =
            full_velocity(around, &end, vec3_add(position, shift), time + side * span);
        air->acceleration = vec3_add_scaled(air->acceleration, side / (2 * span), velocity);
    }
}

bool spd_surroundings_read(spd_surroundings *around, const spd_body *body, spd_vec3 position,
                           double time, spd_local_air *air)
{
    const bool sloped = body->diameter > 0 && (body->options.lift || body->options.added_mass);
    spd_air slope[3];
    if (sloped) {
        read_mean_slope(around, position, time, &air->mean, slope);
    } else {
        read_mean(around, position, time, &air->mean);
    }
    air->velocity = full_velocity(around, &air->mean, position, time);
    if (sloped && body->options.lift) {
        read_vorticity(around, slope, position, time, air);
    }
    if (sloped && body->options.added_mass) {
        read_acceleration(around, slope, position, time, air);
    }
    return vec3_is_finite(air->velocity) && air->mean.nu > 0 && air->mean.density > 0;
}

bool spd_surroundings_trace(spd_surroundings *around, spd_vec3 from, spd_vec3 to,
                            const double *standoff, spd_hit *hit)
{
    if (!spd_probe_trace(around->probe, image_of(around, from), image_of(around, to), standoff,
                         hit)) {
        return false;
    }
    if (around->is_wrapped) {
        const spd_motion back = motion_inverse(&around->wrap);
        hit->position = motion_apply(&back, hit->position);
        hit->normal = mat3_apply(&back.rotation, hit->normal);
    }
    return true;
}

double spd_surroundings_cell_length(spd_surroundings *around, spd_vec3 position, spd_vec3 direction)
{
    return spd_probe_cell_length(around->probe, image_of(around, position),
                                 mat3_apply(&around->wrap.rotation, direction));
}

void spd_surroundings_steer(spd_surroundings *around, double now, double strength,
                            spd_vec3 position, double time)
{
    spd_air air, slope[3];
    read_mean_slope(around, position, time, &air, slope);
    spd_mixing_steer(around->sampler, now, strength, &air, slope, position, time);
    around->personal = true;
}

void spd_surroundings_push(spd_surroundings *around, const spd_air *air, spd_vec3 position,
                           double time, spd_vec3 normal, double change)
{
    spd_mixing_push(around->sampler, air, position, time, normal, change);
    around->personal = true;
}

#include "fibers/wind.h"

#include "vec3.h"

enum { MAX_CROSSINGS = 1000 };

static void turn_back(const spd_motion *frame, spd_air *air)
{
    const spd_mat3 back = mat3_transpose(&frame->rotation);
    const spd_mat3 stress = mat3_from_symmetric(air->stress), turned = mat3_rotate(&back, &stress);
    air->velocity = mat3_apply(&back, air->velocity);
    mat3_to_symmetric(&turned, air->stress);
}

bool spd_wind_blow(spd_wind *wind, const spd_motion *frame, spd_vec3 position, double time,
                   spd_breeze *breeze)
{
    spd_air air;
    const spd_vec3 place = frame ? motion_apply(frame, position) : position;
    const bool is_inside = spd_probe_air(wind->probe, place, time, &air);
    if (frame) {
        turn_back(frame, &air);
    }
    *breeze = (spd_breeze){air.velocity,    spd_wind_has_eddies(wind->world) ? sqrt(air.k) : 0,
                           air.nu,          air.density,
                           air.temperature, air.conductivity,
                           is_inside};
    if (wind->sampler) {
        const spd_vec3 gust = spd_sampler_velocity(wind->sampler, &air, position, time);
        breeze->velocity = vec3_add(air.velocity, gust);
    }
    wind->evaluations++;
    const bool looks_sound = vec3_is_finite(breeze->velocity) && air.nu > 0 && air.density > 0 &&
                             isfinite(air.nu + air.density + air.temperature + air.conductivity);
    if (!looks_sound && spd_air_check(&air, place, time, &wind->why) != SPD_OK) {
        wind->is_spoilt = true;
    }
    return looks_sound;
}

double spd_wind_temperature(spd_wind *wind, const spd_motion *frame, spd_vec3 position, double time)
{
    spd_air air;
    spd_probe_air(wind->probe, frame ? motion_apply(frame, position) : position, time, &air);
    return air.temperature;
}

static spd_motion mirror_at(const spd_hit *hit)
{
    spd_motion mirror = motion_identity();
    for (int i = 0; i < 3; i++) {
        for (int j = 0; j < 3; j++) {
            mirror.rotation.at[i][j] -= 2 * hit->normal.at[i] * hit->normal.at[j];
        }
    }
    mirror.shift = vec3_scale(hit->normal, 2 * vec3_dot(hit->normal, hit->position));
    return mirror;
}

bool spd_wind_trace(spd_wind *wind, spd_motion *frame, bool mirrors, spd_vec3 from, spd_vec3 to,
                    spd_hit *hit)
{
    spd_vec3 start = motion_apply(frame, from);
    double covered = 0;
    for (int crossing = 0; crossing < MAX_CROSSINGS; crossing++) {
        if (!spd_probe_trace(wind->probe, start, motion_apply(frame, to), NULL, hit)) {
            return false;
        }
        covered += (1 - covered) * hit->fraction;
        const spd_patch *patch = spd_flow_patch(wind->world->flow, hit->patch);
        const bool is_periodic = wind->world->rules[hit->patch].action == SPD_WALL_PERIODIC;
        if (!is_periodic && !(mirrors && patch->kind == SPD_PATCH_SYMMETRY)) {
            break;
        }
        const spd_motion across = is_periodic ? patch->to_partner : mirror_at(hit);
        start = motion_apply(&across, hit->position);
        *frame = motion_compose(&across, frame);
    }
    hit->fraction = covered;
    hit->position = vec3_add_scaled(from, covered, vec3_sub(to, from));
    hit->normal = mat3_apply_transposed(&frame->rotation, hit->normal);
    return true;
}

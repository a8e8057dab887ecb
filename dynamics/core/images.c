/* Tracing paths for a body whose image in the flow lies elsewhere. */
#include "core/air.h"
#include "flow/lookahead.h"
#include "vec3.h"

/** A segment that crosses more faces than this is caught between them. */
enum { MOST_CROSSINGS = 1000 };

bool spd_air_trace(spd_air_reader *reader, const spd_motion *image, spd_vec3 from, spd_vec3 to,
                   const double *standoff, spd_hit *hit)
{
    if (!image) {
        return spd_probe_trace(reader->probe, from, to, standoff, hit);
    }
    if (!spd_probe_trace(reader->probe, motion_apply(image, from), motion_apply(image, to),
                         standoff, hit)) {
        return false;
    }
    hit->position = mat3_apply_transposed(&image->rotation, vec3_sub(hit->position, image->shift));
    hit->normal = mat3_apply_transposed(&image->rotation, hit->normal);
    return true;
}

bool spd_air_is_clear(spd_air_reader *reader, const spd_motion *image, spd_vec3 from, spd_vec3 to,
                      double radius)
{
    return spd_probe_is_clear(reader->probe, image ? motion_apply(image, from) : from,
                              image ? motion_apply(image, to) : to, radius);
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

bool spd_air_follow(spd_air_reader *reader, spd_motion *image, bool mirrors, spd_vec3 from,
                    spd_vec3 to, spd_hit *hit)
{
    spd_vec3 start = motion_apply(image, from);
    double covered = 0;
    for (int crossing = 0; crossing < MOST_CROSSINGS; crossing++) {
        if (!spd_probe_trace(reader->probe, start, motion_apply(image, to), NULL, hit)) {
            return false;
        }
        covered += (1 - covered) * hit->fraction;
        const spd_patch *patch = spd_flow_patch(reader->world->flow, hit->patch);
        const bool is_periodic = reader->world->rules[hit->patch].action == SPD_WALL_PERIODIC;
        if (!is_periodic && !(mirrors && patch->kind == SPD_PATCH_SYMMETRY)) {
            break;
        }
        const spd_motion across = is_periodic ? patch->to_partner : mirror_at(hit);
        start = motion_apply(&across, hit->position);
        *image = motion_compose(&across, image);
    }
    hit->fraction = covered;
    hit->position = vec3_add_scaled(from, covered, vec3_sub(to, from));
    hit->normal = mat3_apply_transposed(&image->rotation, hit->normal);
    return true;
}

#include "turbulence/point.h"

#include "turbulence/anisotropy.h"
#include "turbulence/model.h"
#include "turbulence/scales.h"
#include "vec3.h"

void spd_point_prepare(const spd_field *field, const spd_air *air, spd_point *point)
{
    const spd_scales scales = spd_scales_of(air, field->corners.zeta_limit);
    const spd_corners corners = spd_corner_table_read(&field->corners, scales.inverse_reynolds);
    const double size = exp(log(scales.length) * (1.0 / 3)); // twice as fast as cbrt
    const double energy = field->options.dimensions == 2 ? 2 * air->k : air->k;
    point->velocity = air->velocity;
    point->reach = field->options.lifetime * scales.time;
    point->amplitude = sqrt(energy * (4.0 / 3) / point->reach) / size;
    point->low_corner = corners.low * size;
    point->high_corner = corners.high * size;
    point->range_closure = corners.high;
    point->anisotropic = field->anisotropic;
    if (field->anisotropic) {
        const spd_anisotropy anisotropy = spd_anisotropy_of(air->stress);
        point->stretch = spd_anisotropy_factor(&anisotropy);
    }
}

void spd_point_differentiate(const spd_field *field, const spd_air *air, const spd_air air_slope[3],
                             spd_point_slope *slope)
{
    const spd_scales scales = spd_scales_of(air, field->corners.zeta_limit);
    const spd_corners corners = spd_corner_table_read(&field->corners, scales.inverse_reynolds);
    for (int axis = 0; axis < 3; axis++) {
        const spd_air *along = &air_slope[axis];
        const double k = along->k / air->k, epsilon = along->epsilon / air->epsilon;
        const double viscous = epsilon + along->nu / air->nu;
        const double held_k = scales.nearly_laminar ? viscous / 2 : k;
        const double time = held_k - epsilon, size = (time + held_k / 2) / 3;
        const double zeta = viscous - 2 * held_k;
        slope->amplitude.at[axis] = (k - time) / 2 - size;
        slope->reach.at[axis] = time;
        slope->low_corner.at[axis] = size + corners.low_power * zeta;
        slope->high_corner.at[axis] = size + corners.high_power * zeta;
        slope->range_closure.at[axis] = corners.high_power * zeta;
        for (int i = 0; i < 3; i++) {
            slope->velocity.at[i][axis] = along->velocity.at[i];
        }
    }
    if (field->anisotropic) {
        const spd_anisotropy anisotropy = spd_anisotropy_of(air->stress);
        for (int axis = 0; axis < 3; axis++) {
            slope->stretch[axis] = spd_anisotropy_factor_slope(&anisotropy, air_slope[axis].stress);
        }
    }
}

/* The air as one fiber meets it: mean flow plus its realization's fluctuation. */
#ifndef SPD_FIBERS_WIND_H
#define SPD_FIBERS_WIND_H

#include "world.h"

typedef struct {
    spd_vec3 velocity;   /**< [m/s] */
    double gust;         /**< sqrt(k) [m/s]; 0 without turbulence */
    double nu;           /**< [m^2/s] */
    double density;      /**< [kg/m^3] */
    double temperature;  /**< [K] */
    double conductivity; /**< [W/(m K)] */
    bool is_inside;
} spd_breeze;

typedef struct {
    const spd_world *world;
    spd_probe *probe;
    spd_sampler *sampler; /**< NULL for the mean flow alone */
    uint64_t evaluations;
    bool is_spoilt; /**< some air was unusable, for the reason in `why` */
    spd_error why;
} spd_wind;

static inline bool spd_wind_has_eddies(const spd_world *world)
{
    return spd_field_settings(world->field)->scheme != SPD_SCHEME_NONE;
}

/** `frame` is NULL, or carries the position across periodic faces into the flow. The fluctuation is
 *  read at the position itself, so it has no seam there. False for unusable air. */
bool spd_wind_blow(spd_wind *wind, const spd_motion *frame, spd_vec3 position, double time,
                   spd_breeze *breeze);

/** [K] of the air. */
double spd_wind_temperature(spd_wind *wind, const spd_motion *frame, spd_vec3 position,
                            double time);

/** Follows a segment through periodic faces, and through symmetry planes if `mirrors`, updating
 *  `frame` on the way. Returns whether it meets another patch; `hit` is then in the segment's own
 *  coordinates. */
bool spd_wind_trace(spd_wind *wind, spd_motion *frame, bool mirrors, spd_vec3 from, spd_vec3 to,
                    spd_hit *hit);

#endif

/* The forces on a particle, as accelerations. */
#ifndef SPD_FORCES_H
#define SPD_FORCES_H

#include "particles/particle.h"

/** Drag over Stokes' drag. */
typedef struct {
    double factor;
    double power; /**< d ln factor / d ln Re */
} spd_drag;

typedef struct spd_body {
    double diameter; /**< [m]; that of the sphere of equal volume */
    spd_motion_options options;
    spd_drag (*drag)(const struct spd_body *body, double reynolds);
    double shape[4]; /**< Haider and Levenspiel's A, B, C, D */
} spd_body;

spd_status spd_body_init(spd_body *body, const spd_motion_options *options, double diameter,
                         spd_error *error);

/** The air at a particle. */
typedef struct {
    spd_air mean;
    spd_vec3 velocity;     /**< mean plus fluctuation [m/s] */
    spd_vec3 vorticity;    /**< [1/s], for lift */
    spd_vec3 acceleration; /**< of the fluid [m/s^2], for added mass */
} spd_local_air;

typedef struct {
    spd_vec3 acceleration; /**< [m/s^2] */
    spd_vec3 slip;         /**< the air's velocity less the particle's [m/s] */
    double rate;           /**< the drag's acceleration over the slip [1/s] */
    double power;          /**< along the slip, the drag's derivative is (1 + power) rate */
} spd_response;

spd_response spd_body_respond(const spd_body *body, const spd_local_air *air, spd_vec3 velocity,
                              spd_vec3 gravity);

#endif

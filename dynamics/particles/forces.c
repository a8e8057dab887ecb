#include "particles/forces.h"

#include <string.h>

#include "fail.h"
#include "vec3.h"

static const double AIR_GAS_CONSTANT = 287.05; /* [J/(kg K)] */

static spd_drag stokes(const spd_body *body, double reynolds)
{
    (void)body;
    (void)reynolds;
    return (spd_drag){1, 0};
}

/* It joins Newton's C_d = 0.44 where the two meet, at Re = 989, so the drag is continuous. */
static spd_drag schiller_naumann(const spd_body *body, double reynolds)
{
    (void)body;
    const double inertial = 0.15 * pow(reynolds, 0.687), newton = 0.44 / 24 * reynolds;
    return newton > 1 + inertial ? (spd_drag){newton, 1}
                                 : (spd_drag){1 + inertial, 0.687 * inertial / (1 + inertial)};
}

/* C_d = 24/Re (1 + A Re^B) + C/(1 + D/Re) */
static spd_drag haider_levenspiel(const spd_body *body, double reynolds)
{
    const double inertial = body->shape[0] * pow(reynolds, body->shape[1]);
    const double onset = reynolds / (reynolds + body->shape[3]);
    const double newton = body->shape[2] / 24 * reynolds * onset, factor = 1 + inertial + newton;
    return (spd_drag){factor, (body->shape[1] * inertial + (2 - onset) * newton) / factor};
}

static const struct {
    const char *name;
    spd_drag (*drag)(const spd_body *body, double reynolds);
} LAWS[] = {
    {"schiller-naumann", schiller_naumann},
    {"stokes", stokes},
    {"haider-levenspiel", haider_levenspiel},
};

const char *spd_drag_law_name(size_t index)
{
    return index < SPD_COUNT(LAWS) ? LAWS[index].name : NULL;
}

spd_motion_options spd_motion_options_default(void)
{
    return (spd_motion_options){
        .density = 1000, .drag = LAWS[0].name, .tolerance = 3e-2, .sphericity = 1};
}

spd_status spd_body_init(spd_body *body, const spd_motion_options *options, double diameter,
                         spd_error *error)
{
    const double s = options->sphericity;
    *body = (spd_body){
        .diameter = diameter,
        .options = *options,
        .shape = {exp(2.3288 + s * (-6.4581 + s * 2.4486)), 0.0964 + 0.5565 * s,
                  exp(4.905 + s * (-13.8944 + s * (18.4222 - s * 10.2599))),
                  exp(1.4681 + s * (12.2584 + s * (-20.7322 + s * 15.8855)))},
    };
    for (size_t i = 0; i < SPD_COUNT(LAWS); i++) {
        if (strcmp(options->drag, LAWS[i].name) == 0) {
            body->drag = LAWS[i].drag;
        }
    }
    SPD_REQUIRE(body->drag, error, "there is no drag law '%s'", options->drag);
    return SPD_OK;
}

/* Davies' constants, with the mean free path of kinetic theory. */
static double cunningham(const spd_body *body, const spd_air *air)
{
    const double given = body->options.mean_free_path;
    const double path =
        given > 0 ? given : air->nu * sqrt(M_PI / (2 * AIR_GAS_CONSTANT * air->temperature));
    const double knudsen = 2 * path / body->diameter;
    return 1 + knudsen * (1.257 + 0.4 * exp(-1.1 / knudsen));
}

/** 1.615 d^2 rho sqrt(nu/|omega|) slip x omega, over the displaced air's mass [m/s^2]. */
static spd_vec3 saffman(const spd_body *body, const spd_local_air *air, spd_vec3 slip)
{
    const double spin = vec3_norm(air->vorticity);
    const double factor =
        spin > 0 ? 1.615 * 6 / (M_PI * body->diameter) * sqrt(air->mean.nu / spin) : 0;
    return vec3_scale(vec3_cross(slip, air->vorticity), factor);
}

spd_response spd_body_respond(const spd_body *body, const spd_local_air *air, spd_vec3 velocity,
                              spd_vec3 gravity)
{
    const spd_motion_options *options = &body->options;
    const double diameter = body->diameter, density = air->mean.density;
    const double per_inertia = 1 / (options->density + (options->added_mass ? density / 2 : 0));
    const spd_vec3 slip = vec3_sub(air->velocity, velocity);
    const spd_drag drag = body->drag(body, diameter / air->mean.nu * vec3_norm(slip));
    double rate = 18 * density * air->mean.nu * per_inertia / (diameter * diameter) * drag.factor;
    if (options->cunningham) {
        rate /= cunningham(body, &air->mean);
    }
    spd_vec3 acceleration = vec3_add_scaled(vec3_scale(slip, rate),
                                            (options->density - density) * per_inertia, gravity);
    if (options->added_mass) {
        acceleration =
            vec3_add_scaled(acceleration, 1.5 * density * per_inertia, air->acceleration);
    }
    if (options->lift) {
        acceleration =
            vec3_add_scaled(acceleration, density * per_inertia, saffman(body, air, slip));
    }
    return (spd_response){acceleration, slip, rate, drag.power};
}

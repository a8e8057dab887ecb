#include "flow/wall/law.h"

#include "flow/boundary.h"
#include "flow/quantity.h"

/* Reichardt's (1951) profile, which joins u+ = y+ to ln(y+)/0.41 + 5.6. */
static const double KARMAN = 0.41, OFFSET = 7.8, BUFFER = 11, SUBLAYER = 3;

/** Below this y+ the profile is straight to 1e-5, and its integral would cancel to noise. */
static const double STRAIGHT = 1e-3;

/** The y+ of the eddy speed: past the peak of k, and about where wall functions put a first cell.
 */
static const double EDDY_HEIGHT = 40;

/** Each step along the normal goes this much further from the wall, up to 1e7 times the first. */
static const double STRIDE = 1.5;
enum { MOST_STEPS = 40 };

spd_wall_profile spd_wall_law(double y_plus)
{
    if (!(y_plus > STRAIGHT)) {
        return (spd_wall_profile){1, 1};
    }
    const double y = y_plus;
    double logarithm, buffer, sublayer;
    if (y < SUBLAYER) {
        logarithm = log1p(KARMAN * y) * (1 / KARMAN);
        buffer = -expm1(-y / BUFFER);
        sublayer = -expm1(-y / SUBLAYER);
    } else { // nothing cancels here, and the two exponentials are the 3rd and 11th power of one
        const double root = exp(y * (-1 / (BUFFER * SUBLAYER))), cube = root * root * root;
        logarithm = log(1 + KARMAN * y) * (1 / KARMAN);
        buffer = 1 - cube;
        sublayer = 1 - cube * cube * cube * root * root;
    }
    const double speed = logarithm + OFFSET * (buffer - y / BUFFER * (1 - sublayer));
    const double flux = ((1 + KARMAN * y) * logarithm - y) / KARMAN +
                        OFFSET * (y - BUFFER * buffer -
                                  SUBLAYER / BUFFER * (SUBLAYER * sublayer - y * (1 - sublayer)));
    return (spd_wall_profile){speed / y, 2 * flux / (y * y)};
}

static double speed_of_eddies(const spd_air *air)
{
    return air->k > 0 ? sqrt(sqrt(SPD_C_MU) * air->k) : 0;
}

typedef struct {
    double height; /**< [m] */
    double speed;  /**< [m/s] */
} eddy_level;

/** Goes out from `level` until y+ is EDDY_HEIGHT, the air ends, or the height is `limit`. */
static eddy_level climb(spd_probe *probe, const spd_wall_station *station, double time,
                        eddy_level level, double nu, double limit)
{
    double greatest = level.speed;
    for (int step = 0; step < MOST_STEPS && STRIDE * level.height < limit; step++) {
        const double height = STRIDE * level.height;
        spd_air air;
        if (!spd_probe_air(probe, vec3_add_scaled(station->foot, height, station->away), time,
                           &air)) {
            break;
        }
        const double speed = speed_of_eddies(&air);
        const double before = level.height * level.speed / nu, after = height * speed / nu;
        if (after >= EDDY_HEIGHT) {
            const double share = (EDDY_HEIGHT - before) / (after - before);
            return (eddy_level){height, level.speed + share * (speed - level.speed)};
        }
        level = (eddy_level){height, speed};
        greatest = spd_max(greatest, speed);
    }
    return (eddy_level){level.height, greatest};
}

static double eddy_speed(spd_probe *probe, const spd_wall_station *station, double time,
                         eddy_level first, double nu)
{
    if (first.height * first.speed >= EDDY_HEIGHT * nu) {
        return first.speed;
    }
    const eddy_level top = climb(probe, station, time, first, nu, INFINITY);
    // A step may have leapt a baffle or a thin body.
    const spd_vec3 from = vec3_add_scaled(station->foot, first.height, station->away);
    const spd_vec3 to = vec3_add_scaled(station->foot, top.height, station->away);
    spd_hit hit;
    if (top.speed == 0 || !spd_probe_trace(probe, from, to, NULL, &hit)) {
        return top.speed;
    }
    return climb(probe, station, time, first, nu, vec3_distance(hit.position, station->foot)).speed;
}

spd_wall_scales spd_wall_measure(spd_probe *probe, const spd_wall_station *station, double time,
                                 bool has_turbulence)
{
    spd_air air;
    spd_probe_air(probe, station->first, time, &air);
    const double height = vec3_dot(vec3_sub(station->first, station->foot), station->away);
    if (!(height > 0)) {
        return (spd_wall_scales){.nu = air.nu};
    }
    const spd_vec3 relative = vec3_sub(air.velocity, station->velocity);
    const double speed = vec3_norm(vec3_cross(relative, station->away));
    const eddy_level first = {height, speed_of_eddies(&air)};
    const double eddies = has_turbulence ? eddy_speed(probe, station, time, first, air.nu) : 0;
    // As wall functions do, the profile is scaled by k, so it is straight in laminar flow.
    const double rate = speed / (height * spd_wall_law(height * eddies / air.nu).speed);
    return (spd_wall_scales){sqrt(air.nu * rate), eddies, air.nu};
}

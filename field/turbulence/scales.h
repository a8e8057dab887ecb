/* The local scales of the turbulence. */
#ifndef SPD_TURBULENCE_SCALES_H
#define SPD_TURBULENCE_SCALES_H

#include <math.h>

#include "spindrift/flow.h"

typedef struct {
    double time;             /**< k/epsilon [s] */
    double length;           /**< k^1.5/epsilon [m] */
    double inverse_reynolds; /**< epsilon nu/k^2 */
    bool nearly_laminar;     /**< k was raised to bring inverse_reynolds down to its limit */
} spd_scales;

/** Beyond `zeta_limit` the spectrum does not exist, so the scales take the smallest k at which it
 *  does: none falls below Kolmogorov's. The amplitude keeps the true k. Needs k > 0. */
static inline spd_scales spd_scales_of(const spd_air *air, double zeta_limit)
{
    const double viscous = air->epsilon * air->nu;
    const bool nearly_laminar = viscous > zeta_limit * air->k * air->k;
    const double k = nearly_laminar ? sqrt(viscous / zeta_limit) : air->k;
    const double time = k / air->epsilon;
    return (spd_scales){time, time * sqrt(k), nearly_laminar ? zeta_limit : viscous / (k * k),
                        nearly_laminar};
}

#endif

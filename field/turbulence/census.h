/* The turbulence scales over a flow's survey, and where the model's limits apply. */
#ifndef SPD_TURBULENCE_CENSUS_H
#define SPD_TURBULENCE_CENSUS_H

#include "spindrift/field.h"

typedef struct {
    double min, max;
} spd_range;

/** Ranges are over the places with k > 0, and empty (min > max) if there are none. */
typedef struct {
    size_t places;
    size_t unusable;                          /**< refused by spd_air_check */
    size_t still;                             /**< k = 0, so u' = 0 */
    size_t nearly_laminar;                    /**< scales held at Kolmogorov's */
    size_t clipped_stress;                    /**< a principal stress below k/5 */
    spd_range speed;                          /**< of the mean flow, over all usable places [m/s] */
    spd_range k;                              /**< [m^2/s^2] */
    spd_range nu;                             /**< [m^2/s] */
    spd_range time, length, inverse_reynolds; /**< k/epsilon [s], k^1.5/epsilon [m], as given */
    spd_range model_time, model_length, model_inverse_reynolds; /**< after the laminar limit */
} spd_census;

spd_status spd_census_take(const spd_flow *flow, const spd_field_options *options,
                           spd_census *census, spd_error *error);

/** Whether a field with these options follows the flow's Reynolds stress. */
bool spd_field_is_anisotropic(const spd_flow *flow, const spd_field_options *options);

#endif

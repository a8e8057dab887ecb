/* What the mode sums need to know of the air at one point. */
#ifndef SPD_TURBULENCE_POINT_H
#define SPD_TURBULENCE_POINT_H

#include "spindrift/field.h"

/** Derivatives along x, y, z. Those of positive scalars are of their logarithms [1/m]. */
typedef struct {
    spd_vec3 amplitude, reach, low_corner, high_corner, range_closure;
    spd_mat3 velocity;   /**< [i][j] = du_i/dx_j [1/s] */
    spd_mat3 stretch[3]; /**< [1/m] */
} spd_point_slope;

/** What is wanted of the modes. The last two give one number for each mode: see mixing.h. */
typedef enum { SPD_VALUE, SPD_GRADIENT, SPD_DIVERGENCES, SPD_COMPONENTS } spd_task;

/** Lengths enter as cube roots, in which the spectrum's shape is a polynomial. */
typedef struct {
    spd_vec3 position;    /**< [m] */
    spd_vec3 velocity;    /**< of the mean flow [m/s] */
    double time;          /**< [s] */
    double reach;         /**< H, the half-width of the time kernel [s] */
    double amplitude;     /**< sqrt(k) eta_H(0) L^(-1/3), and sqrt(2) in two dimensions */
    double low_corner;    /**< (L/kappa_1)^(1/3) [m^(1/3)] */
    double high_corner;   /**< (L/kappa_2)^(1/3) [m^(1/3)] */
    double range_closure; /**< kappa_2^(-1/3): 0 for an endless inertial range, 0.83 for none */
    bool anisotropic;
    spd_mat3 stretch; /**< the anisotropy factor A, if anisotropic */
    spd_task task;
    spd_point_slope slope; /**< unused by SPD_VALUE, and zero for SPD_COMPONENTS */
    spd_vec3 direction;    /**< of SPD_COMPONENTS */
    bool personal;         /**< weigh the modes by a particle's gains */
    float gain_age;        /**< what multiplies the gains' rates */
} spd_point;

/** A sum of modes. */
typedef struct {
    spd_vec3 value;
    spd_mat3 gradient;
    double squares; /**< of the numbers that SPD_COMPONENTS gives */
} spd_sum;

/** Fills the members that follow from the air. Needs k, epsilon and nu positive. */
void spd_point_prepare(const spd_field *field, const spd_air *air, spd_point *point);

void spd_point_differentiate(const spd_field *field, const spd_air *air, const spd_air air_slope[3],
                             spd_point_slope *slope);

#endif

/* The mean flow: what a RANS solution or a set of formulas says about the air at a point. */
#ifndef SPINDRIFT_FLOW_H
#define SPINDRIFT_FLOW_H

#include "spindrift/base.h"

/** The mean state of the air at one point. */
typedef struct {
    spd_vec3 velocity;   /**< [m/s] */
    double k;            /**< turbulent kinetic energy [m^2/s^2]; 0 if the flow has none */
    double epsilon;      /**< dissipation rate [m^2/s^3] */
    double nu;           /**< kinematic viscosity [m^2/s] */
    double density;      /**< [kg/m^3] */
    double temperature;  /**< [K] */
    double conductivity; /**< [W/(m K)] */
    double stress[6];    /**< Reynolds stress xx, xy, xz, yy, yz, zz [m^2/s^2]; zeros if none */
} spd_air;

/** Names the column, array or field file that holds a quantity, such as "k" or "velocity". */
typedef struct {
    const char *quantity, *name;
} spd_flow_column;

typedef enum { SPD_PART_AUTO, SPD_PART_OPEN, SPD_PART_WALL, SPD_PART_SYMMETRY } spd_part_kind;

/** Makes a patch of the boundary faces that lie in a plane or, if `normal` is 0, in a box. */
typedef struct {
    const char *name;
    spd_part_kind kind; /**< by default open if air passes it, and else a wall */
    spd_vec3 point;     /**< [m] */
    spd_vec3 normal;
    spd_box box;
} spd_flow_part;

/** How to take a file that cannot say so itself. */
typedef enum {
    SPD_GEOMETRY_AUTO,
    SPD_GEOMETRY_PLANAR,
    SPD_GEOMETRY_AXISYMMETRIC,
    SPD_GEOMETRY_VOLUME
} spd_geometry;

/** What a table's points were in the solver. */
typedef enum { SPD_SITES_AUTO, SPD_SITES_NODES, SPD_SITES_CENTRES } spd_sites;

/** Each quantity is a number or a formula of x, y, z, t in SI units that overrides the file's,
 *  or NULL. The strings are copied. */
typedef struct {
    const char *file; /**< NULL for a flow of formulas alone */
    const char *time; /**< "latest" (or NULL), a time [s], or "all" for a transient flow */
    const char *velocity[3];
    const char *k, *epsilon, *omega, *nu, *density, *temperature, *conductivity;
    const char *stress[6];   /**< xx, xy, xz, yy, yz, zz; NULL beside a given one is 0 */
    double scale_ratio;      /**< the paper's delta: epsilon becomes epsilon/delta */
    double inverse_reynolds; /**< the paper's z: nu becomes z delta nu */
    spd_box domain;          /**< of a formula flow; its finite faces are patches xmin ... zmax */
    double end_time;         /**< [s] formulas of t are surveyed from 0 to here */

    /* Of a file. */
    double length_unit; /**< [m] of its coordinates */
    double start_time;  /**< [s] the time of transient data at which the flow's time is 0 */
    spd_geometry geometry;
    int axis; /**< 0, 1 or 2: the coordinate axis about which 2D data is revolved */
    spd_sites sites;
    bool fills_gaps; /**< a table's points have no solid bodies between them */
    const spd_flow_column *columns;
    size_t column_count;
    const spd_flow_part *parts; /**< where they overlap, the first has the faces */
    size_t part_count;
} spd_flow_options;

/** Read-only once created, so threads share it. */
typedef struct spd_flow spd_flow;

/** One thread's access to a flow. No result depends on what a probe was asked before. */
typedef struct spd_probe spd_probe;

SPD_API spd_flow_options spd_flow_options_default(void);
SPD_API spd_status spd_flow_create(const spd_flow_options *options, spd_flow **flow,
                                   spd_error *error);
SPD_API void spd_flow_free(spd_flow *flow);

SPD_API spd_status spd_probe_create(const spd_flow *flow, spd_probe **probe, spd_error *error);
SPD_API void spd_probe_free(spd_probe *probe);

/** The air at `position` [m] and `time` [s]. Returns whether the position is in the flow, whose
 *  boundary counts as inside. Outside, `air` continues the values at the nearest boundary, so
 *  that a solver's trial step may overshoot a wall. */
SPD_API bool spd_probe_air(spd_probe *probe, spd_vec3 position, double time, spd_air *air);

/** The same, and in slope[i] the derivative of every member of `air` along axis i [.../m]. */
SPD_API bool spd_probe_air_slope(spd_probe *probe, spd_vec3 position, double time, spd_air *air,
                                 spd_air slope[3]);

/** Refuses air that the models cannot use, as a formula may give: a value that is not finite,
 *  negative k, or epsilon (where k > 0), nu or density not positive. Names the value and place. */
SPD_API spd_status spd_air_check(const spd_air *air, spd_vec3 position, double time,
                                 spd_error *error);

#endif

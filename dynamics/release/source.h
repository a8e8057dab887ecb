/* The places from which particles start. */
#ifndef SPD_SOURCE_H
#define SPD_SOURCE_H

#include "particles/particle.h"

typedef enum {
    SPD_SOURCE_POINT,
    SPD_SOURCE_LINE,
    SPD_SOURCE_DISC,
    SPD_SOURCE_SPHERE,
    SPD_SOURCE_BOX,
    SPD_SOURCE_CONE,
    SPD_SOURCE_PATCH,
    SPD_SOURCE_LIST,
    SPD_SOURCE_DOMAIN,
    SPD_SOURCE_KINDS
} spd_source_kind;

/** Starts are uniform over the part of the shape that is inside the flow. */
typedef struct {
    spd_source_kind kind;
    spd_vec3 point;              /**< [m]; a line's first end, a centre, or a cone's apex */
    spd_vec3 end;                /**< [m] a line's other end */
    spd_vec3 axis;               /**< unit: a disc's normal or a cone's direction */
    double inner_radius, radius; /**< [m] of a disc, a sphere, or a cone's orifice */
    double inner_angle, angle;   /**< [rad] a cone's half angles */
    double speed;                /**< [m/s] along a cone's rays */
    spd_box box;
    int patch;
    bool by_flux; /**< weight a patch by its inflow; spd_source_prepare clears it if it has none */
    const spd_start *list; /**< used in turn, over and over; a diameter of NaN is left to draw */
    size_t list_count;
    /* From spd_source_prepare: */
    double inflow_bound, mean_inflow; /**< [m/s] over the patch */
} spd_source;

/** Refuses a source that is outside the flow. It is used between the two times [s]. */
spd_status spd_source_prepare(spd_source *source, const spd_flow *flow, spd_probe *probe,
                              double first_time, double last_time, spd_error *error);

/** Sets the position for start->time. A cone sets the velocity too, and row `index` of a list
 *  sets everything, adding its own time. */
spd_status spd_source_draw(const spd_source *source, const spd_flow *flow, spd_probe *probe,
                           uint64_t index, spd_random *random, spd_start *start, spd_error *error);

/** A point of the flow at `distance` [m] from start->position, in a random direction, which is
 *  in the x-y plane if `flat`. */
spd_status spd_source_draw_beside(spd_probe *probe, double distance, bool flat, spd_random *random,
                                  spd_start *start, spd_error *error);

#endif

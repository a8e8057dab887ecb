/* A tracker's insides: the particle in flight, shared by the files that move it. */
#ifndef SPD_FLIGHT_H
#define SPD_FLIGHT_H

#include "flow/summary.h"
#include "particles/contact.h"
#include "particles/stepper.h"
#include "particles/surroundings.h"

/** The particle at one moment. */
typedef struct {
    double time;       /**< [s] */
    spd_vec3 position; /**< [m] */
    spd_vec3 velocity; /**< [m/s] */
} spd_moment;

/** What lasts for one particle. */
typedef struct {
    spd_body body;
    spd_moment now;
    spd_contacts contacts;
    spd_method method;
    spd_local_air air;     /**< from the last evaluation */
    spd_response response; /**< likewise; zero for a tracer */
    double air_time;       /**< [s] when `air` may be used again; NaN if never */
    spd_error refusal;     /**< why the air was last unusable, if it was */
    double position_error; /**< [m] allowed in a step */
    double travelled;      /**< [m] */
    double next_steering;  /**< [s] */
    int method_misfits;    /**< steps in a row that the other method would suit better */
    int stalls;            /**< steps in a row that hardly advanced the time */
    size_t next_output;
} spd_flight;

struct spd_tracker {
    const spd_world *world;
    const spd_flow_summary *flow;
    double flow_size; /**< [m] the shortest side of the flow's bounds; may be infinite */
    spd_surroundings around;
    spd_stepper *stepper;
    double *standoff; /**< [m] for each patch: how near the particle's centre comes */
    spd_flight flight;
    spd_track *track;
};

static inline bool spd_is_tracer(const spd_tracker *tracker)
{
    return tracker->flight.body.diameter == 0;
}

/* equations.c */

/** The equations of motion; a tracer leaves the last three unknowns at zero. */
spd_system spd_equations_of(spd_tracker *tracker);

/** Reads the air and the forces at a moment into the flight. False if the air is unusable. */
bool spd_flight_feel(spd_tracker *tracker, const spd_moment *moment);

/** The particle's response time over the integral time of the air it last felt. */
double spd_flight_stokes_number(const spd_tracker *tracker);

/** How far staying mixed applies: 1 for tracers and light particles, 0 for heavy ones. */
double spd_flight_mixing(const spd_tracker *tracker);

/* path.c */

/** A moment within the last step. */
spd_moment spd_path_at(spd_tracker *tracker, double time);

/** Finds the first hit on a boundary after the flight's `now`, and moves `end` back to it. */
bool spd_path_find_hit(spd_tracker *tracker, spd_moment *end, spd_hit *hit);

/** Records the outputs and plane crossings from the flight's `now` to `end`. */
void spd_path_record(spd_tracker *tracker, const spd_moment *end);

/* impact.c */

/** Applies the patch's rule to the particle at its `now`, and returns its fate. */
spd_fate spd_impact_apply(spd_tracker *tracker, const spd_hit *hit);

/** If a wall stopped holding the particle before `end`, moves `end` back to that moment and
 *  returns the contact's index; otherwise -1. */
int spd_impact_find_release(spd_tracker *tracker, spd_moment *end);

#endif

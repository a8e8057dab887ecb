/* A polymer jet as a chain of material elements. motion.c has its equations and start.c its first
 * state. melt.c says what happens to it between CVODE's steps. */
#ifndef SPD_FIBERS_MELT_H
#define SPD_FIBERS_MELT_H

#include "fibers/kind.h"
#include "fibers/melt/remesh.h"
#include "fibers/melt/steady.h"

/** A link's unknowns. An elastic melt has a memory of its shape, axial and radial: the logarithm of
 *  the conformation, less what the stretch since the nozzle would give without relaxation. Only
 *  relaxation changes it, so stretching stores and returns its energy exactly, whatever the step.
 */
enum { SPD_AT_TEMPERATURE = SPD_AT_LINK, SPD_AT_MEMORY, SPD_ELASTIC_STRIDE = SPD_AT_MEMORY + 2 };

/** A link as last evaluated, beyond what the chain knows of it. */
typedef struct {
    double guiding;          /**< [N s/m] against the node's motion off the axis */
    double cooling;          /**< [1/s] */
    double area;             /**< [m^2] */
    spd_viscosity viscosity; /**< without hardening */
    double hardening;        /**< the factor on that */
    double decay[2];         /**< [1/s] of the memories */
    double pull[2];          /**< [N] the force's derivatives by them */
} spd_melt_element;

/** The air along a node's path, between two readings. */
typedef struct {
    double time[2]; /**< [s] */
    spd_vec3 velocity[2];
    double temperature[2];
    bool is_ahead; /**< the second was read ahead of the node */
    bool is_among_eddies;
} spd_air_track;

#define SPD_NO_AIR_TRACK ((spd_air_track){.time = {NAN, NAN}})

/** A reading that is due. It and its answer are all that passes between threads. */
typedef struct {
    spd_vec3 position, velocity;
    double until; /**< [s] for which to read, if that is ahead */
    uint32_t node;
    bool is_among_eddies;
} spd_air_errand;

typedef struct {
    spd_breeze air;
    bool is_read, is_ahead;
} spd_air_answer;

typedef struct {
    spd_polymer polymer;
    spd_steady_jet steady;
    double wanted_at[SPD_STEADY_POINTS]; /**< [m] greatest length of a link at the steady points */
    spd_vec3 nozzle, direction;
    double guided_length; /**< [m] */
    bool is_overguided;   /**< the guide holds a part of the jet that should whip */
    size_t guided_count;  /**< of nodes, in the last evaluation */
    double nozzle_area;   /**< [m^2] */
    double mass_flow;     /**< [kg/s] */
    double fed_until;     /**< [s] the first link's mass in the chain is that at this time */
    double crowding;      /**< 1, or the factor on the links' lengths that spares nodes */
    spd_chain spare;

    size_t room;
    spd_link_size *sizes; /**< as of the last restart */
    spd_melt_element *elements;
    spd_air_track *tracks; /**< since the last restart */
    spd_air_errand *errands;
    spd_air_answer *answers;
} spd_melt;

/** [m] of a point past the collector or the wheel; negative before it. */
static inline double spd_melt_overshoot(const spd_fiber *fiber, spd_vec3 position)
{
    const spd_melt *melt = fiber->own;
    return vec3_dot(vec3_sub(position, melt->nozzle), melt->direction) -
           fiber->options->jet.distance;
}

/** Only eddies fold a jet, and so pack a length of fiber without bound into its flight. */
static inline bool spd_melt_folds(const spd_fiber *fiber)
{
    return spd_world_has_eddies(fiber->world) && fiber->options->jet.take_up_speed == 0;
}

/** [m] of the fiber in a link of that mass [kg] and chord [m]. */
static inline double spd_melt_diameter(const spd_chain *chain, size_t link, double mass,
                                       double chord)
{
    return sqrt(4 / M_PI * mass /
                (chain->density * spd_remesh_contour(&chain->joints[link], chord)));
}

/* motion.c */

/** Lets the first link take in what has been extruded up to `time` [s]. */
void spd_melt_feed(spd_fiber *fiber, double time);

bool spd_melt_derive(void *context, double time, const double *y, double *slope);
bool spd_melt_solve(void *context, double gamma, double *b);
void spd_melt_weigh(void *context, const double *y, double *weights);

/* air.c */

/** Brings chain.air to `time` [s]. False for unusable air, or too long a step. */
bool spd_melt_read_air(spd_fiber *fiber, double time, const double *y, spd_chore meanwhile);

/* start.c */

spd_status spd_melt_check(const spd_fiber_options *options, spd_air_reader *reader,
                          spd_error *error);
spd_status spd_melt_start(spd_fiber *fiber, spd_error *error);
void spd_melt_free(void *own);

/* sizes.c */

/** Fills `wanted_at` from the steady jet. */
void spd_melt_choose_lengths(const spd_jet_options *jet, spd_melt *melt);

/** [m] of a molten link at that distance [m] from the nozzle. */
double spd_melt_wanted_length(const spd_melt *melt, double distance);

/** Lengthens the links of a jet that has too many, and shortens them again when it has not. */
void spd_melt_heed_crowding(spd_fiber *fiber);

/** Brings `sizes`, and the room for links, up to date with the chain, and empties the tracks. */
spd_status spd_melt_size_links(spd_fiber *fiber, spd_error *error);

/* limits.c */

/** Takes account of the last step, of `duration` [s], and breaks the link if it has passed a limit.
 *  That ends the jet only before a wheel, or at the nozzle. */
void spd_melt_judge_link(spd_fiber *fiber, size_t link, double duration);

/** Counts the broken links before they are parted. Those that are too thin are lost instead, and so
 *  are all while the jet has over half of max_nodes. */
void spd_melt_count_breaks(spd_fiber *fiber);

/** A bit for each regularisation that has touched a landed link's diameter. */
unsigned spd_melt_touches(const spd_fiber *fiber, size_t link);

/* draw.c */

size_t spd_melt_draw(spd_fiber *fiber, double time, const double *y, spd_fiber_node *nodes);

#endif

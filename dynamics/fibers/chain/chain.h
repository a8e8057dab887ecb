/* The mechanics that filaments and melts share: point masses joined by straight links, with hinges
 * that resist bending, in air. The material says what force a link carries.
 *
 * A node's unknowns are its position, its velocity, and then any that belong to the link after it.
 * Newton's equations are reduced to the velocities, where they are symmetric and banded. */
#ifndef SPD_FIBERS_CHAIN_H
#define SPD_FIBERS_CHAIN_H

#include "fibers/chain/band.h"
#include "fibers/chain/breeze.h"
#include "fibers/chain/drag.h"
#include "fibers/fiber.h"

enum { SPD_AT_POSITION = 0, SPD_AT_VELOCITY = 3, SPD_AT_LINK = 6 };

/** What lasts from step to step, of a node and the link after it. */
typedef struct {
    double mass;    /**< [kg] of the link; 0 after the last node, and for a cut in the chain */
    double tension; /**< [N] from the last Newton solution. A stiff link's own law would turn the
                         slightest error in its length into a huge force. */
    bool is_held;   /**< the node keeps its velocity */

    /* Of a melt: */
    bool is_torn;           /**< the jet broke at the link's end towards the nozzle */
    bool has_passed_wall;   /**< the link has gone through a thin one, and is to be cut out */
    double mass_ahead;      /**< [kg] of the jet that left the nozzle before the link */
    double crimp;           /**< the fiber in a coarsened link is 1 + this times as long as it */
    double damage;          /**< the strain that it has taken above the melt's strength */
    double broken_length;   /**< [m] of its ends since it broke; it then bears nothing until it is
                               parted */
    double landed_at;       /**< [s] when the link passed the collector or the wheel */
    double landed_diameter; /**< [m] then; 0 while it is in flight */
    float touched[SPD_REGULARISATIONS]; /**< about how far each has moved the area's logarithm */
} spd_joint;

/** A link as last evaluated. */
typedef struct {
    spd_vec3 tangent;
    spd_vec3 spin; /**< [1/s] the tangent's angular velocity */
    double length; /**< [m] */
    double rate;   /**< [m/s] of the length */

    /* From the material: */
    double diameter;           /**< [m] */
    double force;              /**< [N] */
    double by_rate, by_length; /**< its derivatives, [N s/m] and [N/m] */
    double exposure;           /**< the length of fiber that the air acts on, over the link's */
    double rigidity;           /**< EI [N m^2] */
    double viscous_rigidity;   /**< 3 mu I [N m^2 s] */

    double along_squared, across_squared; /**< of d (u - v)/nu */
    double drag_along, drag_across;       /**< [N s/m] derivatives of the drag on either node */
    double hinge_spring, hinge_damper;    /**< [N m], [N m s] at the link's first node */
} spd_link;

typedef struct {
    size_t count, capacity; /**< of nodes */
    size_t stride;          /**< unknowns of a node */
    double *state;
    spd_joint *joints;
    spd_link *links;
    spd_breeze *air;
    spd_vec3 *forces; /**< [N] on the nodes */
    spd_band_row *band;
    spd_band_twin_row *band_work;
    spd_line_drag drag;
    double density;    /**< [kg/m^3] */
    spd_vec3 clamp[2]; /**< the tangent that is kept at either end, or zero */
} spd_chain;

/** Makes room for `count` nodes, and keeps what is there. */
spd_status spd_chain_reserve(spd_chain *chain, size_t count, spd_error *error);
void spd_chain_free(spd_chain *chain);

static inline spd_vec3 spd_chain_position(const spd_chain *chain, const double *y, size_t node)
{
    return vec3_load(y + node * chain->stride + SPD_AT_POSITION);
}

static inline spd_vec3 spd_chain_velocity(const spd_chain *chain, const double *y, size_t node)
{
    return vec3_load(y + node * chain->stride + SPD_AT_VELOCITY);
}

/** [kg] half of each link beside the node. */
static inline double spd_chain_node_mass(const spd_chain *chain, size_t node)
{
    return (chain->joints[node].mass + (node > 0 ? chain->joints[node - 1].mass : 0)) / 2;
}

/* An evaluation calls these three in order. The material fills in the links after the first, and
 * anything else adds to `forces` after the second. */
void spd_chain_measure(spd_chain *chain, const double *y);
void spd_chain_load(spd_chain *chain, const double *y);
bool spd_chain_derive(const spd_chain *chain, const double *y, spd_vec3 gravity, double *slope);

/* A Newton iteration calls these two, and anything else adds to `band` between them. `b` becomes
 * the correction of positions and velocities, and the joints get their tensions. */
void spd_chain_assemble(spd_chain *chain, double gamma, const double *b);
bool spd_chain_solve(spd_chain *chain, double gamma, double *b);

#endif

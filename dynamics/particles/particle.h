/* One particle's journey. A track depends on the world, the motion options and the start alone,
 * so particles may be dealt to threads, ranks and restarts in any order. */
#ifndef SPD_PARTICLE_H
#define SPD_PARTICLE_H

#include "world.h"

typedef enum { SPD_FATE_ACTIVE, SPD_FATE_STUCK, SPD_FATE_ESCAPED, SPD_FATE_FAILED } spd_fate;

/** How the particles of a group move. */
typedef struct {
    double density;    /**< [kg/m^3]; unused by tracers */
    const char *drag;  /**< a name from spd_drag_law_name */
    double tolerance;  /**< of a step's error, relative to the local eddy's speed and size */
    double sphericity; /**< of haider-levenspiel: the equal sphere's surface over the particle's */
    bool cunningham;   /**< slip of particles near the mean free path */
    double mean_free_path; /**< [m]; 0 for that of air at the local viscosity and temperature */
    bool lift;             /**< Saffman's */
    bool added_mass;       /**< with the force of the fluid's own acceleration */
} spd_motion_options;

spd_motion_options spd_motion_options_default(void);

/** The drag laws' names, the default first; NULL past the last. */
const char *spd_drag_law_name(size_t index);

typedef struct {
    double time;       /**< [s] */
    spd_vec3 position; /**< [m], in the flow or on its boundary */
    spd_vec3 velocity; /**< [m/s], unless with_flow */
    bool with_flow;    /**< start at the air's velocity, mean plus fluctuation */
    double diameter;   /**< [m]; 0 is a tracer */
    uint64_t realization;
} spd_start;

/** A passage through one of the world's planes. */
typedef struct {
    size_t plane;
    int direction;     /**< 1 along the plane's normal, -1 against it */
    double time;       /**< [s] */
    spd_vec3 position; /**< [m] */
    spd_vec3 velocity; /**< [m/s] */
} spd_crossing;

/** The caller supplies the arrays, with one item for each output time. They get NaN while the
 *  particle is not in flight. Nothing is wrapped at periodic faces. */
typedef struct {
    spd_vec3 *position; /**< [m] */
    spd_vec3 *velocity; /**< [m/s] */
    spd_vec3 *seen;     /**< the air's velocity at the particle [m/s]; may be NULL */
    void (*on_crossing)(void *context, const spd_crossing *crossing); /**< may be NULL */
    void *context;
    spd_fate fate;
    double end_time;       /**< [s]; the run's end for an active particle */
    spd_vec3 end_position; /**< [m] */
    spd_vec3 end_velocity; /**< [m/s]; at impact for a stuck particle */
    int end_patch;         /**< -1 unless stuck or escaped */
    spd_work work;
} spd_track;

/** One thread's solver. */
typedef struct spd_tracker spd_tracker;

spd_status spd_tracker_create(const spd_world *world, spd_tracker **tracker, spd_error *error);
void spd_tracker_free(spd_tracker *tracker);

/** Carries one particle to its fate. A failed one keeps its track so far, and words `cause`. */
void spd_tracker_run(spd_tracker *tracker, const spd_motion_options *options,
                     const spd_start *start, spd_track *track, spd_error *cause);

#endif

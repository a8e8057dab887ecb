/* What all particles and fibers of a run share. */
#ifndef SPD_WORLD_H
#define SPD_WORLD_H

#include "flow/boundary.h"
#include "spindrift/field.h"

typedef enum {
    SPD_WALL_BOUNCE,
    SPD_WALL_STICK,
    SPD_WALL_ESCAPE,
    SPD_WALL_PERIODIC
} spd_wall_action;

/** What a patch does to what hits it. */
typedef struct {
    spd_wall_action action; /**< periodic needs the patch's partner to be periodic too */
    double normal_restitution, tangential_restitution; /**< of a bounce, 0 to 1 */
    double stick_below; /**< [m/s] a slower normal impact sticks instead of bouncing */
} spd_wall_rule;

/** Walls and symmetry planes bounce elastically, cyclic patches are periodic, the rest escape. */
spd_wall_rule spd_wall_rule_default(spd_patch_kind kind);

/** Without limit, and without images at periodic faces. */
typedef struct {
    spd_vec3 point;  /**< [m] */
    spd_vec3 normal; /**< unit */
} spd_plane;

/** Read-only during a run. */
typedef struct {
    const spd_flow *flow;
    const spd_field *field;
    const spd_wall_rule *rules; /**< one for each patch */
    spd_vec3 gravity;           /**< [m/s^2] */
    bool well_mixed;
    double end_time; /**< [s]; a run starts at 0 */
    size_t output_count;
    const double *output_times; /**< [s] rising, none after end_time */
    size_t plane_count;
    const spd_plane *planes; /**< particles report crossing these */
} spd_world;

/** What the solver did, summed over any number of particles or fibers. */
typedef struct {
    uint64_t steps, evaluations, rejected_steps, restarts, wall_hits, modes_summed, modes_drawn;
} spd_work;

void spd_work_add(spd_work *total, const spd_work *part);

#endif

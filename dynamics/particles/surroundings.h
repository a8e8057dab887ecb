/* The air around one particle. Positions and vectors are not wrapped: after a periodic face the
 * mean flow is read at the particle's image, and the turbulence where the particle really is. */
#ifndef SPD_SURROUNDINGS_H
#define SPD_SURROUNDINGS_H

#include "particles/forces.h"

typedef struct {
    const spd_world *world;
    spd_probe *probe;
    spd_sampler *sampler;
    bool turbulent;
    bool is_wrapped, is_turned;
    spd_motion wrap; /**< from the particle to its image in the flow */
    bool personal;   /**< the particle's view of the field has left the field itself */
} spd_surroundings;

spd_status spd_surroundings_init(spd_surroundings *around, const spd_world *world,
                                 spd_error *error);
void spd_surroundings_release(spd_surroundings *around);

/** For a new particle. */
void spd_surroundings_start(spd_surroundings *around, uint64_t realization);

/** The particle has passed through a periodic patch. */
void spd_surroundings_wrap(spd_surroundings *around, int patch);

/** With as much as the body's forces need. False if the air is unusable; spd_air_check says why. */
bool spd_surroundings_read(spd_surroundings *around, const spd_body *body, spd_vec3 position,
                           double time, spd_local_air *air);

/** As spd_probe_trace and spd_probe_cell_length. */
bool spd_surroundings_trace(spd_surroundings *around, spd_vec3 from, spd_vec3 to,
                            const double *standoff, spd_hit *hit);
double spd_surroundings_cell_length(spd_surroundings *around, spd_vec3 position,
                                    spd_vec3 direction);

/** As spd_mixing_steer and spd_mixing_push. */
void spd_surroundings_steer(spd_surroundings *around, double now, double strength,
                            spd_vec3 position, double time);
void spd_surroundings_push(spd_surroundings *around, const spd_air *air, spd_vec3 position,
                           double time, spd_vec3 normal, double change);

#endif

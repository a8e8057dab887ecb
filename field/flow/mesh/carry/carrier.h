/* What a mesh's flow holds for bodies, made when the first probe for them asks. */
#ifndef SPD_MESH_CARRIER_H
#define SPD_MESH_CARRIER_H

#include "flow/mesh/carry/current.h"
#include "flow/mesh/near_wall/nearest.h"

/** Starts as {0}. */
typedef struct {
    spd_no_slip walls;
    const spd_ready *ready;  /**< with the walls' bends; or NULL */
    spd_current currents[2]; /**< without and with the law of the wall */
} spd_carrier;

void spd_carrier_free(spd_carrier *carrier);

/** Makes the source's sampler give the carrying flow. Only one thread at a time may call this. */
spd_status spd_carrier_open(spd_carrier *carrier, const spd_wall_source *source, bool has_wall_law,
                            spd_error *error);

#endif

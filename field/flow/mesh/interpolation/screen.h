/* A quick look at the cells on a step's path, by their own values alone. */
#ifndef SPD_MESH_SCREEN_H
#define SPD_MESH_SCREEN_H

#include "flow/lookahead.h"
#include "flow/mesh/interpolation/sampler.h"

/** See spd_probe_screen. */
bool spd_mesh_screen(spd_mesh_sampler *sampler, const spd_screened_path *path,
                     spd_suspects *suspects);

#endif

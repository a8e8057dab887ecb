/* One thread's interpolation in a mesh, in the world's coordinates. */
#ifndef SPD_MESH_SAMPLER_H
#define SPD_MESH_SAMPLER_H

#include "flow/mesh/carry/stream.h"
#include "flow/mesh/interpolation/series.h"
#include "flow/mesh/interpolation/vertex.h"

typedef struct {
    const spd_mesh *mesh;
    const spd_series *series;
    spd_vertex_cache *cache;
    spd_element element; /**< of the last point */

    spd_series_view view;
    double earliest, latest; /**< [s] of the data's times between which the frames lie */
    size_t interval;
    bool has_rows; /**< for the element and the frames */
    spd_element_rows rows[2];
    bool is_damped;
    spd_damping damping;
    spd_streams streams; /**< if on, they give the velocity */
} spd_mesh_sampler;

/** False if there is no memory. */
bool spd_mesh_sampler_start(spd_mesh_sampler *sampler, const spd_series *series);
void spd_mesh_sampler_end(spd_mesh_sampler *sampler);

/** From now on values are fitted as bend.h says; `ready` replaces the series'. */
void spd_mesh_sampler_bend(spd_mesh_sampler *sampler, const spd_bends *bends,
                           const spd_ready *ready);

/** From now on the velocity is the carrying flow's. */
void spd_mesh_sampler_carry(spd_mesh_sampler *sampler, const spd_current *current);

/** See `sample` and `survey` in spd_domain_kind. Times are the data's. */
bool spd_mesh_sampler_sample(spd_mesh_sampler *sampler, spd_vec3 *position, double time,
                             spd_state *state, spd_state *slopes);
void spd_mesh_sampler_survey(spd_mesh_sampler *sampler, size_t site, size_t time,
                             spd_vec3 *position, spd_state *state);

/** Finds the element and the frames, and returns the later one's share. A point outside is moved to
 *  the boundary. It is in the mesh's coordinates. */
double spd_mesh_sampler_move(spd_mesh_sampler *sampler, spd_vec3 *point, double time);

/** The frame with that index, until the sampler is next used. */
const spd_frame *spd_mesh_sampler_frame(spd_mesh_sampler *sampler, size_t time);

/** The plain, linear interpolation of that frame, all in the mesh's coordinates. */
void spd_mesh_sampler_row(spd_mesh_sampler *sampler, spd_vec3 point, size_t time, double *row);

double spd_mesh_sampler_cell_length(spd_mesh_sampler *sampler, spd_vec3 position,
                                    spd_vec3 direction);

#endif

/* The fitted rows of a steady flow, made once for all threads. Fitting them at every look-up takes
 * several times as long as the rest of a particle's step. */
#ifndef SPD_MESH_READY_H
#define SPD_MESH_READY_H

#include "flow/mesh/interpolation/frame.h"
#include "flow/mesh/near_wall/bend.h"

/** A row that starts with NaN differs between the sides of a baffle, and is not ready. */
typedef struct spd_ready {
    double *hubs;          /**< (cells, width); NULL if the cells' own rows serve */
    double *faces;         /**< (faces, width), but only the inner ones are set */
    double *points;        /**< (points, width); NULL for point data */
    spd_index *edge_start; /**< (points + 1) into the next two, by an edge's lower end; or NULL */
    spd_index *edge_ends;  /**< the higher ends. An edge that is not listed has their mean */
    double *edges;         /**< (listed edges, width) */
} spd_ready;

/** Whether the rows would take little enough memory. */
bool spd_ready_is_affordable(const spd_mesh *mesh, const spd_layout *layout);

/** `bends` is NULL, or as for spd_vertex_cache_bend. */
spd_status spd_ready_create(const spd_mesh *mesh, const spd_layout *layout, const spd_frame *frame,
                            const spd_bends *bends, spd_pool *pool, const spd_ready **ready,
                            spd_error *error);

#endif

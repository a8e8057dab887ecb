/* The outside of a triangulated table. Where its points are a solver's cell centres, the true
 * boundary lies half a cell further out, and a layer of cells is added to reach it. */
#ifndef SPD_READ_RIM_H
#define SPD_READ_RIM_H

#include "flow/read/points/cloud.h"
#include "flow/read/points/scattered.h"

typedef struct {
    spd_index points[3]; /**< as seen from outside, anticlockwise; in 2D two */
    spd_index outer[3];  /**< their copies beyond the layer, or themselves */
    spd_index inner;     /**< the other corner of its simplex */
    spd_vec3 normal;     /**< unit, outwards */
    bool is_alone;       /**< no other side of its simplex is on the rim */
    bool is_cut;         /**< a gap lies beyond it */
} spd_rim_facet;

typedef struct {
    spd_index count;
    spd_rim_facet *facets;
    bool *is_on_rim; /**< (points) */
} spd_rim;

spd_status spd_rim_find(spd_rim *rim, const spd_simplices *all, const spd_cloud *cloud,
                        spd_pool *pool, spd_error *error);

/** Whether the points seem to be cell centres: none is at rest though there are walls, or they
 *  end just short of the axis. `radial` is the coordinate that is the radius, or -1. */
bool spd_rim_is_of_centres(const spd_rim *rim, const spd_cloud *cloud, int radial);

/** Adds the outer points to the cloud, with the values of those that they copy. */
spd_status spd_rim_add_layer(spd_rim *rim, spd_cloud *cloud, int radial, spd_dataset *dataset,
                             spd_pool *pool, spd_error *error);

#endif

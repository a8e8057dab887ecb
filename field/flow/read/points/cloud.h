/* A table's rows as distinct points, in the plane or the space that they fill. */
#ifndef SPD_READ_CLOUD_H
#define SPD_READ_CLOUD_H

#include "flow/mesh/dataset.h"

typedef struct {
    spd_index count;
    spd_vec3 *points;                   /**< [m] */
    double *values[SPD_QUANTITY_COUNT]; /**< (count) or NULL */
    size_t *lines;                      /**< (count) in the file */
    int dimension;
    spd_vec3 *own; /**< (count) the points; if 2D, in coordinates of their plane */
    spd_sites sites;
    size_t gap_count; /**< of simplices that are left out as solid */
} spd_cloud;

/** Takes the members above `dimension`, joins repeated points, and sets it and `own`. */
spd_status spd_cloud_settle(spd_cloud *cloud, spd_geometry geometry, spd_dataset *dataset,
                            spd_pool *pool, spd_error *error);

/** Sets the dataset's mesh and fields, and decides `sites` if that is open. */
spd_status spd_cloud_make_mesh(spd_cloud *cloud, const spd_flow_options *options,
                               spd_dataset *dataset, spd_pool *pool, spd_error *error);

static inline spd_vec3 spd_cloud_velocity(const spd_cloud *cloud, spd_index point)
{
    spd_vec3 velocity;
    for (int axis = 0; axis < 3; axis++) {
        velocity.at[axis] = cloud->values[axis] ? cloud->values[axis][point] : 0;
    }
    return velocity;
}

#endif

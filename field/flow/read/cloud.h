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
} spd_cloud;

/** Takes the members above `dimension`, joins repeated points, and sets the rest. */
spd_status spd_cloud_settle(spd_cloud *cloud, spd_geometry geometry, spd_dataset *dataset,
                            spd_pool *pool, spd_error *error);

#endif

/* The frames of a flow over time, which are read one by one. */
#ifndef SPD_MESH_SERIES_H
#define SPD_MESH_SERIES_H

#include "flow/mesh/interpolation/damping.h"
#include "flow/mesh/interpolation/store.h"

typedef struct {
    const spd_mesh *mesh;
    spd_layout layout;
    size_t count;
    const double *times; /**< [s] rising */
    spd_store frames;
    spd_still_walls still;  /**< as at the first time */
    const spd_ready *ready; /**< of a small, steady flow's frame; or NULL */
} spd_series;

/** Reads and checks every time, and frees the dataset's fields. The series starts as {0}, and is to
 *  be freed even after a failure. */
spd_status spd_series_create(spd_series *series, const spd_mesh *mesh, spd_dataset *dataset,
                             spd_quantities typed, spd_error *error);
void spd_series_free(spd_series *series);

/** Two frames in a row, or the only one. Starts as {0}. */
typedef struct {
    spd_frame frames[2]; /**< without rows if there was no memory to map them */
    spd_store_view blocks;
} spd_series_view;

void spd_series_view_move(const spd_series *series, spd_series_view *view, size_t first);
void spd_series_view_close(const spd_series *series, spd_series_view *view);

/** The index of the last time that is not after `time`, but 0 at least and never the last one. */
size_t spd_series_interval(const spd_series *series, double time);

#endif

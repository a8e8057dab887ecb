/* The formats, and the point data that the binary ones share. */
#ifndef SPD_EXPORT_FORMATS_H
#define SPD_EXPORT_FORMATS_H

#include "export/selection.h"
#include "output/side_file.h"
#include "output/spool.h"

typedef spd_status spd_export_format(const spd_export_selection *selection, spd_side_file *output,
                                     spd_error *error);

spd_export_format spd_export_csv;
spd_export_format spd_export_vtp;
spd_export_format spd_export_vtkhdf;
spd_export_format spd_export_h5part;

/** A member of spd_export_point as an array. */
typedef struct {
    spd_array array;
    size_t offset;
} spd_point_array;

enum { SPD_POINT_ARRAYS = 10 };

/** Those that only fibers have come last. */
extern const spd_point_array SPD_POINT_DATA[SPD_POINT_ARRAYS];

/** How many of SPD_POINT_DATA the selection has. */
size_t spd_point_data_count(const spd_export_selection *selection);

/** Adds the member at `offset` of each point to the spool. */
void spd_points_put(spd_spool *spool, size_t offset, const spd_export_point *points, size_t count);

/** Creates an export in HDF5, whose root names the codes of `group` and `fate`. */
spd_status spd_export_create_h5(spd_h5 *file, const spd_export_selection *selection,
                                const spd_side_file *output, spd_error *error);

/** Closes it. Returns `status`, or else the first failure to write. */
spd_status spd_export_close_h5(spd_h5 *file, spd_status status);

#endif

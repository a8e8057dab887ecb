/* The readers of flow files. A new format is one such function and one row in read.c. */
#ifndef SPD_READ_H
#define SPD_READ_H

#include "flow/mesh/dataset.h"

/** Fills a dataset that starts as {0}, and is to be freed even after a failure. */
typedef spd_status spd_reader(const spd_flow_options *options, spd_dataset *dataset,
                              spd_error *error);

/** Chooses the reader by the file's ending. */
spd_reader spd_dataset_read;

spd_reader spd_read_foam, spd_read_vtk, spd_read_table, spd_read_hdf5;

/** [m] the length of 1 in coordinates for which the file states `unit`, or "". */
spd_status spd_length_factor(const spd_flow_options *options, const char *unit, double *factor,
                             spd_error *error);

/** Whether a file can really hold a structured grid, whose mesh is far larger than its data. */
bool spd_grid_is_plausible(size_t file_bytes, size_t point_count);

/** Whether the path ends so, in any letter case, perhaps followed by ".gz". */
bool spd_path_ends_in(const char *path, const char *ending);

/** Whether it is a plain file, and not a folder, pipe or device. */
bool spd_path_is_file(const char *path);

/** `name` as seen from the folder that holds `path`; NULL if there is no memory. */
const char *spd_path_beside(spd_pool *pool, const char *path, const char *name);

#endif

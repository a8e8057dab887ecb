/* A VTK XML file with its arrays inline in base64. Appended data would be smaller, but ParaView
 * 5.11 cannot read it with expat 2.6 or its backports. Each array's room is left open when it is
 * declared, so all can then be filled side by side. */
#ifndef SPD_VTK_XML_H
#define SPD_VTK_XML_H

#include "output/side_file.h"
#include "output/spool.h"

enum { SPD_VTK_MOST_ARRAYS = 24 };

typedef struct {
    spd_side_file *output;
    size_t spool_count;
    spd_spool *spools;
    int cause; /**< errno of the first failure */
} spd_vtk_file;

/** Writes the opening tag for a data set such as "PolyData". The caller prints the tags around
 *  the arrays to output->stream. After SPD_OK, call spd_vtk_end. */
spd_status spd_vtk_begin(spd_vtk_file *file, spd_side_file *output, const char *data_set,
                         spd_error *error);

/** Field data: the time [s] by which ParaView labels the file. */
void spd_vtk_put_time(spd_vtk_file *file, double time);

/** Field data: a list of texts. */
void spd_vtk_put_texts(spd_vtk_file *file, const char *name, size_t count,
                       const char *const *texts);

/** Writes an array's tags. Fill its spool with `count` entries after spd_vtk_end_tags. */
spd_spool *spd_vtk_declare(spd_vtk_file *file, spd_array array, uint64_t count);
void spd_vtk_end_tags(spd_vtk_file *file);

/** Returns `status`, or else the first failure to write. */
spd_status spd_vtk_end(spd_vtk_file *file, spd_status status, spd_error *error);

#endif

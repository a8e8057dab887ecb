/* A result in other formats. Each format is a file here and a row of the table in export.c. */
#ifndef SPD_EXPORT_H
#define SPD_EXPORT_H

#include "output/side_file.h"
#include "result/particle_layout.h"

typedef enum { SPD_EXPORT_ALL_TIMES, SPD_EXPORT_ONE_TIME, SPD_EXPORT_LAST_TIME } spd_export_times;

typedef struct {
    const char *group; /**< NULL for all */
    spd_export_times times;
    double time; /**< [s] with SPD_EXPORT_ONE_TIME: an output time */
} spd_export_options;

/** The format goes by the ending of `path`; "-" is CSV on standard output. */
spd_status spd_export(spd_result *result, const spd_export_options *options, const char *path,
                      spd_error *error);

/** What a format is asked to write. */
typedef struct {
    spd_result *result;
    size_t group_count;
    const spd_result_group *groups;
    spd_time_span span;
} spd_export_selection;

typedef spd_status spd_export_format(const spd_export_selection *selection, spd_side_file *output,
                                     spd_error *error);

spd_export_format spd_export_csv;

#endif

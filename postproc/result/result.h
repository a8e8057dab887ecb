/* The result file's root: its version, its case and its groups. See docs/result-format.md. */
#ifndef SPD_RESULT_H
#define SPD_RESULT_H

#include "output/h5.h"

/** Rises when a reader of the earlier layout would misread a file; additions leave it alone. */
enum { SPD_RESULT_FORMAT_VERSION = 1 };

/** Added to a result's path, it names the folder that holds the run until it is finished. */
#define SPD_RESULT_UNFINISHED ".partial"

typedef struct {
    const char *program_version;
    const char *case_text; /**< YAML, with every default filled in */
    const char *inputs;    /**< a line for each setting and input file, to tell what changed */
    const char *warnings;  /**< one a line */
} spd_result_header;

typedef struct {
    const char *section; /**< "particles" or "fibers" */
    const char *name;
    hid_t id;
} spd_result_group;

typedef struct {
    spd_h5 file;
    int format_version;
    spd_result_header header;
    size_t group_count;
    spd_result_group *groups; /**< by section, and in the case's order */
} spd_result;

/** Writes the header to a new file, marked as not complete. */
spd_status spd_result_begin(spd_h5 *file, const spd_result_header *header);

/** Marks the file as complete, and closes it. */
spd_status spd_result_finish(spd_h5 *file);

/** Refuses a file that is unfinished, of a later format or no result. Close it in any case. */
spd_status spd_result_open(spd_result *result, const char *path, spd_error *error);

/** Returns `status`, or else any failure of a read. */
spd_status spd_result_close(spd_result *result, spd_status status);

/** Fails with the names that the result does hold. */
spd_status spd_result_find(const spd_result *result, const char *name,
                           const spd_result_group **group, spd_error *error);

/** Reads a group's `time` dataset [s] into the result's pool. */
spd_status spd_result_times(spd_result *result, const spd_result_group *group, size_t *count,
                            const double **times);

#endif

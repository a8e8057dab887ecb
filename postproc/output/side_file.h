/* Output that takes its name only once it is whole, so that a failure harms no earlier file. */
#ifndef SPD_SIDE_FILE_H
#define SPD_SIDE_FILE_H

#include <limits.h>
#include <stdio.h>

#include "spindrift/base.h"

typedef struct spd_side_file {
    const char *name;      /**< as the user gave it, for messages */
    char target[PATH_MAX]; /**< with links followed */
    char path[PATH_MAX];   /**< where to write */
    FILE *stream;          /**< open on `path`; writers that open it themselves ignore this */
    bool direct;           /**< standard output, a pipe or a device: there is no side file */
    struct spd_side_file *volatile older;
} spd_side_file;

/** `name` is a path, or "-" for standard output. The struct must not move while it is open. */
spd_status spd_side_file_open(spd_side_file *file, const char *name, spd_error *error);

/** Gives the file its name if `status` is SPD_OK and all was written; else removes it.
 *  Returns `status`, or the failure to finish. */
spd_status spd_side_file_close(spd_side_file *file, spd_status status, spd_error *error);

/** Removes the side files that are open. It is safe in a signal handler. */
void spd_side_files_abandon(void);

/** Words errno for a file that could not be written. A wrong or forbidden path is SPD_BAD_INPUT,
 *  and a full or failing disk SPD_FAILED. */
spd_status spd_cannot_write(const char *name, spd_error *error);

/** Whether the path ends so, in any letter case. */
bool spd_path_ends_with(const char *path, const char *ending);

/** Whether both paths lead to one existing file. */
bool spd_same_file(const char *a, const char *b);

#endif

/* The threads of one process, working through tasks. */
#ifndef SPD_CREW_H
#define SPD_CREW_H

#include "run/tasks.h"

typedef struct {
    const char *result;      /**< the path of the finished file */
    double checkpoint_every; /**< [s] of wall time */
    bool resume, force;
} run_options;

/** Returns when the source has no more tasks or a stop is requested; neither is a failure.
 *  A failure on one thread asks all to stop. */
spd_status crew_work(const case_setup *setup, const run_options *options, task_source *source,
                     spd_error *error);

#endif

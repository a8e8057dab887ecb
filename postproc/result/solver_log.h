/* What the solver did for a group, and what it could not carry on: the group's `solver` subgroup,
 * which is the same for particles and fibers. */
#ifndef SPD_SOLVER_LOG_H
#define SPD_SOLVER_LOG_H

#include "result/result.h"

enum { SPD_SOLVER_COUNTERS = 6 };
extern const char *const SPD_SOLVER_COUNTER_NAMES[SPD_SOLVER_COUNTERS];

typedef struct {
    spd_h5 *file;
    hid_t group, ids, causes; /**< the last two are 0 while nothing has failed */
    size_t failure_count;
} spd_solver_log;

/** Failures, here and below, are left in the file's status. */
spd_solver_log spd_solver_log_create(spd_h5 *file, hid_t group);
void spd_solver_log_add_failure(spd_solver_log *log, int64_t id, const char *cause);
void spd_solver_log_finish(spd_solver_log *log, const uint64_t counters[SPD_SOLVER_COUNTERS]);

spd_solver_log spd_solver_log_open(spd_h5 *file, hid_t group);

/** The cause of failure number `index`, kept in the file's pool. */
const char *spd_solver_log_failure(const spd_solver_log *log, size_t index, int64_t *id);

#endif

#include "result/solver_log.h"
#include "stats/stats.h"

enum { FAILURES_SHOWN = 10 };

spd_status spd_stats_solver(spd_result *result, const spd_result_group *group, spd_stat *stats,
                            spd_error *error)
{
    (void)error;
    spd_h5 *file = &result->file;
    const spd_solver_log log = spd_solver_log_open(file, group->id);
    spd_stat *solver = spd_stat_object(stats, "solver");
    for (int i = 0; i < SPD_SOLVER_COUNTERS && log.group > 0; i++) {
        const char *name = SPD_SOLVER_COUNTER_NAMES[i];
        spd_stat_count(solver, name, (uint64_t)spd_h5_get_integer(file, log.group, name, 0));
    }
    spd_stat *failures = spd_stat_list(solver, "first_failures");
    for (size_t i = 0; i < log.failure_count && i < FAILURES_SHOWN; i++) {
        int64_t id;
        const char *cause = spd_solver_log_failure(&log, i, &id);
        spd_stat *failure = spd_stat_object(failures, NULL);
        spd_stat_count(failure, "id", (uint64_t)id);
        spd_stat_text(failure, "cause", cause);
    }
    return file->status;
}

#include "result/solver_log.h"

const char *const SPD_SOLVER_COUNTER_NAMES[SPD_SOLVER_COUNTERS] = {
    "steps", "evaluations", "rejected_steps", "restarts", "wall_hits", "modes_summed"};

spd_solver_log spd_solver_log_create(spd_h5 *file, hid_t group)
{
    return (spd_solver_log){.file = file, .group = spd_h5_require_group(file, group, "solver")};
}

void spd_solver_log_add_failure(spd_solver_log *log, int64_t id, const char *cause)
{
    if (log->failure_count++ == 0) {
        const spd_h5_label ids = {"failed_id", NULL, "id of a failed particle or fiber"};
        const spd_h5_label causes = {"failure_cause", NULL, "why it failed"};
        log->ids = spd_h5_add_dataset(log->file, log->group, ids, H5T_NATIVE_INT64, SPD_H5_1D(0),
                                      SPD_H5_1D(256));
        log->causes = spd_h5_add_dataset(log->file, log->group, causes, spd_h5_text_type(),
                                         SPD_H5_1D(0), SPD_H5_1D(256));
    }
    spd_h5_append(log->file, log->ids, H5T_NATIVE_INT64, 1, &id);
    spd_h5_append(log->file, log->causes, spd_h5_text_type(), 1, &cause);
}

void spd_solver_log_finish(spd_solver_log *log, const uint64_t counters[SPD_SOLVER_COUNTERS])
{
    for (int i = 0; i < SPD_SOLVER_COUNTERS; i++) {
        spd_h5_set_integer(log->file, log->group, SPD_SOLVER_COUNTER_NAMES[i],
                           (int64_t)counters[i]);
    }
}

spd_solver_log spd_solver_log_open(spd_h5 *file, hid_t group)
{
    spd_solver_log log = {.file = file};
    if (spd_h5_has(file, group, "solver")) {
        log.group = spd_h5_open_object(file, group, "solver");
    }
    if (log.group > 0 && spd_h5_has(file, log.group, "failed_id")) {
        log.ids = spd_h5_open_object(file, log.group, "failed_id");
        log.failure_count = spd_h5_shape_of(file, log.ids).size[0];
        log.causes =
            spd_h5_open_dataset(file, log.group, "failure_cause", SPD_H5_1D(log.failure_count));
    }
    return log;
}

const char *spd_solver_log_failure(const spd_solver_log *log, size_t index, int64_t *id)
{
    char *cause = NULL;
    *id = 0;
    spd_h5_read(log->file, log->ids, H5T_NATIVE_INT64, SPD_H5_1D(index), SPD_H5_1D(1), id);
    spd_h5_read(log->file, log->causes, spd_h5_text_type(), SPD_H5_1D(index), SPD_H5_1D(1), &cause);
    const char *kept = cause ? spd_pool_format(&log->file->pool, "%s", cause) : NULL;
    H5free_memory(cause);
    return kept ? kept : "";
}

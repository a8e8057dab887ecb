/* A task is a few items of one group that follow each other: the unit that is dealt, saved and
 * sent. The tasks depend on the case alone, so a run may be resumed on any threads or ranks. */
#ifndef SPD_TASKS_H
#define SPD_TASKS_H

#include "groups/group.h"

typedef struct {
    uint64_t number; /**< among those of all groups, which is also the order of writing */
    const case_group *group;
    uint64_t first_item, item_count;
} run_task;

uint64_t task_count(const case_setup *setup);
run_task task_at(const case_setup *setup, uint64_t number);

/** Of the whole run's progress, where each group counts the same. */
double task_share(const case_setup *setup, const run_task *task);

/** A finished task's bytes are, for each item: this frame, the record, and the cause of a failure
 *  with its NUL. Each of the last two is padded to a multiple of 8 bytes. */
typedef struct {
    uint64_t record_size;
    uint64_t cause_size; /**< 0 unless the item failed */
    spd_work work;
} item_frame;

static inline size_t frame_padded(size_t size)
{
    return (size + 7) / 8 * 8;
}

/** Where the threads of one process get their tasks. Both may be called from any thread. */
typedef struct task_source {
    /** False when there is none left, or the run is ending. */
    bool (*take)(struct task_source *source, uint64_t *number);
    spd_status (*deliver)(struct task_source *source, uint64_t number, const byte_buffer *bytes,
                          spd_error *error);
    /** Tells of `share` more progress within long items, or less once they are delivered. */
    void (*advance)(struct task_source *source, double share);
} task_source;

#endif

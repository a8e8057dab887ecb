/* The folder RESULT.partial, which holds a run until it is finished:
 *
 *   journal     the run's inputs, and then every finished task; only ever appended to
 *   state-N     where the long item of task N stands; replaced as a whole
 *   result.h5   the result so far, which a resumed run writes anew from the journal
 *
 * Nothing in it is changed in place, so a kill at any moment leaves it sound. */
#ifndef SPD_CHECKPOINT_H
#define SPD_CHECKPOINT_H

#include <limits.h>
#include <pthread.h>
#include <stdatomic.h>

#include "run/entry.h"

typedef struct {
    char text[PATH_MAX + 64];
} run_path;

run_path checkpoint_folder(const char *result);
run_path checkpoint_side_result(const char *result);

typedef struct {
    const char *result;
    int file; /**< locked while it is open; -1 if it is not */
    /* What an earlier run left: */
    byte_buffer inputs; /**< with a NUL; empty if it left nothing */
    bool may_replace;   /**< it was given --force */
    bool has_work;
    /* From journal_begin on: */
    pthread_mutex_t lock;
    off_t end;
    _Atomic off_t *places; /**< of each task's entry; 0 until it is there */
} run_journal;

/** Opens the journal, making it and its folder if need be. Close it in any case. */
spd_status journal_open(run_journal *journal, const char *result, spd_error *error);

/** With `afresh` it forgets the earlier run; without, it finds that run's finished tasks. */
spd_status journal_begin(run_journal *journal, bool afresh, const char *inputs, bool may_replace,
                         uint64_t task_count, spd_error *error);

/** These three are for any thread. */
spd_status journal_append(run_journal *journal, uint64_t task, const byte_buffer *bytes,
                          spd_error *error);
spd_status journal_read(const run_journal *journal, uint64_t task, byte_buffer *bytes,
                        spd_error *error);
spd_status journal_sync(const run_journal *journal, spd_error *error);

/** Whether the folder holds a finished task or a saved state. */
bool journal_holds_work(const run_journal *journal);

/** With `discard` the whole folder goes; else only the side result, which is of no later use. */
void journal_close(run_journal *journal, bool discard);

spd_status state_save(const char *result, uint64_t task, const void *state, size_t size,
                      spd_error *error);
bool state_load(const char *result, uint64_t task, byte_buffer *state);
void state_remove(const char *result, uint64_t task);

#endif

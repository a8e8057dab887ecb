/* The first process's books of a run: it deals the tasks, journals them in whatever order they
 * finish, and feeds them to the result in their own. As the journal holds what is early, a slow
 * item neither stalls the others nor fills the memory. */
#ifndef SPD_LEDGER_H
#define SPD_LEDGER_H

#include "run/assembly.h"
#include "run/checkpoint.h"

typedef struct {
    task_source source; /**< first, so that the source is the ledger */
    const case_setup *setup;
    run_journal *journal;
    run_assembly *assembly;
    uint64_t task_count;
    _Atomic uint64_t next_task;
    double sync_every; /**< [s] */

    pthread_mutex_t counting; /**< guards the next two */
    double progress, next_sync;

    pthread_mutex_t writing; /**< guards the assembly and the next two */
    byte_buffer scratch;
    spd_status written;
} run_ledger;

void ledger_begin(run_ledger *ledger, const case_setup *setup, run_journal *journal,
                  run_assembly *assembly, double sync_every);

/** Journals a task. Unlike the source's `deliver`, it leaves writing the result to others. */
spd_status ledger_record(run_ledger *ledger, uint64_t number, const byte_buffer *bytes,
                         spd_error *error);

/** Writes the tasks that are next in order, unless another thread is at it. */
spd_status ledger_drain(run_ledger *ledger, spd_error *error);

void ledger_free(run_ledger *ledger);

#endif

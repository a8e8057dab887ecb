#include "run/ledger.h"

#include "cli/console.h"
#include "cli/stop.h"
#include "fail.h"

static bool take(task_source *source, uint64_t *number)
{
    run_ledger *ledger = (run_ledger *)source;
    do {
        *number = ledger->next_task++;
    } while (*number < ledger->task_count && ledger->journal->places[*number] != 0);
    return *number < ledger->task_count && !stop_requested();
}

static void advance(task_source *source, double share)
{
    run_ledger *ledger = (run_ledger *)source;
    pthread_mutex_lock(&ledger->counting);
    const double progress = ledger->progress += share;
    pthread_mutex_unlock(&ledger->counting);
    console_progress(progress);
}

static bool sync_is_due(run_ledger *ledger)
{
    const double now = clock_seconds();
    pthread_mutex_lock(&ledger->counting);
    const bool due = now >= ledger->next_sync;
    if (due) {
        ledger->next_sync = now + ledger->sync_every;
    }
    pthread_mutex_unlock(&ledger->counting);
    return due;
}

spd_status ledger_record(run_ledger *ledger, uint64_t number, const byte_buffer *bytes,
                         spd_error *error)
{
    SPD_TRY(journal_append(ledger->journal, number, bytes, error));
    const run_task task = task_at(ledger->setup, number);
    advance(&ledger->source, task_share(ledger->setup, &task));
    if (task.group->long_items || sync_is_due(ledger)) {
        SPD_TRY(journal_sync(ledger->journal, error));
    }
    if (task.group->long_items) {
        state_remove(ledger->journal->result, number);
    }
    return SPD_OK;
}

static spd_status write_ready_tasks(run_ledger *ledger)
{
    run_assembly *assembly = ledger->assembly;
    while (assembly->next_task < ledger->task_count &&
           ledger->journal->places[assembly->next_task] != 0 && !stop_requested()) {
        SPD_TRY(
            journal_read(ledger->journal, assembly->next_task, &ledger->scratch, &assembly->error));
        SPD_TRY(assembly_add(assembly, &ledger->scratch));
    }
    return SPD_OK;
}

spd_status ledger_drain(run_ledger *ledger, spd_error *error)
{
    if (pthread_mutex_trylock(&ledger->writing) != 0) {
        return SPD_OK;
    }
    if (ledger->written == SPD_OK) {
        ledger->written = write_ready_tasks(ledger);
    }
    const spd_status status = ledger->written;
    if (status != SPD_OK) {
        *error = ledger->assembly->error;
    }
    pthread_mutex_unlock(&ledger->writing);
    return status;
}

static spd_status deliver(task_source *source, uint64_t number, const byte_buffer *bytes,
                          spd_error *error)
{
    run_ledger *ledger = (run_ledger *)source;
    SPD_TRY(ledger_record(ledger, number, bytes, error));
    return ledger_drain(ledger, error);
}

void ledger_begin(run_ledger *ledger, const case_setup *setup, run_journal *journal,
                  run_assembly *assembly, double sync_every)
{
    *ledger = (run_ledger){.source = {take, deliver, advance},
                           .setup = setup,
                           .journal = journal,
                           .assembly = assembly,
                           .task_count = task_count(setup),
                           .sync_every = sync_every,
                           .counting = PTHREAD_MUTEX_INITIALIZER,
                           .next_sync = clock_seconds() + sync_every,
                           .writing = PTHREAD_MUTEX_INITIALIZER};
    for (uint64_t number = 0; number < ledger->task_count && journal->has_work; number++) {
        if (journal->places[number] != 0) {
            const run_task task = task_at(setup, number);
            ledger->progress += task_share(setup, &task);
        }
    }
}

void ledger_free(run_ledger *ledger)
{
    bytes_free(&ledger->scratch);
}

#include "run/run.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <omp.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/statvfs.h>
#include <unistd.h>
#include <zlib.h>

#include "cli/console.h"
#include "cli/stop.h"
#include "fail.h"
#include "flow/near_wall.h"
#include "output/side_file.h"
#include "report/flow_picture.h"
#include "run/inputs.h"
#include "run/ranks.h"
#include "walls/deposit.h"

typedef struct {
    const case_setup *setup;
    run_options options;
    spd_result_header header;
    double start;  /**< [s] by the clock */
    bool finished; /**< the result stands under its name */
    run_journal journal;
    run_assembly assembly;
    run_ledger ledger;
} run_state;

static spd_status report_failures(const char *result, uint64_t failed, spd_error *error)
{
    return failed == 0 ? SPD_OK
                       : SPD_FAIL(SPD_FAILED, error,
                                  "%" PRIu64 " failed; %s holds them as far as they got, and all "
                                  "the others. 'spindrift stats' shows the causes",
                                  failed, result);
}

/* --resume on a run that did finish has nothing to do, so a job script may always pass it. */
static spd_status look_for_finished(run_state *run, spd_error *changes, spd_error *error)
{
    spd_result result;
    spd_error unreadable;
    uint64_t failed = 0;
    if (spd_result_open(&result, run->options.result, &unreadable) == SPD_OK &&
        !inputs_differ(result.header.inputs, run->header.inputs, changes)) {
        run->finished = true;
        for (size_t i = 0; i < result.group_count; i++) {
            failed += spd_solver_log_open(&result.file, result.groups[i].id).failure_count;
        }
        console_note("%s is already finished", run->options.result);
    }
    spd_result_close(&result, SPD_OK);
    return report_failures(run->options.result, failed, error);
}

static spd_status refuse_to_replace(const char *result, const spd_error *changes, spd_error *error)
{
    if (*changes->message) {
        return SPD_FAIL(SPD_BAD_INPUT, error,
                        "%s exists, from a case that has since changed: %s. Replace it with "
                        "--force, or choose another name with -o",
                        result, changes->message);
    }
    return SPD_FAIL(SPD_BAD_INPUT, error,
                    "%s exists; replace it with --force, or choose another name with -o", result);
}

/* Decides between going on, starting afresh and refusing, and leaves the journal ready. */
static spd_status settle_with_earlier_runs(run_state *run, spd_error *error)
{
    const run_options *options = &run->options;
    struct stat facts;
    const bool exists = stat(options->result, &facts) == 0;
    const bool begun = access(checkpoint_folder(options->result).text, F_OK) == 0;
    SPD_REQUIRE(!exists || S_ISREG(facts.st_mode), error,
                "%s is not a plain file; -o names the result, as in -o result.h5", options->result);
    spd_error changes = {""};
    const spd_status earlier =
        exists && options->resume ? look_for_finished(run, &changes, error) : SPD_OK;
    if (run->finished && !begun) {
        return earlier;
    }
    if (exists && !options->force && !(options->resume && begun)) {
        return refuse_to_replace(options->result, &changes, error);
    }
    run_journal *journal = &run->journal;
    SPD_TRY(journal_open(journal, options->result, error));
    spd_error since = {""};
    const bool same = journal->inputs.size > 0 &&
                      !inputs_differ(journal->inputs.data, run->header.inputs, &since);
    if (run->finished) {
        run->finished = same || !journal->has_work; // else the folder is another run's, and stays
        return earlier;
    }
    SPD_REQUIRE(!*since.message || !(options->resume || (journal->has_work && !options->force)),
                error,
                "the case has changed since the unfinished run in %s began: %s. Undo that and "
                "use --resume, or start again with --force and without --resume",
                checkpoint_folder(options->result).text, since.message);
    if (exists && !options->force && !(same && journal->may_replace)) {
        return refuse_to_replace(options->result, &changes, error);
    }
    const bool afresh = !same || (options->force && !options->resume);
    return journal_begin(journal, afresh, run->header.inputs, options->force,
                         task_count(run->setup), error);
}

static spd_status check_room(const run_state *run, spd_error *error)
{
    double needed = 0;
    for (size_t i = 0; i < run->setup->group_count; i++) {
        needed += run->setup->groups[i].result_bytes;
    }
    unlink(checkpoint_side_result(run->options.result).text);
    struct statvfs disk;
    if (fstatvfs(run->journal.file, &disk) != 0 || disk.f_blocks == 0) {
        return SPD_OK;
    }
    const double room = (double)(geteuid() ? disk.f_bavail : disk.f_bfree) * (double)disk.f_frsize;
    if (room < needed) {
        return SPD_FAIL(SPD_FAILED, error,
                        "not enough space for %s: it needs %s, and the disk has %s; make room, "
                        "write to another disk, or raise time.output_every",
                        run->options.result, words_bytes(needed).text, words_bytes(room).text);
    }
    if (room < 2 * needed - (double)run->journal.end) {
        console_warn("the disk has %s free, and with its checkpoint the run may need %s",
                     words_bytes(room).text, words_bytes(2 * needed).text);
    }
    return SPD_OK;
}

/* The data is forced to disk first if a power cut could cost more than one checkpoint's work. */
static spd_status publish(run_state *run, spd_error *error)
{
    const char *result = run->options.result;
    const run_path side = checkpoint_side_result(result);
    const bool precious = access(result, F_OK) == 0 || run->options.resume ||
                          clock_seconds() - run->start > run->options.checkpoint_every;
    const int file = precious ? open(side.text, O_RDWR | O_CLOEXEC) : -1;
    const bool safe = file < 0 || fsync(file) == 0 || errno == EINVAL;
    run->finished = safe && rename(side.text, result) == 0;
    const spd_status status = run->finished ? SPD_OK : spd_cannot_write(result, error);
    if (file >= 0) {
        close(file);
    }
    return status;
}

static spd_status summarise(const run_state *run, spd_error *error)
{
    spd_work work = {0};
    uint64_t failed = 0;
    for (size_t i = 0; i < run->setup->group_count; i++) {
        const group_outcome *outcome = &run->assembly.outcomes[i];
        const char *name = run->setup->groups[i].name;
        console_note("%s: %s", name, outcome->summary);
        console_warn_lines(outcome->warnings);
        if (outcome->failed > 0) {
            console_warn("%s: %" PRIu64 " failed, the first being number %" PRIu64 ": %s", name,
                         outcome->failed, outcome->first_failed, outcome->first_cause);
        }
        spd_work_add(&work, &outcome->work);
        failed += outcome->failed;
    }
    console_note("solver: %s steps, %s evaluations of the air, %s wall hits",
                 words_count((double)work.steps).text, words_count((double)work.evaluations).text,
                 words_count((double)work.wall_hits).text);
    struct stat facts = {0};
    stat(run->options.result, &facts);
    const int threads = omp_get_max_threads();
    char ranks[32] = "";
    if (ranks_count() > 1) {
        snprintf(ranks, sizeof ranks, "%d ranks of ", ranks_count());
    }
    console_note("wrote %s (%s) in %s on %s%d thread%s", run->options.result,
                 words_bytes((double)facts.st_size).text,
                 words_duration(clock_seconds() - run->start).text, ranks, threads,
                 words_plural(threads));
    return report_failures(run->options.result, failed, error);
}

static spd_status assembled(const run_state *run, spd_status status, spd_error *error)
{
    if (status != SPD_OK) {
        *error = run->assembly.error;
    }
    return status;
}

static spd_status compute(run_state *run, spd_error *error)
{
    const char *result = run->options.result;
    SPD_TRY(check_room(run, error));
    SPD_TRY(assembled(run,
                      assembly_begin(&run->assembly, run->setup,
                                     checkpoint_side_result(result).text, result, &run->header),
                      error));
    run_ledger *ledger = &run->ledger;
    ledger_begin(ledger, run->setup, &run->journal, &run->assembly, run->options.checkpoint_every);
    if (journal_holds_work(&run->journal)) {
        console_note("resuming from %s", checkpoint_folder(result).text);
    }
    bool go_on;
    SPD_TRY(ranks_meet(0, &go_on, error));
    stop_defer();
    console_progress_begin(ledger->progress);
    SPD_TRY(ranks_lead(ledger, &run->options, error));
    SPD_TRY(ledger_drain(ledger, error));
    if (run->assembly.next_task < ledger->task_count) {
        SPD_TRY(journal_sync(&run->journal, error));
        return SPD_FAIL(SPD_INTERRUPTED, error,
                        "interrupted at %.0f %%; the work is saved in %s. Go on with --resume",
                        floor(100 * ledger->progress), checkpoint_folder(result).text);
    }
    SPD_TRY(assembled(run, flow_picture_store(&run->assembly.file, run->setup), error));
    SPD_TRY(assembled(run, wall_deposit_store(&run->assembly.file, run->setup), error));
    SPD_TRY(assembled(run, assembly_finish(&run->assembly), error));
    SPD_TRY(publish(run, error));
    return summarise(run, error);
}

/* The first rank may find that there is nothing to do. */
static spd_status assist(const run_state *run, spd_error *error)
{
    bool go_on;
    SPD_TRY(ranks_meet(0, &go_on, error));
    stop_defer();
    return go_on ? ranks_follow(run->setup, &run->options, error) : SPD_OK;
}

/* Only making the carrying flow shows this, which commands without bodies need not pay for. */
static spd_status warn_if_unbalanced(case_setup *setup, spd_error *error)
{
    spd_carrying carrying;
    const spd_status status = case_carry(setup, &carrying, error);
    if (carrying.times[SPD_BALANCE_LEAKS] + carrying.times[SPD_BALANCE_TOO_FAR] > 0) {
        const size_t shown = strlen(setup->warnings);
        case_warn(setup, "the flow makes or loses too much air to be balanced, so concentrations "
                         "may be off; 'spindrift check' says why");
        console_warn_lines(setup->warnings + shown);
    }
    return status;
}

/* What is plain at once is said before the carrying flow is made, which can take minutes. */
static spd_status refuse_early(const run_options *options, spd_error *error)
{
    struct stat facts;
    const bool is_in_the_way = ranks_is_first() && !options->force && !options->resume &&
                               stat(options->result, &facts) == 0 && S_ISREG(facts.st_mode);
    return is_in_the_way ? refuse_to_replace(options->result, &(spd_error){""}, error) : SPD_OK;
}

spd_status run_case(case_setup *setup, const run_options *options, spd_error *error)
{
    run_state run = {.setup = setup,
                     .options = *options,
                     .header = {.program_version = spd_version()},
                     .start = clock_seconds(),
                     .journal = {.result = options->result, .file = -1}};
    SPD_TRY(refuse_early(options, error));
    SPD_TRY(warn_if_unbalanced(setup, error));
    run.header.warnings = setup->warnings;
    SPD_TRY(case_tree_emit(&setup->reader.tree, &run.header.case_text, error));
    SPD_TRY(inputs_describe(setup, &run.header.inputs, error));
    bool go_on;
    const char *inputs = run.header.inputs;
    SPD_TRY(ranks_meet(crc32_z(0, (const Bytef *)inputs, strlen(inputs)), &go_on, error));
    if (!ranks_is_first()) {
        return assist(&run, error);
    }
    spd_status status = settle_with_earlier_runs(&run, error);
    const bool begun = status == SPD_OK && run.journal.places;
    if (begun) {
        status = compute(&run, error);
    }
    const bool worth_keeping = !run.finished && journal_holds_work(&run.journal);
    if (begun && status == SPD_FAILED && worth_keeping) {
        const spd_error cause = *error;
        spd_error_set(error, "%s. The work so far is saved; go on with --resume", cause.message);
    }
    ledger_free(&run.ledger);
    assembly_free(&run.assembly);
    journal_close(&run.journal, !worth_keeping && status != SPD_INTERRUPTED);
    return status;
}

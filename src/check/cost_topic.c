/* The cost of a run, from really running a little of each group. */
#include <inttypes.h>
#include <omp.h>
#include <time.h>

#include "check/topics.h"
#include "fail.h"
#include "groups/group.h"

enum { MOST_TRIALS = 128 };
static const double TRIAL_SECONDS = 1;

typedef struct {
    item_host host; /**< first, so that a host is a trial */
    double deadline, fraction;
    double items_done; /**< with the part of one that was cut short */
    double seconds;
    uint64_t failed;
    spd_error cause; /**< of the latest failure */
} trial;

/* Processor time, which other programs on the machine do not stretch. */
static double thread_seconds(void)
{
    struct timespec now;
    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

static item_request poll_trial(item_host *host, double fraction_done)
{
    trial *self = (trial *)host;
    self->fraction = fraction_done;
    return fraction_done > 0 && thread_seconds() > self->deadline ? ITEM_SAVE_AND_STOP : ITEM_GO_ON;
}

static spd_status save_nothing(item_host *host, const void *state, size_t size, spd_error *error)
{
    (void)host, (void)state, (void)size, (void)error;
    return SPD_OK;
}

/* Steps of the golden ratio spread any number of trials evenly over the group. */
static uint64_t trial_item(const case_group *group, uint64_t number)
{
    return group->item_count <= MOST_TRIALS
               ? number
               : (uint64_t)(fmod(0.6180339887498949 * (double)number, 1) *
                            (double)group->item_count);
}

static spd_status run_trial(const case_setup *setup, const case_group *group, uint64_t most,
                            trial *outcome, spd_error *error)
{
    const double start = thread_seconds();
    *outcome = (trial){.host = {poll_trial, save_nothing},
                       .deadline = start + TRIAL_SECONDS / (double)setup->group_count};
    void *worker = NULL;
    byte_buffer record = {0};
    spd_status status = group->kind->worker_create(setup, group, &worker, error);
    for (uint64_t n = 0; status == SPD_OK && n < most && n < group->item_count &&
                         (n == 0 || thread_seconds() < outcome->deadline);
         n++) {
        spd_error cause;
        work_item item = {.index = trial_item(group, n),
                          .host = &outcome->host,
                          .record = &record,
                          .cause = &cause};
        record.size = 0;
        status = group->kind->work(worker, &item, error);
        outcome->items_done += status == SPD_INTERRUPTED ? outcome->fraction : 1;
        if (item.failed) {
            outcome->failed++;
            outcome->cause = cause;
        }
    }
    outcome->seconds = thread_seconds() - start;
    if (worker) {
        group->kind->worker_free(worker);
    }
    bytes_free(&record);
    return status == SPD_INTERRUPTED ? SPD_OK : status;
}

static void shorten(spd_world *world, double share)
{
    world->end_time *= share;
    while (world->output_times[world->output_count - 1] > world->end_time) {
        world->output_count--;
    }
}

/* An item that does not poll cannot be cut short, so ever longer shares of the run are tried. */
static spd_status estimate(const case_setup *setup, const case_group *group, double *share,
                           trial *outcome, spd_error *error)
{
    static const double SHARES[] = {1e-6, 1e-5, 1e-4, 1e-3, 1e-2, 0.1};
    for (size_t i = 0; i < sizeof SHARES / sizeof *SHARES && !group->long_items; i++) {
        case_setup shortened = *setup;
        *share = SHARES[i];
        shorten(&shortened.world, *share);
        SPD_TRY(run_trial(&shortened, group, 1, outcome, error));
        if (10 * outcome->seconds > TRIAL_SECONDS) {
            return run_trial(&shortened, group, MOST_TRIALS, outcome, error);
        }
    }
    *share = 1;
    return run_trial(setup, group, MOST_TRIALS, outcome, error);
}

spd_status check_cost(const case_setup *setup, FILE *out, spd_error *error)
{
    if (setup->group_count == 0 || setup->world.output_count == 0) {
        fprintf(out, "the case can be sampled; to run, it needs %s\n",
                setup->group_count == 0 ? "particles or fibers" : "a time section");
        return SPD_OK;
    }
    const int threads = omp_get_max_threads();
    double bytes = 0, seconds = 0;
    fputs("estimated cost\n", out);
    check_line(out, "outputs", "%zu, from 0 to %g s", setup->world.output_count,
               setup->world.end_time);
    for (size_t i = 0; i < setup->group_count; i++) {
        const case_group *group = &setup->groups[i];
        double share = 1;
        trial outcome;
        SPD_TRY(estimate(setup, group, &share, &outcome, error));
        const double count = (double)group->item_count, tried = ceil(outcome.items_done);
        const double alone = outcome.seconds * count / (outcome.items_done * share);
        check_line(out, group->name, "about %s on one thread, from a trial of %.0f%s",
                   words_duration(alone).text, tried,
                   share < 1 || outcome.items_done < 1 ? " over the start of the run" : "");
        if (outcome.failed > 0) {
            console_warn("%s: %" PRIu64 " of the %.0f tried failed: %s", group->name,
                         outcome.failed, tried, outcome.cause.message);
        }
        seconds += alone / fmin(threads, count);
        bytes += group->result_bytes;
    }
    check_line(out, "run time", "about %s on %d thread%s", words_duration(seconds).text, threads,
               words_plural(threads));
    check_line(out, "result", "about %s, and up to as much again during the run",
               words_bytes(bytes).text);
    return SPD_OK;
}

#include "run/crew.h"

#include <inttypes.h>
#include <string.h>

#include "cli/console.h"
#include "cli/stop.h"
#include "fail.h"
#include "run/checkpoint.h"

static const double SECONDS_BETWEEN_REPORTS = 0.2;

/** One thread. */
typedef struct {
    item_host host; /**< first, so that the host is the hand */
    const case_setup *setup;
    const run_options *options;
    task_source *source;
    run_task task;
    const case_group *group; /**< whose worker this is */
    void *worker;
    byte_buffer bytes, saved;
    double next_save, next_report;
    double reported; /**< the share of the run told so far for the item in hand */
    spd_error error, cause;
} crew_hand;

static item_request poll_item(item_host *host, double fraction_done)
{
    crew_hand *hand = (crew_hand *)host;
    const double now = clock_seconds();
    if (now >= hand->next_report) {
        const double share = fraction_done * task_share(hand->setup, &hand->task);
        hand->source->advance(hand->source, share - hand->reported);
        hand->reported = share;
        hand->next_report = now + SECONDS_BETWEEN_REPORTS;
    }
    return stop_requested() ? ITEM_SAVE_AND_STOP : now >= hand->next_save ? ITEM_SAVE : ITEM_GO_ON;
}

static spd_status save_item(item_host *host, const void *state, size_t size, spd_error *error)
{
    crew_hand *hand = (crew_hand *)host;
    SPD_TRY(state_save(hand->options->result, hand->task.number, state, size, error));
    hand->next_save = clock_seconds() + hand->options->checkpoint_every;
    return SPD_OK;
}

static void free_worker(crew_hand *hand)
{
    if (hand->worker) {
        hand->group->kind->worker_free(hand->worker);
        hand->worker = NULL;
    }
}

static bool pad(byte_buffer *bytes)
{
    static const char ZEROS[8] = {0};
    return bytes_append(bytes, ZEROS, frame_padded(bytes->size) - bytes->size);
}

static spd_status run_item(crew_hand *hand, uint64_t index)
{
    byte_buffer *bytes = &hand->bytes;
    const size_t start = bytes->size;
    SPD_ALLOCATED(bytes_extend(bytes, sizeof(item_frame)), &hand->error);
    work_item item = {.index = index, .host = &hand->host, .record = bytes, .cause = &hand->cause};
    hand->cause.message[0] = '\0';
    if (hand->group->long_items) {
        hand->next_save = clock_seconds() + hand->options->checkpoint_every;
        if (state_load(hand->options->result, hand->task.number, &hand->saved)) {
            item.saved = hand->saved.data;
            item.saved_size = hand->saved.size;
        }
    }
    SPD_TRY(hand->group->kind->work(hand->worker, &item, &hand->error));
    const item_frame frame = {.record_size = bytes->size - start - sizeof frame,
                              .cause_size = item.failed ? strlen(hand->cause.message) + 1 : 0,
                              .work = item.work};
    memcpy(bytes->data + start, &frame, sizeof frame);
    SPD_ALLOCATED(pad(bytes) && bytes_append(bytes, hand->cause.message, frame.cause_size) &&
                      pad(bytes),
                  &hand->error);
    return SPD_OK;
}

static spd_status work_on_task(crew_hand *hand)
{
    const run_task *task = &hand->task;
    if (!hand->worker || hand->group != task->group) {
        free_worker(hand);
        hand->group = task->group;
        SPD_TRY(task->group->kind->worker_create(hand->setup, task->group, &hand->worker,
                                                 &hand->error));
    }
    hand->bytes.size = 0;
    for (uint64_t item = task->first_item; item < task->first_item + task->item_count; item++) {
        const spd_status status = stop_requested() ? SPD_INTERRUPTED : run_item(hand, item);
        if (status != SPD_OK) {
            spd_error_prefix(&hand->error, "%s '%s', number %" PRIu64 ": ",
                             task->group->kind->section, task->group->name, item);
            return status;
        }
    }
    if (hand->reported != 0) {
        hand->source->advance(hand->source, -hand->reported);
        hand->reported = 0;
    }
    return hand->source->deliver(hand->source, task->number, &hand->bytes, &hand->error);
}

spd_status crew_work(const case_setup *setup, const run_options *options, task_source *source,
                     spd_error *error)
{
    spd_status outcome = SPD_OK;
#pragma omp parallel
    {
        crew_hand hand = {
            .host = {poll_item, save_item}, .setup = setup, .options = options, .source = source};
        spd_status status = SPD_OK;
        uint64_t number;
        while (status == SPD_OK && source->take(source, &number)) {
            hand.task = task_at(setup, number);
            status = work_on_task(&hand);
        }
        if (status != SPD_OK && status != SPD_INTERRUPTED) {
#pragma omp critical
            if (outcome == SPD_OK) {
                outcome = status;
                *error = hand.error;
                stop_request();
            }
        }
        free_worker(&hand);
        bytes_free(&hand.bytes);
        bytes_free(&hand.saved);
    }
    return outcome;
}

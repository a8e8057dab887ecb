#include "parallel.h"

#include <stdlib.h>

#include "fail.h"

/** Fewer items are done in about the time that it takes to wake a thread and make its scratch. */
enum { LEAST_ITEMS = 2048 };

/** Items at a wall take far longer than others, and several parts for each thread even that out. */
enum { PARTS_PER_THREAD = 8 };

static const spd_threads *lent;

void spd_lend_threads(const spd_threads *threads)
{
    lent = threads;
}

typedef struct {
    spd_status status;
    spd_error error;
} outcome;

typedef struct {
    spd_loop_part *part;
    void *context;
    size_t item_count, part_count;
    outcome *outcomes;
} loop;

static void do_part(void *context, int number)
{
    const loop *own = context;
    outcome *result = &own->outcomes[number];
    result->status = own->part(own->context, own->item_count * number / own->part_count,
                               own->item_count * (number + 1) / own->part_count, &result->error);
}

spd_status spd_loop_in_parts(size_t count, spd_loop_part *part, void *context, spd_error *error)
{
    const size_t threads = lent ? (size_t)lent->count() : 1, most = count / LEAST_ITEMS;
    if (threads < 2 || most < 2) {
        return part(context, 0, count, error);
    }
    const size_t parts = PARTS_PER_THREAD * threads < most ? PARTS_PER_THREAD * threads : most;
    loop own = {part, context, count, parts, calloc(parts, sizeof(outcome))};
    SPD_ALLOCATED(own.outcomes, error);
    lent->share((int)parts, do_part, &own);
    spd_status status = SPD_OK;
    for (size_t i = 0; i < parts && status == SPD_OK; i++) {
        status = own.outcomes[i].status;
        if (status != SPD_OK && error) {
            *error = own.outcomes[i].error;
        }
    }
    free(own.outcomes);
    return status;
}

typedef struct {
    void (*item)(void *context, size_t index);
    void *context;
} item_loop;

static spd_status do_items(void *context, size_t first, size_t end, spd_error *error)
{
    (void)error;
    const item_loop *own = context;
    for (size_t index = first; index < end; index++) {
        own->item(own->context, index);
    }
    return SPD_OK;
}

spd_status spd_loop_over(size_t count, void (*item)(void *context, size_t index), void *context,
                         spd_error *error)
{
    return spd_loop_in_parts(count, do_items, &(item_loop){item, context}, error);
}

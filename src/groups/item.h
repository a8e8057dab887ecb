/* One independent piece of a group's work: a particle, a fiber, a realization of a jet. */
#ifndef SPD_ITEM_H
#define SPD_ITEM_H

#include "groups/bytes.h"
#include "world.h"

typedef enum {
    ITEM_GO_ON,
    ITEM_SAVE,         /**< call item_save, and go on */
    ITEM_SAVE_AND_STOP /**< call item_save, and return SPD_INTERRUPTED */
} item_request;

typedef struct work_item work_item;

/** Who runs the item: the scheduler, or `check` for its estimate. */
typedef struct item_host {
    item_request (*poll)(struct item_host *host, double fraction_done);
    spd_status (*save)(struct item_host *host, const void *state, size_t size, spd_error *error);
} item_host;

struct work_item {
    uint64_t index;
    const void *saved; /**< what item_save was last given before the run was stopped; or NULL */
    size_t saved_size;
    item_host *host;
    /* The outcome: */
    byte_buffer *record; /**< append to it; its end is aligned for doubles at the start */
    spd_work work;       /**< starts at zero; an item that saves keeps it in its state */
    bool failed;
    spd_error *cause; /**< of the failure: the time, the place and the reason */
};

/** A long item calls this a few times a second or more, at places from which it can go on with
 *  the same bits whether or not it is saved and restored there. It is cheap. */
static inline item_request item_poll(work_item *item, double fraction_done)
{
    return item->host->poll(item->host, fraction_done);
}

/** `state` holds all that the item needs to go on, its record so far included. */
static inline spd_status item_save(work_item *item, const void *state, size_t size,
                                   spd_error *error)
{
    return item->host->save(item->host, state, size, error);
}

#endif

/* Loops whose items do not depend on each other. The library starts no threads of its own, since
 * it may run inside another solver; a program lends it some. */
#ifndef SPD_PARALLEL_H
#define SPD_PARALLEL_H

#include <stddef.h>

#include "spindrift/base.h"

typedef struct {
    int (*count)(void);
    /** Calls `work` once with each number below `count`, and returns when all are done. */
    void (*share)(int count, void (*work)(void *context, int number), void *context);
} spd_threads;

/** For the whole process, before any loop. NULL takes them back. */
void spd_lend_threads(const spd_threads *threads);

/** Does the items from `first` to before `end`. No result may depend on how a loop is cut. */
typedef spd_status spd_loop_part(void *context, size_t first, size_t end, spd_error *error);

/** A failure is that of the earliest part that has one. A short loop is one part, and stays on the
 *  calling thread. */
spd_status spd_loop_in_parts(size_t count, spd_loop_part *part, void *context, spd_error *error);

/** The same, for items that cannot fail. */
spd_status spd_loop_over(size_t count, void (*item)(void *context, size_t index), void *context,
                         spd_error *error);

#endif

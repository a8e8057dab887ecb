/* Lets threads that have run out of items read the air for a jet that is still under way. They
 * wait at the end of the run's parallel region, where OpenMP gives them tasks. */
#ifndef SPD_GROUP_FIBERS_HELPERS_H
#define SPD_GROUP_FIBERS_HELPERS_H

#include "fibers/fiber.h"

/** Reading the air is a third of a jet's work, so more would gain little. */
enum { FIBER_MOST_HELPERS = 3 };

typedef struct {
    spd_helpers hook;                           /**< first, so that the hook is the whole */
    spd_air_reader readers[FIBER_MOST_HELPERS]; /**< each is made when it is first needed */
    double gain;                                /**< [s] in the trial so far */
    int jobs_tried, setbacks;
    size_t jobs_alone; /**< before help is tried again */
} fiber_helpers;

void fiber_helpers_init(fiber_helpers *helpers);
void fiber_helpers_release(fiber_helpers *helpers);

#endif

#include "groups/fibers_helpers.h"

#include <omp.h>
#include <stdatomic.h>

#include "vec3.h"

/** Waking a thread costs about as much as reading a part, so each should find this many. */
enum { LEAST_PARTS_EACH = 3 };

/** Help is judged over so many jobs. A thread that wakes may share the jet's core at first, and
 *  the system takes some milliseconds to move it. */
enum { JOBS_IN_TRIAL = 64, MOST_SETBACKS = 6 };

/** The jet's own thread takes parts from the front, and helpers from the back. So a node mostly
 * stays with one thread, in whose cache its cells and its eddies are. */
typedef struct {
    atomic_size_t taken, taken_by_helpers;
} part_queue;

/** Returns how many it has read. */
static size_t take_parts(const spd_air_job *job, spd_air_reader *reader, part_queue *queue,
                         bool is_helper)
{
    size_t count = 0;
    for (; queue->taken++ < job->part_count; count++) {
        job->read(job->context, reader,
                  is_helper ? job->part_count - 1 - queue->taken_by_helpers++ : count);
    }
    return count;
}

/** A helper that comes too late, or finds no memory for a reader, leaves the work to the others. */
static void help(const spd_air_job *job, const spd_world *world, uint64_t realization,
                 spd_air_reader *reader, part_queue *queue)
{
    if (queue->taken >= job->part_count) {
        return;
    }
    spd_error ignored;
    if (!reader->world && spd_air_reader_init(reader, world, &ignored) != SPD_OK) {
        spd_air_reader_release(reader);
        *reader = (spd_air_reader){0};
        return;
    }
    spd_air_reader_start(reader, realization);
    take_parts(job, reader, queue, true);
}

/** On a busy machine a helper comes late, or is suspended with a part in its hands, and holds up
 * the jet. Then the jet goes on alone for a while, which doubles each time. */
static void take_stock(fiber_helpers *helpers, double spared, double waited)
{
    helpers->gain += spared - waited;
    if (++helpers->jobs_tried < JOBS_IN_TRIAL) {
        return;
    }
    if (helpers->gain > 0) {
        helpers->setbacks -= helpers->setbacks > 0;
    } else {
        helpers->jobs_alone = (size_t)JOBS_IN_TRIAL << helpers->setbacks;
        helpers->setbacks += helpers->setbacks < MOST_SETBACKS;
    }
    helpers->gain = 0;
    helpers->jobs_tried = 0;
}

static size_t count_helpers(fiber_helpers *helpers, const spd_air_job *job)
{
    if (helpers->jobs_alone > 0) {
        helpers->jobs_alone--;
        return 0;
    }
    size_t count = 0;
    while (count < FIBER_MOST_HELPERS && count + 1 < (size_t)omp_get_num_threads() &&
           (count + 2) * LEAST_PARTS_EACH <= job->part_count) {
        count++;
    }
    return count;
}

static void share(spd_helpers *hook, const spd_air_job *job, spd_air_reader *reader,
                  uint64_t realization, spd_work *work)
{
    fiber_helpers *helpers = (fiber_helpers *)hook;
    const size_t count = count_helpers(helpers, job);
    part_queue queue = {0, 0};
    const double start = omp_get_wtime();
    for (size_t i = 0; i < count; i++) {
#pragma omp task shared(queue)
        help(job, reader->world, realization, &helpers->readers[i], &queue);
    }
    job->meanwhile.run(job->meanwhile.context);
    const size_t own = take_parts(job, reader, &queue, false);
    const double done = omp_get_wtime();
#pragma omp taskwait
    for (size_t i = 0; i < count; i++) {
        spd_air_reader_count(&helpers->readers[i], work);
    }
    if (count > 0) {
        // The jet's own chore counts as one more part.
        const double part_seconds = (done - start) / (double)(own + 1);
        take_stock(helpers, part_seconds * (double)(job->part_count - own), omp_get_wtime() - done);
    }
}

void fiber_helpers_init(fiber_helpers *helpers)
{
    *helpers = (fiber_helpers){.hook = {share}};
}

void fiber_helpers_release(fiber_helpers *helpers)
{
    for (size_t i = 0; i < FIBER_MOST_HELPERS; i++) {
        spd_air_reader_release(&helpers->readers[i]);
    }
}

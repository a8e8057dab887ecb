#include "groups/particles.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "fail.h"
#include "result/particle_layout.h"
#include "vec3.h"

_Static_assert(SPD_FATE_FAILED + 1 == SPD_STORED_FATES, "the file stores spd_fate as it is");

typedef struct {
    const spd_world *world;
    const particle_settings *settings;
    spd_tracker *tracker;
    spd_probe *probe;
    spd_vec3 states[]; /**< a position for each output, then a velocity for each */
} particle_worker;

static spd_status worker_create(const case_setup *setup, const case_group *group, void **created,
                                spd_error *error)
{
    particle_worker *worker = *created =
        calloc(1, sizeof *worker + 2 * setup->world.output_count * sizeof(spd_vec3));
    SPD_ALLOCATED(worker, error);
    worker->world = &setup->world;
    worker->settings = group->settings;
    SPD_TRY(spd_probe_create(setup->flow, &worker->probe, error));
    return spd_tracker_create(&setup->world, &worker->tracker, error);
}

static void worker_free(void *created)
{
    particle_worker *worker = created;
    spd_tracker_free(worker->tracker);
    spd_probe_free(worker->probe);
    free(worker);
}

static spd_status add_record(const spd_start *start, const spd_track *track, size_t output_count,
                             byte_buffer *bytes, spd_error *error)
{
    size_t first = 0, end = output_count;
    while (first < end && isnan(track->position[first].x)) {
        first++;
    }
    while (end > first && isnan(track->position[end - 1].x)) {
        end--;
    }
    spd_particle_record *record = bytes_extend(bytes, spd_particle_record_bytes(end - first));
    SPD_ALLOCATED(record, error);
    *record = (spd_particle_record){.values = {[SPD_PARTICLE_DIAMETER] = start->diameter,
                                               [SPD_PARTICLE_RELEASE_TIME] = start->time,
                                               [SPD_PARTICLE_FATE] = track->fate,
                                               [SPD_PARTICLE_END_TIME] = track->end_time,
                                               [SPD_PARTICLE_END_PATCH] = track->end_patch},
                                    .first_output = first,
                                    .output_count = end - first};
    vec3_store(track->end_position, record->values + SPD_PARTICLE_END_X);
    for (size_t output = first; output < end; output++) {
        double *row = record->track + (output - first) * SPD_TRACK_COLUMNS;
        vec3_store(track->position[output], row + SPD_TRACK_X);
        vec3_store(track->velocity[output], row + SPD_TRACK_U);
    }
    return SPD_OK;
}

static spd_status work(void *created, work_item *item, spd_error *error)
{
    particle_worker *worker = created;
    const size_t output_count = worker->world->output_count;
    spd_start start;
    SPD_TRY(spd_release_draw(&worker->settings->release, worker->world->flow, worker->probe,
                             item->index, &start, error));
    spd_track track = {.position = worker->states, .velocity = worker->states + output_count};
    spd_tracker_run(worker->tracker, &worker->settings->motion, &start, &track, item->cause);
    item->work = track.work;
    item->failed = track.fate == SPD_FATE_FAILED;
    return add_record(&start, &track, output_count, item->record, error);
}

typedef struct {
    spd_particle_writer *datasets;
    uint64_t released, fates[SPD_STORED_FATES];
} particle_writer;

static spd_status writer_create(const case_setup *setup, const case_group *group, spd_h5 *file,
                                hid_t place, void **created)
{
    const particle_settings *settings = group->settings;
    particle_writer *writer = *created = calloc(1, sizeof *writer);
    SPD_ALLOCATED(writer, file->error);
    const spd_particle_layout layout = {.particle_count = group->item_count,
                                        .time_count = setup->world.output_count,
                                        .times = setup->world.output_times,
                                        .patch_count = (size_t)spd_flow_patch_count(setup->flow),
                                        .patch_names = settings->patch_names};
    return spd_particle_writer_create(file, place, &layout, &writer->datasets);
}

static void writer_free(void *created)
{
    particle_writer *writer = created;
    spd_particle_writer_free(writer->datasets);
    free(writer);
}

static spd_status write_record(void *created, uint64_t item, const void *bytes, size_t size)
{
    (void)item, (void)size;
    particle_writer *writer = created;
    const spd_particle_record *record = bytes;
    writer->released++;
    writer->fates[(int)record->values[SPD_PARTICLE_FATE]]++;
    return spd_particle_writer_add(writer->datasets, record);
}

static spd_status finish(void *created, char *summary, size_t summary_size)
{
    const particle_writer *writer = created;
    snprintf(summary, summary_size, "%" PRIu64 " released", writer->released);
    for (int fate = 0; fate < SPD_STORED_FATES; fate++) {
        const size_t used = strlen(summary);
        snprintf(summary + used, summary_size - used, ", %" PRIu64 " %s", writer->fates[fate],
                 SPD_FATE_NAMES[fate]);
    }
    return SPD_OK;
}

const group_kind PARTICLE_KIND = {.section = "particles",
                                  .read = particles_read,
                                  .bind = particles_bind,
                                  .describe = particles_describe,
                                  .worker_create = worker_create,
                                  .worker_free = worker_free,
                                  .work = work,
                                  .writer_create = writer_create,
                                  .writer_free = writer_free,
                                  .write = write_record,
                                  .finish = finish};

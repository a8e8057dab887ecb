#include "result/particle_layout.h"

#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "fail.h"

enum { CHUNK_VALUES = 32768 };

struct spd_particle_writer {
    spd_h5 *file;
    spd_pool pool;
    size_t particle_count, time_count;
    hid_t id_set, track_sets[SPD_TRACK_COLUMNS], value_sets[SPD_PARTICLE_COLUMNS];
    size_t capacity;
    size_t first, held; /**< the batch being filled */
    int64_t *ids;
    double *track[SPD_TRACK_COLUMNS]; /**< [time][batch_width] */
    double *values[SPD_PARTICLE_COLUMNS];
};

static size_t batch_width(const spd_particle_writer *writer)
{
    const size_t left = writer->particle_count - writer->first;
    return left < writer->capacity ? left : writer->capacity;
}

/* Codes from 0 stand for `names`, and -1 for `none` if that is given. */
static spd_status name_codes(spd_particle_writer *writer, hid_t dataset, const char *none,
                             size_t count, const char *const *names)
{
    const size_t extra = none ? 1 : 0;
    size_t length = none ? strlen(none) + 1 : 0;
    for (size_t i = 0; i < count; i++) {
        length += strlen(names[i]) + 1;
    }
    char *meanings = spd_pool_alloc(&writer->pool, length + 1, 1), *end = meanings;
    int32_t *codes = spd_pool_alloc(&writer->pool, count + extra, sizeof *codes);
    SPD_ALLOCATED(meanings && codes, writer->file->error);
    for (size_t i = 0; i < count + extra; i++) {
        codes[i] = (int32_t)i - (int32_t)extra;
        if (i > 0) {
            *end++ = ' ';
        }
        for (const char *letter = i < extra ? none : names[i - extra]; *letter; letter++) {
            *end++ = isspace((unsigned char)*letter) ? '_' : *letter;
        }
    }
    spd_h5_set(writer->file, dataset, "flag_values", H5T_NATIVE_INT32, count + extra, codes);
    spd_h5_set_text(writer->file, dataset, "flag_meanings", meanings);
    return writer->file->status;
}

static spd_h5_shape track_chunk(const spd_particle_writer *writer)
{
    const size_t most = CHUNK_VALUES / writer->capacity;
    const size_t pieces = (writer->time_count + most - 1) / most;
    return SPD_H5_2D((writer->time_count + pieces - 1) / pieces, writer->capacity);
}

static spd_status add_datasets(spd_particle_writer *writer, hid_t group,
                               const spd_particle_layout *layout)
{
    spd_h5 *file = writer->file;
    spd_h5_set_text(file, group, "Conventions", "CF-1.8");
    spd_h5_set_text(file, group, "featureType", "trajectory");
    const hid_t time = spd_h5_add_scale(file, group, (spd_h5_label){"time", "s", "time"},
                                        H5T_NATIVE_DOUBLE, layout->time_count, layout->times);
    writer->id_set = spd_h5_add_scale(file, group, (spd_h5_label){"trajectory", NULL, "id"},
                                      H5T_NATIVE_INT64, layout->particle_count, NULL);
    spd_h5_set_text(file, writer->id_set, "cf_role", "trajectory_id");
    for (int c = 0; c < SPD_TRACK_COLUMNS; c++) {
        writer->track_sets[c] = spd_h5_add_dataset(
            file, group, SPD_TRACK_LABELS[c], H5T_NATIVE_DOUBLE,
            SPD_H5_2D(layout->time_count, layout->particle_count), track_chunk(writer));
        spd_h5_attach_scale(file, writer->track_sets[c], 0, time);
        spd_h5_attach_scale(file, writer->track_sets[c], 1, writer->id_set);
    }
    for (int c = 0; c < SPD_PARTICLE_COLUMNS; c++) {
        const bool is_code = c == SPD_PARTICLE_FATE || c == SPD_PARTICLE_END_PATCH;
        writer->value_sets[c] = spd_h5_add_dataset(
            file, group, SPD_PARTICLE_LABELS[c], is_code ? H5T_NATIVE_INT32 : H5T_NATIVE_DOUBLE,
            SPD_H5_1D(layout->particle_count), (spd_h5_shape){0});
        spd_h5_attach_scale(file, writer->value_sets[c], 0, writer->id_set);
    }
    SPD_TRY(name_codes(writer, writer->value_sets[SPD_PARTICLE_FATE], NULL, SPD_STORED_FATES,
                       SPD_FATE_NAMES));
    return name_codes(writer, writer->value_sets[SPD_PARTICLE_END_PATCH], "none",
                      layout->patch_count, layout->patch_names);
}

static spd_status allocate_batch(spd_particle_writer *writer, spd_error *error)
{
    writer->ids = spd_pool_alloc(&writer->pool, writer->capacity, sizeof *writer->ids);
    SPD_ALLOCATED(writer->ids, error);
    for (int c = 0; c < SPD_TRACK_COLUMNS; c++) {
        writer->track[c] =
            spd_pool_alloc(&writer->pool, writer->capacity * writer->time_count, sizeof(double));
        SPD_ALLOCATED(writer->track[c], error);
    }
    for (int c = 0; c < SPD_PARTICLE_COLUMNS; c++) {
        writer->values[c] = spd_pool_alloc(&writer->pool, writer->capacity, sizeof(double));
        SPD_ALLOCATED(writer->values[c], error);
    }
    return SPD_OK;
}

spd_status spd_particle_writer_create(spd_h5 *file, hid_t group, const spd_particle_layout *layout,
                                      spd_particle_writer **writer)
{
    *writer = malloc(sizeof **writer);
    SPD_ALLOCATED(*writer, file->error);
    **writer = (spd_particle_writer){
        .file = file,
        .particle_count = layout->particle_count,
        .time_count = layout->time_count,
        .capacity = spd_particle_batch_size(layout->particle_count, layout->time_count)};
    SPD_TRY(allocate_batch(*writer, file->error));
    return add_datasets(*writer, group, layout);
}

void spd_particle_writer_free(spd_particle_writer *writer)
{
    if (writer) {
        spd_pool_free(&writer->pool);
        free(writer);
    }
}

static void write_batch(spd_particle_writer *writer)
{
    const spd_h5_shape start = SPD_H5_1D(writer->first), count = SPD_H5_1D(writer->held);
    spd_h5_write(writer->file, writer->id_set, H5T_NATIVE_INT64, start, count, writer->ids);
    for (int c = 0; c < SPD_TRACK_COLUMNS; c++) {
        spd_h5_write(writer->file, writer->track_sets[c], H5T_NATIVE_DOUBLE,
                     SPD_H5_2D(0, writer->first), SPD_H5_2D(writer->time_count, writer->held),
                     writer->track[c]);
    }
    for (int c = 0; c < SPD_PARTICLE_COLUMNS; c++) {
        spd_h5_write(writer->file, writer->value_sets[c], H5T_NATIVE_DOUBLE, start, count,
                     writer->values[c]);
    }
    writer->first += writer->held;
    writer->held = 0;
}

spd_status spd_particle_writer_add(spd_particle_writer *writer, const spd_particle_record *record)
{
    const size_t width = batch_width(writer), slot = writer->held++;
    writer->ids[slot] = (int64_t)(writer->first + slot);
    for (int c = 0; c < SPD_PARTICLE_COLUMNS; c++) {
        writer->values[c][slot] = record->values[c];
    }
    for (size_t time = 0; time < writer->time_count; time++) {
        const size_t row = time - record->first_output; // wraps before the first
        for (int c = 0; c < SPD_TRACK_COLUMNS; c++) {
            writer->track[c][time * width + slot] =
                row < record->output_count ? record->track[row * SPD_TRACK_COLUMNS + c] : NAN;
        }
    }
    if (writer->held == width) {
        write_batch(writer);
    }
    return writer->file->status;
}

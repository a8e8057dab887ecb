#include "result/particle_layout.h"

#include <string.h>

#include "fail.h"

static spd_status read_patch_names(spd_particle_reader *reader)
{
    spd_h5 *file = reader->file;
    const char *meanings =
        spd_h5_get_text(file, reader->value_sets[SPD_PARTICLE_END_PATCH], "flag_meanings", "none");
    char *words = spd_pool_format(&file->pool, "%s", meanings);
    const char **names = spd_pool_alloc(&file->pool, strlen(meanings) + 1, sizeof *names);
    SPD_ALLOCATED(words && names, file->error);
    for (char *blank = strchr(words, ' '); blank; blank = strchr(blank + 1, ' ')) {
        *blank = '\0';
        names[reader->layout.patch_count++] = blank + 1;
    }
    reader->layout.patch_names = names;
    return file->status;
}

spd_status spd_particle_reader_open(spd_particle_reader *reader, spd_result *result,
                                    const spd_result_group *group)
{
    spd_h5 *file = &result->file;
    *reader = (spd_particle_reader){.file = file};
    spd_particle_layout *layout = &reader->layout;
    SPD_TRY(spd_result_times(result, group, &layout->time_count, &layout->times));
    layout->particle_count =
        spd_h5_shape_of(file, spd_h5_open_object(file, group->id, "trajectory")).size[0];
    reader->capacity = spd_particle_batch_size(layout->particle_count, layout->time_count);
    for (int c = 0; c < SPD_TRACK_COLUMNS; c++) {
        reader->track_sets[c] =
            spd_h5_open_dataset(file, group->id, SPD_TRACK_LABELS[c].name,
                                SPD_H5_2D(layout->time_count, layout->particle_count));
        reader->track[c] =
            spd_pool_alloc(&file->pool, reader->capacity * layout->time_count, sizeof(double));
        SPD_ALLOCATED(reader->track[c], file->error);
    }
    for (int c = 0; c < SPD_PARTICLE_COLUMNS; c++) {
        reader->value_sets[c] = spd_h5_open_dataset(file, group->id, SPD_PARTICLE_LABELS[c].name,
                                                    SPD_H5_1D(layout->particle_count));
        reader->values[c] = spd_pool_alloc(&file->pool, reader->capacity, sizeof(double));
        SPD_ALLOCATED(reader->values[c], file->error);
    }
    return read_patch_names(reader);
}

/* Callers use the codes as indices. */
static void check_codes(spd_particle_reader *reader)
{
    for (size_t i = 0; i < reader->count; i++) {
        const double fate = reader->values[SPD_PARTICLE_FATE][i];
        const double patch = reader->values[SPD_PARTICLE_END_PATCH][i];
        if (!(fate >= 0 && fate < SPD_STORED_FATES && patch >= -1 &&
              patch < (double)reader->layout.patch_count)) {
            spd_h5_check(reader->file, -1, "the fates");
        }
    }
}

bool spd_particle_reader_next(spd_particle_reader *reader, spd_time_span span)
{
    reader->first += reader->count;
    const size_t left = reader->layout.particle_count - reader->first;
    reader->count = left < reader->capacity ? left : reader->capacity;
    if (reader->count == 0) {
        reader->first = 0;
        return false;
    }
    for (int c = 0; c < SPD_TRACK_COLUMNS; c++) {
        spd_h5_read(reader->file, reader->track_sets[c], H5T_NATIVE_DOUBLE,
                    SPD_H5_2D(span.first, reader->first), SPD_H5_2D(span.count, reader->count),
                    reader->track[c]);
    }
    for (int c = 0; c < SPD_PARTICLE_COLUMNS; c++) {
        spd_h5_read(reader->file, reader->value_sets[c], H5T_NATIVE_DOUBLE,
                    SPD_H5_1D(reader->first), SPD_H5_1D(reader->count), reader->values[c]);
    }
    check_codes(reader);
    return reader->file->status == SPD_OK;
}

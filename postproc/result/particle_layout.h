/* A group of particles in the result file, as CF trajectories. Writing and reading go batch by
 * batch, so memory does not grow with the number of particles. */
#ifndef SPD_PARTICLE_LAYOUT_H
#define SPD_PARTICLE_LAYOUT_H

#include "result/result.h"

/** Datasets of shape (time, trajectory). */
typedef enum {
    SPD_TRACK_X,
    SPD_TRACK_Y,
    SPD_TRACK_Z,
    SPD_TRACK_U,
    SPD_TRACK_V,
    SPD_TRACK_W,
    SPD_TRACK_COLUMNS
} spd_track_column;

/** Datasets of shape (trajectory). Codes are doubles here and integers in the file. */
typedef enum {
    SPD_PARTICLE_DIAMETER,
    SPD_PARTICLE_RELEASE_TIME,
    SPD_PARTICLE_FATE,
    SPD_PARTICLE_END_TIME,
    SPD_PARTICLE_END_X,
    SPD_PARTICLE_END_Y,
    SPD_PARTICLE_END_Z,
    SPD_PARTICLE_END_PATCH,
    SPD_PARTICLE_COLUMNS
} spd_particle_column;

extern const spd_h5_label SPD_TRACK_LABELS[SPD_TRACK_COLUMNS];
extern const spd_h5_label SPD_PARTICLE_LABELS[SPD_PARTICLE_COLUMNS];

/** The codes of `fate`. */
enum { SPD_STORED_FATES = 4 };
extern const char *const SPD_FATE_NAMES[SPD_STORED_FATES];

/** One particle, as plain bytes. Outputs outside the stretch that it holds are NaN. */
typedef struct {
    double values[SPD_PARTICLE_COLUMNS];
    uint64_t first_output, output_count;
    double track[]; /**< [output_count][SPD_TRACK_COLUMNS] */
} spd_particle_record;

size_t spd_particle_record_bytes(size_t output_count);

/** How many particles make a batch, and with it the width of the file's chunks. */
size_t spd_particle_batch_size(size_t particle_count, size_t time_count);

typedef struct {
    size_t particle_count, time_count;
    const double *times; /**< [s] */
    size_t patch_count;
    const char *const *patch_names;
} spd_particle_layout;

typedef struct spd_particle_writer spd_particle_writer;

/** Failures, here and below, are worded in the file's error. */
spd_status spd_particle_writer_create(spd_h5 *file, hid_t group, const spd_particle_layout *layout,
                                      spd_particle_writer **writer);
void spd_particle_writer_free(spd_particle_writer *writer);

/** Takes the particles in the order of their ids; the last one completes the datasets. */
spd_status spd_particle_writer_add(spd_particle_writer *writer, const spd_particle_record *record);

/** Outputs first, first + 1, ... */
typedef struct {
    size_t first, count;
} spd_time_span;

/** Its memory belongs to the result. */
typedef struct {
    spd_h5 *file;
    spd_particle_layout layout;
    hid_t track_sets[SPD_TRACK_COLUMNS], value_sets[SPD_PARTICLE_COLUMNS];
    size_t capacity;
    /* The batch last read: */
    size_t first, count;                  /**< ids first, first + 1, ... */
    double *track[SPD_TRACK_COLUMNS];     /**< [time in the span][count] */
    double *values[SPD_PARTICLE_COLUMNS]; /**< [count] */
} spd_particle_reader;

spd_status spd_particle_reader_open(spd_particle_reader *reader, spd_result *result,
                                    const spd_result_group *group);

/** Reads the next batch, with its tracks over `span`, which may be empty. False after the last
 *  one, when the next call starts over, or on a failure, which is left in the file's status. */
bool spd_particle_reader_next(spd_particle_reader *reader, spd_time_span span);

#endif

/* The table's columns as datasets of the root. Each of the case's sets also gets a group that
 * shows the same values in the set's own shape, as virtual datasets, which take no room. */
#include <stdlib.h>

#include "fail.h"
#include "sample/sample.h"

typedef struct {
    spd_h5 file;
    hid_t columns[SAMPLE_COLUMNS];
} hdf5_output;

static hid_t add_counting_scale(spd_h5 *file, hid_t group, const char *name, uint64_t first,
                                size_t count)
{
    enum { PIECE = 4096 };
    const hid_t scale = spd_h5_add_scale(file, group, (spd_h5_label){name, NULL, NULL},
                                         H5T_NATIVE_INT64, count, NULL);
    for (size_t start = 0; start < count; start += PIECE) {
        int64_t values[PIECE];
        const size_t length = count - start < PIECE ? count - start : PIECE;
        for (size_t i = 0; i < length; i++) {
            values[i] = (int64_t)(first + start + i);
        }
        spd_h5_write(file, scale, H5T_NATIVE_INT64, SPD_H5_1D(start), SPD_H5_1D(length), values);
    }
    return scale;
}

/* A view of the set's rows of one column, in the first `realizations` realizations. */
static hid_t add_view(spd_h5 *file, hid_t group, const sample_job *job, const sample_set *set,
                      int column, hsize_t realizations, int rank, const hsize_t *sizes)
{
    if (file->status != SPD_OK) {
        return H5I_INVALID_HID;
    }
    const hsize_t stride = job->points.count, rows = stride * job->realization_count;
    const hsize_t start = set->first_point, block = sample_set_places(set) * set->time_count;
    const hid_t source = H5Screate_simple(1, &rows, NULL),
                view = H5Screate_simple(rank, sizes, NULL);
    H5Sselect_hyperslab(source, H5S_SELECT_SET, &start, &stride, &realizations, &block);
    const hid_t creation = H5Pcreate(H5P_DATASET_CREATE);
    const spd_h5_label label = SAMPLE_LABELS[column];
    spd_h5_check(file, H5Pset_virtual(creation, view, ".", label.name, source), label.name);
    H5Pset_obj_track_times(creation, false);
    const hid_t dataset = spd_h5_check(
        file,
        H5Dcreate2(group, label.name, H5T_NATIVE_DOUBLE, view, H5P_DEFAULT, creation, H5P_DEFAULT),
        label.name);
    H5Pclose(creation);
    H5Sclose(view);
    H5Sclose(source);
    spd_h5_set_text(file, dataset, "units", label.units);
    return dataset;
}

static void add_set(spd_h5 *file, const sample_job *job, const sample_set *set)
{
    static const char *const AXES[] = {"i", "j", "l"}; // k is the energy
    const hid_t group =
        spd_h5_require_group(file, spd_h5_require_group(file, file->id, "sets"), set->name);
    if (set->rank > 0 && !set->list) {
        spd_h5_set(file, group, "origin", H5T_NATIVE_DOUBLE, 3, set->origin.at);
        spd_h5_set(file, group, "edges", H5T_NATIVE_DOUBLE, 3 * (size_t)set->rank, set->edges);
    }
    const int rank = 2 + set->rank;
    hsize_t sizes[5] = {job->realization_count, set->time_count};
    hid_t scales[5] = {
        add_counting_scale(file, group, "realization", job->first_realization, sizes[0]),
        spd_h5_add_scale(file, group, (spd_h5_label){"time", "s", "time"}, H5T_NATIVE_DOUBLE,
                         sizes[1], set->times)};
    for (int axis = 0; axis < set->rank && axis < 3; axis++) {
        sizes[rank - 1 - axis] = set->shape[axis];
        scales[rank - 1 - axis] = add_counting_scale(file, group, AXES[axis], 0, set->shape[axis]);
    }
    for (int c = SAMPLE_X; c < SAMPLE_COLUMNS; c++) {
        if (!sample_has_column(job, c)) {
            continue;
        }
        const bool random = (c >= SAMPLE_U && c < SAMPLE_MEAN_U) || c >= SAMPLE_DUDX;
        const int first = random ? 0 : 1;
        const hid_t view =
            add_view(file, group, job, set, c, random ? sizes[0] : 1, rank - first, sizes + first);
        for (int axis = first; axis < rank; axis++) {
            spd_h5_attach_scale(file, view, (unsigned)(axis - first), scales[axis]);
        }
        if (view > 0) {
            H5Dclose(view);
        }
    }
}

static spd_status open_hdf5(const sample_job *job, spd_side_file *output, void **state,
                            spd_error *error)
{
    hdf5_output *self = *state = calloc(1, sizeof *self);
    SPD_ALLOCATED(self, error);
    spd_h5 *file = &self->file;
    SPD_TRY(spd_h5_create(file, output->path, output->name, error));
    spd_h5_set_text(file, file->id, "program", "spindrift");
    spd_h5_set_text(file, file->id, "program_version", spd_version());
    spd_h5_set_text(file, file->id, "case", job->case_text);
    spd_h5_set_integer(file, file->id, "realizations", (int64_t)job->realization_count);
    spd_h5_set_integer(file, file->id, "points", (int64_t)job->points.count);
    for (int c = 0; c < SAMPLE_COLUMNS; c++) {
        if (sample_has_column(job, c)) {
            self->columns[c] = spd_h5_add_dataset(
                file, file->id, SAMPLE_LABELS[c],
                c == SAMPLE_REALIZATION ? H5T_NATIVE_INT64 : H5T_NATIVE_DOUBLE,
                SPD_H5_1D(job->points.count * job->realization_count), (spd_h5_shape){0});
        }
    }
    for (size_t i = 0; i < job->points.set_count; i++) {
        add_set(file, job, &job->points.sets[i]);
    }
    return file->status;
}

static spd_status write_hdf5(void *state, const sample_block *block, spd_error *error)
{
    (void)error;
    hdf5_output *self = state;
    for (int c = 0; c < SAMPLE_COLUMNS; c++) {
        if (block->values[c]) {
            spd_h5_write(&self->file, self->columns[c], H5T_NATIVE_DOUBLE,
                         SPD_H5_1D(block->first_row), SPD_H5_1D(block->count), block->values[c]);
        }
    }
    return self->file.status;
}

static spd_status close_hdf5(void *state, spd_status status)
{
    hdf5_output *self = state;
    self->file.status = status; // keeps the first failure's words
    status = spd_h5_close(&self->file);
    free(self);
    return status;
}

const sample_format SAMPLE_HDF5 = {
    .ending = ".h5", .open = open_hdf5, .write = write_hdf5, .close = close_hdf5};

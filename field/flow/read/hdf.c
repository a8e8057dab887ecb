#include "flow/read/hdf.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>

#include "fail.h"
#include "text.h"

/** Far beyond any file, and far within what the products of sizes can hold. */
static const double COUNT_LIMIT = 1e15;

// NOLINTNEXTLINE(readability-non-const-parameter): HDF5 sets the signature
static herr_t forbid_link(const char *file, const char *group, const char *other_file,
                          const char *object, unsigned *flags, hid_t access, void *data)
{
    (void)file, (void)group, (void)other_file, (void)object, (void)flags, (void)access, (void)data;
    return -1;
}

spd_status spd_hdf_open(const char *path, spd_hdf *file, spd_error *error)
{
    struct stat info;
    *file = (spd_hdf){.file_bytes = stat(path, &info) == 0 ? (size_t)info.st_size : 0};
    H5Eget_auto2(H5E_DEFAULT, &file->printer, &file->printer_data);
    H5Eset_auto2(H5E_DEFAULT, NULL, NULL);
    file->links = H5Pcreate(H5P_DATASET_ACCESS);
    H5Pset_elink_cb(file->links, forbid_link, NULL);
    file->id = H5Fopen(path, H5F_ACC_RDONLY, H5P_DEFAULT);
    SPD_REQUIRE(file->id >= 0, error, "it cannot be opened as HDF5; is it truncated?");
    return SPD_OK;
}

spd_status spd_hdf_close(spd_hdf *file, const char *path, spd_status status, spd_error *error)
{
    H5Pclose(file->links);
    H5Fclose(file->id);
    H5Eset_auto2(H5E_DEFAULT, file->printer, file->printer_data);
    if (status != SPD_OK) {
        spd_error_prefix(error, "%s: ", path);
    }
    return status;
}

spd_hdf_path spd_hdf_at(const char *format, ...)
{
    spd_hdf_path path;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(path.text, sizeof path.text, format, arguments);
    va_end(arguments);
    return path;
}

bool spd_hdf_has(const spd_hdf *file, spd_hdf_path object)
{
    return H5Oclose(H5Oopen(file->id, object.text, file->links)) >= 0;
}

uint64_t spd_hdf_identity(const spd_hdf *file, spd_hdf_path object)
{
    uint64_t identity = 0;
#if H5_VERSION_GE(1, 12, 0)
    H5O_info2_t info = {0};
    H5Oget_info_by_name3(file->id, object.text, &info, H5O_INFO_BASIC, file->links);
    memcpy(&identity, &info.token, sizeof identity);
#else
    H5O_info_t info = {0};
    H5Oget_info_by_name(file->id, object.text, &info, file->links);
    identity = info.addr;
#endif
    return identity;
}

typedef struct {
    spd_pool *pool;
    const char **names;
    size_t count, room;
} member_list;

static herr_t note_member(hid_t group, const char *name, const H5L_info_t *link, void *data)
{
    (void)group, (void)link;
    member_list *list = data;
    if (list->count == list->room) {
        return -1;
    }
    list->names[list->count] = spd_pool_format(list->pool, "%.*s", SPD_HDF_NAME_BYTES, name);
    return list->names[list->count++] ? 0 : -1;
}

spd_status spd_hdf_list(const spd_hdf *file, spd_hdf_path group, spd_pool *pool,
                        const char ***names, size_t *count, spd_error *error)
{
    H5G_info_t info;
    *count = H5Gget_info_by_name(file->id, group.text, &info, file->links) < 0 ? 0 : info.nlinks;
    SPD_REQUIRE(*count <= SPD_HDF_MEMBER_LIMIT, error,
                "the group '%s' has more than the limit of %d members", group.text,
                SPD_HDF_MEMBER_LIMIT);
    SPD_NEW(*names, pool, *count, error);
    member_list list = {pool, *names, .room = *count};
    SPD_REQUIRE(*count == 0 || (H5Literate_by_name(file->id, group.text, H5_INDEX_NAME, H5_ITER_INC,
                                                   NULL, note_member, &list, file->links) == 0 &&
                                list.count == *count),
                error, "the group '%s' is damaged", group.text);
    return SPD_OK;
}

static bool measure(hid_t set, spd_hdf_shape *shape)
{
    hsize_t sides[H5S_MAX_RANK];
    const hid_t space = H5Dget_space(set), type = H5Dget_type(set);
    const int rank = H5Sget_simple_extent_dims(space, sides, NULL);
    *shape = (spd_hdf_shape){rank, .rows = H5Sget_simple_extent_type(space) != H5S_NULL, .width = 1,
                             .item_bytes = H5Tget_size(type)};
    H5Tclose(type);
    H5Sclose(space);
    double count = 1;
    for (int i = 0; i < rank && i < SPD_HDF_RANK_LIMIT; i++) {
        shape->sides[i] = sides[i];
        shape->rows = sides[0];
        shape->width *= i > 0 ? sides[i] : 1;
        count *= spd_max((double)sides[i], 1);
    }
    return rank >= 0 && rank <= SPD_HDF_RANK_LIMIT && count < COUNT_LIMIT;
}

bool spd_hdf_shape_of(const spd_hdf *file, spd_hdf_path set, spd_hdf_shape *shape)
{
    const hid_t id = H5Dopen2(file->id, set.text, file->links);
    const bool is_sound = measure(id, shape);
    H5Dclose(id);
    return is_sound;
}

static spd_status allow(spd_hdf *file, hid_t set, size_t bytes, spd_error *error)
{
    const hid_t creation = H5Dget_create_plist(set);
    const bool is_elsewhere =
        H5Pget_external_count(creation) != 0 || H5Pget_layout(creation) == H5D_VIRTUAL;
    H5Pclose(creation);
    SPD_REQUIRE(!is_elsewhere, error, "its values lie in another file; copy them into this one");
    file->unpacked_bytes += bytes;
    SPD_REQUIRE(spd_unpacking_is_plausible(file->file_bytes, file->unpacked_bytes), error,
                "its %zu bytes are beyond the limit for a file of %zu bytes", bytes,
                file->file_bytes);
    return SPD_OK;
}

static spd_status read_open_rows(spd_hdf *file, hid_t set, spd_hdf_rows rows, hid_t type,
                                 spd_pool *pool, void **values, spd_error *error)
{
    spd_hdf_shape shape;
    SPD_REQUIRE(set >= 0, error, "it is missing, or lies in another file");
    SPD_REQUIRE(measure(set, &shape), error, "its shape is beyond the limits");
    SPD_REQUIRE(shape.width == rows.width && rows.first <= shape.rows &&
                    rows.count <= shape.rows - rows.first,
                error, "it has %zu rows of %zu, where %zu of %zu are needed; is it truncated?",
                shape.rows, shape.width, rows.first + rows.count, rows.width);
    SPD_TRY(allow(file, set, rows.count * rows.width * H5Tget_size(type), error));
    *values = spd_pool_alloc(pool, rows.count * rows.width, H5Tget_size(type));
    SPD_ALLOCATED(*values, error);
    if (rows.count * rows.width == 0) {
        return SPD_OK;
    }
    hsize_t start[SPD_HDF_RANK_LIMIT] = {rows.first}, sides[SPD_HDF_RANK_LIMIT] = {rows.count};
    for (int i = 1; i < shape.rank; i++) {
        sides[i] = shape.sides[i];
    }
    const hid_t space = H5Dget_space(set), memory = H5Screate_simple(shape.rank, sides, NULL);
    const bool is_read = (shape.rank == 0 || H5Sselect_hyperslab(space, H5S_SELECT_SET, start, NULL,
                                                                 sides, NULL) >= 0) &&
                         H5Dread(set, type, memory, space, H5P_DEFAULT, *values) >= 0;
    H5Sclose(memory);
    H5Sclose(space);
    SPD_REQUIRE(is_read, error, "it cannot be read as numbers");
    return SPD_OK;
}

static spd_status close_set(hid_t id, const spd_hdf_path *set, spd_status status, spd_error *error)
{
    H5Dclose(id);
    if (status != SPD_OK) {
        spd_error_prefix(error, "dataset '%s': ", set->text);
    }
    return status;
}

static spd_status read_rows(spd_hdf *file, const spd_hdf_path *set, spd_hdf_rows rows, hid_t type,
                            spd_pool *pool, void **values, spd_error *error)
{
    const hid_t id = H5Dopen2(file->id, set->text, file->links);
    return close_set(id, set, read_open_rows(file, id, rows, type, pool, values, error), error);
}

spd_status spd_hdf_numbers(spd_hdf *file, spd_hdf_path set, spd_hdf_rows rows, spd_pool *pool,
                           double **numbers, spd_error *error)
{
    void *values = NULL;
    const spd_status status = read_rows(file, &set, rows, H5T_NATIVE_DOUBLE, pool, &values, error);
    *numbers = values;
    return status;
}

spd_status spd_hdf_indices(spd_hdf *file, spd_hdf_path set, spd_hdf_rows rows, spd_pool *pool,
                           spd_index **indices, spd_error *error)
{
    void *values = NULL;
    const spd_status status = read_rows(file, &set, rows, H5T_NATIVE_INT32, pool, &values, error);
    *indices = values;
    return status;
}

static spd_status read_open_text(spd_hdf *file, hid_t set, hid_t type, spd_pool *pool, char **text,
                                 spd_error *error)
{
    spd_hdf_shape shape;
    SPD_REQUIRE(measure(set, &shape) && shape.rows * shape.width == 1 &&
                    H5Tget_class(type) == H5T_STRING,
                error, "it is not one string");
    SPD_TRY(allow(file, set, shape.item_bytes, error));
    char *loose = NULL;
    const bool is_loose = H5Tis_variable_str(type) > 0;
    SPD_NEW(*text, pool, shape.item_bytes + 1, error);
    SPD_REQUIRE(
        H5Dread(set, type, H5S_ALL, H5S_ALL, H5P_DEFAULT, is_loose ? (void *)&loose : *text) >= 0,
        error, "it cannot be read");
    if (loose) {
        *text = spd_pool_format(pool, "%s", loose);
        H5free_memory(loose);
    }
    SPD_ALLOCATED(*text, error);
    return SPD_OK;
}

spd_status spd_hdf_text(spd_hdf *file, spd_hdf_path set, spd_pool *pool, char **text,
                        spd_error *error)
{
    SPD_NEW(*text, pool, 1, error);
    const hid_t id = H5Dopen2(file->id, set.text, file->links), type = H5Dget_type(id);
    const spd_status status = id < 0 ? SPD_OK : read_open_text(file, id, type, pool, text, error);
    H5Tclose(type);
    return close_set(id, &set, status, error);
}

/** The attribute if it has `count` items, and else -1. */
static hid_t open_attribute(const spd_hdf *file, const char *object, const char *name, size_t count)
{
    const hid_t attribute = H5Aopen_by_name(file->id, object, name, H5P_DEFAULT, file->links);
    const hid_t space = H5Aget_space(attribute);
    const bool fits = H5Sget_simple_extent_npoints(space) == (hssize_t)count;
    H5Sclose(space);
    if (!fits) {
        H5Aclose(attribute);
    }
    return fits ? attribute : -1;
}

bool spd_hdf_attribute(const spd_hdf *file, spd_hdf_path object, const char *name, size_t count,
                       double *values)
{
    const hid_t attribute = open_attribute(file, object.text, name, count);
    const bool is_read = H5Aread(attribute, H5T_NATIVE_DOUBLE, values) >= 0;
    H5Aclose(attribute);
    return is_read;
}

void spd_hdf_label(const spd_hdf *file, spd_hdf_path object, const char *name,
                   char text[SPD_HDF_NAME_BYTES])
{
    memset(text, 0, SPD_HDF_NAME_BYTES);
    const hid_t attribute = open_attribute(file, object.text, name, 1);
    const hid_t type = H5Aget_type(attribute);
    const bool is_text = H5Tget_class(type) == H5T_STRING;
    char *loose = NULL;
    if (is_text && H5Tis_variable_str(type) > 0) {
        if (H5Aread(attribute, type, (void *)&loose) >= 0 && loose) {
            strncat(text, loose, SPD_HDF_NAME_BYTES - 1);
            H5free_memory(loose);
        }
    } else if (is_text && H5Tget_size(type) < SPD_HDF_NAME_BYTES) {
        H5Aread(attribute, type, text);
    }
    H5Tclose(type);
    H5Aclose(attribute);
}

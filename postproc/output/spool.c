#include "output/spool.h"

#include <string.h>

size_t spd_array_entry_bytes(spd_array array)
{
    static const size_t BYTES[] = {
        [SPD_FLOAT64] = 8, [SPD_INT64] = 8, [SPD_INT32] = 4, [SPD_UINT8] = 1};
    return BYTES[array.type] * (size_t)array.components;
}

void spd_spool_finish(spd_spool *spool)
{
    if (spool->held_bytes > 0) {
        spool->write(spool);
    }
    spool->written += spool->held_bytes;
    spool->held_bytes = 0;
}

void spd_spool_put(spd_spool *spool, const void *values, size_t bytes)
{
    const unsigned char *next = values;
    while (bytes > 0) {
        const size_t room = SPD_SPOOL_BYTES - spool->held_bytes;
        const size_t taken = bytes < room ? bytes : room;
        memcpy(spool->held + spool->held_bytes, next, taken);
        spool->held_bytes += taken;
        next += taken;
        bytes -= taken;
        if (taken == room) {
            spd_spool_finish(spool);
        }
    }
}

void spd_spool_put_index(spd_spool *spool, int64_t index)
{
    spd_spool_put(spool, &index, sizeof index);
}

static hid_t h5_type(spd_value_type type)
{
    const hid_t types[] = {[SPD_FLOAT64] = H5T_NATIVE_DOUBLE,
                           [SPD_INT64] = H5T_NATIVE_INT64,
                           [SPD_INT32] = H5T_NATIVE_INT32,
                           [SPD_UINT8] = H5T_NATIVE_UINT8};
    return types[type];
}

static spd_h5_shape h5_shape(spd_array array, uint64_t entries, int components)
{
    return array.components > 1 ? SPD_H5_2D(entries, components) : SPD_H5_1D(entries);
}

static void write_h5(const spd_spool *spool)
{
    const spd_array array = spool->array;
    const size_t entry = spd_array_entry_bytes(array);
    spd_h5_write(spool->file, spool->place, h5_type(array.type),
                 h5_shape(array, spool->written / entry, 0),
                 h5_shape(array, spool->held_bytes / entry, array.components), spool->held);
}

void spd_spool_in_h5(spd_spool *spool, spd_h5 *file, hid_t group, spd_array array, uint64_t count)
{
    spool->array = array;
    spool->write = write_h5;
    spool->file = file;
    spool->written = spool->held_bytes = 0;
    spool->place =
        spd_h5_add_dataset(file, group, (spd_h5_label){.name = array.name}, h5_type(array.type),
                           h5_shape(array, count, array.components), (spd_h5_shape){0});
}

void spd_spool_close_h5(spd_spool *spool)
{
    spd_spool_finish(spool);
    if (spool->place > 0) {
        spd_h5_check(spool->file, H5Dclose(spool->place), spool->array.name);
    }
}

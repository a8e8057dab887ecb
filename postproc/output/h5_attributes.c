#include "output/h5.h"

hid_t spd_h5_text_type(void)
{
    static hid_t type;
    if (type <= 0) {
        type = H5Tcopy(H5T_C_S1);
        H5Tset_size(type, H5T_VARIABLE);
        H5Tset_cset(type, H5T_CSET_UTF8);
    }
    return type;
}

void spd_h5_set(spd_h5 *file, hid_t object, const char *name, hid_t type, size_t count,
                const void *values)
{
    if (file->status != SPD_OK) {
        return;
    }
    if (H5Aexists(object, name) > 0) {
        H5Adelete(object, name);
    }
    const hsize_t size = count;
    const hid_t space = count ? H5Screate_simple(1, &size, NULL) : H5Screate(H5S_SCALAR);
    const hid_t attribute = H5Acreate2(object, name, type, space, H5P_DEFAULT, H5P_DEFAULT);
    if (spd_h5_check(file, attribute, name) >= 0) {
        spd_h5_check(file, H5Awrite(attribute, type, values), name);
        H5Aclose(attribute);
    }
    H5Sclose(space);
}

void spd_h5_set_text(spd_h5 *file, hid_t object, const char *name, const char *text)
{
    spd_h5_set(file, object, name, spd_h5_text_type(), 0, &text);
}

void spd_h5_set_integer(spd_h5 *file, hid_t object, const char *name, int64_t value)
{
    spd_h5_set(file, object, name, H5T_NATIVE_INT64, 0, &value);
}

void spd_h5_set_number(spd_h5 *file, hid_t object, const char *name, double value)
{
    spd_h5_set(file, object, name, H5T_NATIVE_DOUBLE, 0, &value);
}

/* Leaves `value` alone unless the attribute is there and holds one item. */
static void get(spd_h5 *file, hid_t object, const char *name, hid_t type, void *value)
{
    if (file->status != SPD_OK || H5Aexists(object, name) <= 0) {
        return;
    }
    const hid_t attribute = H5Aopen(object, name, H5P_DEFAULT), space = H5Aget_space(attribute);
    const bool single = H5Sget_simple_extent_npoints(space) == 1;
    spd_h5_check(file, single ? H5Aread(attribute, type, value) : -1, name);
    H5Sclose(space);
    H5Aclose(attribute);
}

const char *spd_h5_get_text(spd_h5 *file, hid_t object, const char *name, const char *fallback)
{
    char *text = NULL;
    get(file, object, name, spd_h5_text_type(), &text);
    const char *copy = text ? spd_pool_format(&file->pool, "%s", text) : NULL;
    H5free_memory(text);
    return copy ? copy : fallback;
}

int64_t spd_h5_get_integer(spd_h5 *file, hid_t object, const char *name, int64_t fallback)
{
    get(file, object, name, H5T_NATIVE_INT64, &fallback);
    return fallback;
}

double spd_h5_get_number(spd_h5 *file, hid_t object, const char *name, double fallback)
{
    get(file, object, name, H5T_NATIVE_DOUBLE, &fallback);
    return fallback;
}

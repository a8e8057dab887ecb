#include "flow/read/read.h"

#include <errno.h>
#include <string.h>
#include <strings.h>
#include <sys/stat.h>

#include "fail.h"
#include "flow/read/names.h"
#include "suggest.h"
#include "text.h"
#include "units.h"

static const struct {
    const char *ending;
    spd_reader *read;
} formats[] = {
    {".vtu", spd_read_vtk},   {".vtk", spd_read_vtk},   {".vtm", spd_read_vtk},
    {".pvtu", spd_read_vtk},  {".vtp", spd_read_vtk},   {".vts", spd_read_vtk},
    {".vtr", spd_read_vtk},   {".vti", spd_read_vtk},   {".csv", spd_read_table},
    {".tsv", spd_read_table}, {".txt", spd_read_table}, {".dat", spd_read_table},
    {".h5", spd_read_hdf5},   {".hdf5", spd_read_hdf5}, {".foam", spd_read_foam},
};

bool spd_grid_is_plausible(size_t file_bytes, size_t point_count)
{
    enum { BYTES_OF_POINT = 100 };
    return spd_unpacking_is_plausible(file_bytes, BYTES_OF_POINT * point_count);
}

bool spd_path_ends_in(const char *path, const char *ending)
{
    size_t length = strlen(path);
    length -= length > 3 && strcasecmp(path + length - 3, ".gz") == 0 ? 3 : 0;
    return length >= strlen(ending) &&
           strncasecmp(path + length - strlen(ending), ending, strlen(ending)) == 0;
}

bool spd_path_is_file(const char *path)
{
    struct stat info;
    return path && stat(path, &info) == 0 && S_ISREG(info.st_mode);
}

const char *spd_path_beside(spd_pool *pool, const char *path, const char *name)
{
    const char *slash = strrchr(path, '/');
    return spd_pool_format(pool, "%.*s%s", slash && *name != '/' ? (int)(slash + 1 - path) : 0,
                           path, name);
}

spd_status spd_length_factor(const spd_flow_options *options, const char *unit, double *factor,
                             spd_error *error)
{
    spd_conversion to_si;
    SPD_REQUIRE(spd_unit_convert(unit, "m", &to_si), error,
                "the coordinates' unit '%s' is no known length", unit);
    SPD_REQUIRE(
        !*unit || options->length_unit == 1 || fabs(to_si.factor / options->length_unit - 1) < 1e-9,
        error,
        "the file gives its coordinates in %s, but flow.length_unit is %g m; remove one of the two",
        unit, options->length_unit);
    *factor = *unit ? to_si.factor : options->length_unit;
    return SPD_OK;
}

static spd_status choose_reader(const char *path, spd_reader **reader, spd_error *error)
{
    struct stat info;
    SPD_REQUIRE(stat(path, &info) == 0, error, "%s: cannot open the flow: %s", path,
                strerror(errno));
    *reader = spd_read_foam;
    if (S_ISDIR(info.st_mode)) {
        return SPD_OK;
    }
    SPD_REQUIRE(S_ISREG(info.st_mode), error, "%s: the flow must be a file or a folder", path);
    const char *endings[SPD_COUNT(formats)];
    for (size_t i = 0; i < SPD_COUNT(formats); i++) {
        endings[i] = formats[i].ending;
        *reader = formats[i].read;
        if (spd_path_ends_in(path, endings[i])) {
            return SPD_OK;
        }
    }
    *reader = spd_read_table; // Fluent's exports have no ending
    if (!strchr(strrchr(path, '/') ? strrchr(path, '/') : path, '.')) {
        return SPD_OK;
    }
    spd_error_set(
        error,
        "%s: the format is unknown; a flow is an OpenFOAM case folder or a file that ends in ",
        path);
    spd_error_list(error, endings, SPD_COUNT(endings));
    return SPD_BAD_INPUT;
}

/** A field named T may be a tracer, or in Celsius; few cases need the temperature at all. */
static void drop_odd_temperature(spd_dataset *dataset)
{
    spd_fields *fields = &dataset->fields;
    const bool is_in_cells = fields->cell[SPD_TEMPERATURE];
    const double *values = (is_in_cells ? fields->cell : fields->point)[SPD_TEMPERATURE];
    const spd_index count = is_in_cells ? dataset->mesh.cell_count : dataset->mesh.point_count;
    for (spd_index i = 0; values && i < count; i++) {
        if (values[i] <= 0 && !fields->cell[SPD_MU] && !fields->point[SPD_MU]) {
            spd_dataset_warn(dataset,
                             "%s holds %g, so it is no temperature in kelvin, and is ignored",
                             fields->origin[SPD_TEMPERATURE], values[i]);
            fields->cell[SPD_TEMPERATURE] = fields->point[SPD_TEMPERATURE] = NULL;
            return;
        }
    }
}

spd_status spd_dataset_read(const spd_flow_options *options, spd_dataset *dataset, spd_error *error)
{
    SPD_REQUIRE(options->length_unit > 0 && isfinite(options->length_unit), error,
                "flow.length_unit is %g; it must be positive", options->length_unit);
    SPD_REQUIRE(options->axis >= 0 && options->axis < 3, error, "flow.axis must be x, y or z");
    SPD_TRY(spd_names_check(options, error));
    spd_reader *reader;
    SPD_TRY(choose_reader(options->file, &reader, error));
    dataset->axis = options->axis;
    if (reader != spd_read_foam) {
        SPD_TRY(spd_dataset_note_file(dataset, options->file, error));
    }
    SPD_REQUIRE(
        reader == spd_read_foam || !options->time || strcasecmp(options->time, "latest") == 0,
        error, "flow.time is %s, but %s holds a single time; only an OpenFOAM case has several",
        options->time, options->file);
    SPD_TRY(reader(options, dataset, error));
    drop_odd_temperature(dataset);
    return SPD_OK;
}

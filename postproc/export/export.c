#include "export/export.h"

#include <string.h>

#include "fail.h"
#include "vec3.h"

static const struct {
    const char *ending;
    spd_export_format *write;
} FORMATS[] = {
    {".csv", spd_export_csv},
};

static spd_status choose_format(const char *path, spd_export_format **write, spd_error *error)
{
    char endings[256] = "";
    for (size_t i = 0; i < SPD_COUNT(FORMATS); i++) {
        if (spd_path_ends_with(strcmp(path, "-") == 0 ? ".csv" : path, FORMATS[i].ending)) {
            *write = FORMATS[i].write;
            return SPD_OK;
        }
        const size_t used = strlen(endings);
        snprintf(endings + used, sizeof endings - used, "%s%s", i ? ", " : "", FORMATS[i].ending);
    }
    return SPD_FAIL(SPD_BAD_INPUT, error, "cannot tell a format from the name %s; end it in %s",
                    path, endings);
}

static spd_status choose_span(const spd_export_options *options, size_t count, const double *times,
                              spd_time_span *span, spd_error *error)
{
    if (options->times != SPD_EXPORT_ONE_TIME) {
        *span = options->times == SPD_EXPORT_ALL_TIMES ? (spd_time_span){0, count}
                                                       : (spd_time_span){count - 1, 1};
        return SPD_OK;
    }
    size_t nearest = 0;
    for (size_t i = 1; i < count; i++) {
        if (fabs(times[i] - options->time) < fabs(times[nearest] - options->time)) {
            nearest = i;
        }
    }
    const double interval = count > 1 ? times[1] - times[0] : 0;
    SPD_REQUIRE(fabs(times[nearest] - options->time) <= 1e-3 * interval, error,
                "there is no output at time %.10g; the nearest is %.10g, and they run from %g to "
                "%.10g s",
                options->time, times[nearest], times[0], times[count - 1]);
    *span = (spd_time_span){nearest, 1};
    return SPD_OK;
}

spd_status spd_export(spd_result *result, const spd_export_options *options, const char *path,
                      spd_error *error)
{
    spd_export_format *write = NULL;
    SPD_TRY(choose_format(path, &write, error));
    SPD_REQUIRE(!spd_same_file(path, result->file.name), error,
                "%s is the result itself; choose another name", path);
    SPD_REQUIRE(result->group_count > 0, error, "%s has no groups", result->file.name);
    spd_export_selection selection = {result, result->group_count, result->groups, {0}};
    if (options->group) {
        SPD_TRY(spd_result_find(result, options->group, &selection.groups, error));
        selection.group_count = 1;
    }
    size_t time_count;
    const double *times;
    SPD_TRY(spd_result_times(result, selection.groups, &time_count, &times));
    SPD_TRY(choose_span(options, time_count, times, &selection.span, error));
    spd_side_file output;
    SPD_TRY(spd_side_file_open(&output, path, error));
    return spd_side_file_close(&output, write(&selection, &output, error), error);
}

#include "result/result.h"

#include <limits.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "fail.h"
#include "vec3.h"

enum { MOST_GROUPS = 4096, MOST_TIMES = 10000000 };

static const char *const SECTIONS[] = {"particles", "fibers"};

spd_status spd_result_begin(spd_h5 *file, const spd_result_header *header)
{
    spd_h5_set_integer(file, file->id, "format_version", SPD_RESULT_FORMAT_VERSION);
    spd_h5_set_text(file, file->id, "program", "spindrift");
    spd_h5_set_text(file, file->id, "program_version", header->program_version);
    spd_h5_set_text(file, file->id, "case", header->case_text);
    spd_h5_set_text(file, file->id, "inputs", header->inputs);
    spd_h5_set_text(file, file->id, "warnings", header->warnings);
    spd_h5_set_integer(file, file->id, "complete", 0);
    return file->status;
}

spd_status spd_result_finish(spd_h5 *file)
{
    spd_h5_set_integer(file, file->id, "complete", 1);
    return spd_h5_close(file);
}

static spd_status read_header(spd_result *result, spd_error *error)
{
    spd_h5 *file = &result->file;
    const int64_t version = spd_h5_get_integer(file, file->id, "format_version", 0);
    const bool complete = spd_h5_get_integer(file, file->id, "complete", 0) != 0;
    SPD_TRY(file->status);
    SPD_REQUIRE(version > 0, error, "%s is not a result of 'spindrift run'", file->name);
    SPD_REQUIRE(version <= SPD_RESULT_FORMAT_VERSION, error,
                "%s has format version %lld, and spindrift %s reads up to version %d; use a "
                "newer spindrift",
                file->name, (long long)version, spd_version(), SPD_RESULT_FORMAT_VERSION);
    SPD_REQUIRE(complete, error,
                "%s is incomplete: its run is unfinished; finish it with 'spindrift run --resume'",
                file->name);
    result->format_version = (int)version;
    result->header = (spd_result_header){
        .program_version = spd_h5_get_text(file, file->id, "program_version", ""),
        .case_text = spd_h5_get_text(file, file->id, "case", ""),
        .inputs = spd_h5_get_text(file, file->id, "inputs", ""),
        .warnings = spd_h5_get_text(file, file->id, "warnings", "")};
    return file->status;
}

static spd_status list_groups(spd_result *result, spd_error *error)
{
    spd_h5 *file = &result->file;
    result->groups = spd_pool_alloc(&file->pool, MOST_GROUPS, sizeof *result->groups);
    SPD_ALLOCATED(result->groups, error);
    for (size_t s = 0; s < SPD_COUNT(SECTIONS); s++) {
        if (!spd_h5_has(file, file->id, SECTIONS[s])) {
            continue;
        }
        const hid_t section = spd_h5_open_object(file, file->id, SECTIONS[s]);
        const char *name;
        for (size_t i = 0; (name = spd_h5_member(file, section, i)); i++) {
            SPD_REQUIRE(result->group_count < MOST_GROUPS, error, "%s has more than %d groups",
                        file->name, MOST_GROUPS);
            result->groups[result->group_count++] =
                (spd_result_group){SECTIONS[s], name, spd_h5_open_object(file, section, name)};
        }
    }
    return file->status;
}

spd_status spd_result_open(spd_result *result, const char *path, spd_error *error)
{
    *result = (spd_result){0};
    char folder[PATH_MAX];
    snprintf(folder, sizeof folder, "%s" SPD_RESULT_UNFINISHED, path);
    const bool unfinished = access(folder, F_OK) == 0;
    SPD_REQUIRE(!unfinished || access(path, F_OK) == 0, error,
                "%s is incomplete: its run is unfinished; wait for it, or if it was stopped, "
                "finish it with 'spindrift run --resume'",
                path);
    SPD_TRY(spd_h5_open(&result->file, path, error));
    SPD_TRY(read_header(result, error));
    if (unfinished) {
        result->header.warnings = spd_pool_format(
            &result->file.pool, "this is the earlier result: a later run into it is unfinished\n%s",
            result->header.warnings);
        SPD_ALLOCATED(result->header.warnings, error);
    }
    return list_groups(result, error);
}

spd_status spd_result_close(spd_result *result, spd_status status)
{
    const spd_status closed = spd_h5_close(&result->file);
    return status != SPD_OK ? status : closed;
}

spd_status spd_result_find(const spd_result *result, const char *name,
                           const spd_result_group **group, spd_error *error)
{
    char names[1024] = "";
    for (size_t i = 0; i < result->group_count; i++) {
        if (strcmp(result->groups[i].name, name) == 0) {
            *group = &result->groups[i];
            return SPD_OK;
        }
        const size_t used = strlen(names);
        snprintf(names + used, sizeof names - used, "%s%s", i ? ", " : "", result->groups[i].name);
    }
    return SPD_FAIL(SPD_BAD_INPUT, error, "%s has no group '%s'; it has %s", result->file.name,
                    name, names);
}

spd_status spd_result_times(spd_result *result, const spd_result_group *group, size_t *count,
                            const double **times)
{
    spd_h5 *file = &result->file;
    const hid_t dataset = spd_h5_open_object(file, group->id, "time");
    *count = spd_h5_shape_of(file, dataset).size[0];
    SPD_TRY(file->status);
    SPD_REQUIRE(*count >= 1 && *count <= MOST_TIMES, file->error,
                "%s: group '%s' has %zu output times; the file is damaged", file->name, group->name,
                *count);
    double *values = spd_pool_alloc(&file->pool, *count, sizeof *values);
    SPD_ALLOCATED(values, file->error);
    spd_h5_read(file, dataset, H5T_NATIVE_DOUBLE, SPD_H5_1D(0), SPD_H5_1D(*count), values);
    *times = values;
    return file->status;
}

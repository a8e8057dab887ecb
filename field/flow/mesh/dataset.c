#include "flow/mesh/dataset.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "fail.h"

void spd_dataset_warn(spd_dataset *dataset, const char *format, ...)
{
    char words[1024];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(words, sizeof words, format, arguments);
    va_end(arguments);
    const char *kept = dataset->warning_count < SPD_WARNING_LIMIT
                           ? spd_pool_format(&dataset->pool, "%s", words)
                           : NULL;
    if (kept) {
        dataset->warnings[dataset->warning_count++] = kept;
    }
}

spd_status spd_dataset_note_file(spd_dataset *dataset, const char *path, spd_error *error)
{
    const size_t count = dataset->file_count;
    if ((count & (count - 1)) == 0) {
        const char **files;
        SPD_NEW(files, &dataset->pool, 2 * count + 1, error);
        for (size_t i = 0; i < count; i++) {
            files[i] = dataset->files[i];
        }
        dataset->files = files;
    }
    dataset->files[count] = spd_pool_format(&dataset->pool, "%s", path);
    SPD_ALLOCATED(dataset->files[count], error);
    dataset->file_count++;
    return SPD_OK;
}

spd_status spd_dataset_patch_named(spd_dataset *dataset, const char *name, int *index,
                                   spd_error *error)
{
    if (!dataset->patches) {
        SPD_NEW(dataset->patches, &dataset->pool, SPD_PATCH_LIMIT, error);
    }
    for (*index = 0; *index < dataset->patch_count; ++*index) {
        if (strcmp(dataset->patches[*index].name, name) == 0) {
            return SPD_OK;
        }
    }
    SPD_REQUIRE(*index < SPD_PATCH_LIMIT, error, "there are more than the limit of %d patches",
                SPD_PATCH_LIMIT);
    const char *kept = spd_pool_format(&dataset->pool, "%s", name);
    SPD_ALLOCATED(kept, error);
    dataset->patches[dataset->patch_count++] =
        (spd_dataset_patch){.name = kept, .kind = SPD_PATCH_OPEN, .is_kind_unknown = true};
    return SPD_OK;
}

void spd_dataset_free(spd_dataset *dataset)
{
    spd_pool_free(&dataset->mesh.pool);
    spd_pool_free(&dataset->fields.pool);
    spd_pool_free(&dataset->pool);
}

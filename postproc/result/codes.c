#include "result/codes.h"

#include <ctype.h>
#include <string.h>

#include "fail.h"

spd_status spd_h5_name_codes(spd_h5 *file, hid_t dataset, const char *none, size_t count,
                             const char *const *names)
{
    const size_t extra = none ? 1 : 0;
    size_t length = none ? strlen(none) + 1 : 0;
    for (size_t i = 0; i < count; i++) {
        length += strlen(names[i]) + 1;
    }
    char *meanings = spd_pool_alloc(&file->pool, length + 1, 1), *end = meanings;
    int32_t *codes = spd_pool_alloc(&file->pool, count + extra, sizeof *codes);
    SPD_ALLOCATED(meanings && codes, file->error);
    for (size_t i = 0; i < count + extra; i++) {
        codes[i] = (int32_t)i - (int32_t)extra;
        if (i > 0) {
            *end++ = ' ';
        }
        for (const char *letter = i < extra ? none : names[i - extra]; *letter; letter++) {
            *end++ = isspace((unsigned char)*letter) ? '_' : *letter;
        }
    }
    spd_h5_set(file, dataset, "flag_values", H5T_NATIVE_INT32, count + extra, codes);
    spd_h5_set_text(file, dataset, "flag_meanings", meanings);
    return file->status;
}

spd_status spd_h5_code_names(spd_h5 *file, hid_t dataset, size_t *count, const char *const **names)
{
    const char *meanings = spd_h5_get_text(file, dataset, "flag_meanings", "none");
    char *words = spd_pool_format(&file->pool, "%s", meanings);
    const char **found = spd_pool_alloc(&file->pool, strlen(meanings) + 1, sizeof *found);
    SPD_ALLOCATED(words && found, file->error);
    *count = 0;
    for (char *blank = strchr(words, ' '); blank; blank = strchr(blank + 1, ' ')) {
        *blank = '\0';
        found[(*count)++] = blank + 1;
    }
    *names = found;
    return file->status;
}

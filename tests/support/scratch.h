/* A folder for the files that one test writes, removed when the test ends. */
#ifndef SPD_TESTS_SCRATCH_H
#define SPD_TESTS_SCRATCH_H

#include <ftw.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>

#include "pool.h"
#include "support/expect.h"

static char scratch_folder[64];
static spd_pool scratch_pool;

static int scratch_remove_entry(const char *path, const struct stat *info, int type, struct FTW *at)
{
    (void)info, (void)type, (void)at;
    return remove(path);
}

/** A suite's `.fini`. */
static inline void scratch_remove(void)
{
    if (*scratch_folder) {
        nftw(scratch_folder, scratch_remove_entry, 8, FTW_DEPTH | FTW_PHYS);
    }
    spd_pool_free(&scratch_pool);
}

/** The path of `name` in the folder; the folders on the way are made. */
static inline const char *scratch_path(const char *name)
{
    if (!*scratch_folder) {
        strcpy(scratch_folder, "/tmp/spindrift test é XXXXXX"); // NOLINT: it fits
        cr_assert(mkdtemp(scratch_folder));
    }
    char *path = spd_pool_format(&scratch_pool, "%s/%s", scratch_folder, name);
    for (char *slash = path + strlen(scratch_folder); (slash = strchr(slash + 1, '/'));) {
        *slash = '\0';
        mkdir(path, 0700);
        *slash = '/';
    }
    return path;
}

static inline FILE *scratch_open(const char *name)
{
    FILE *file = fopen(scratch_path(name), "wb");
    cr_assert(file);
    return file;
}

static inline const char *scratch_bytes(const char *name, const void *bytes, size_t size)
{
    FILE *file = scratch_open(name);
    cr_assert(fwrite(bytes, 1, size, file) == size && fclose(file) == 0);
    return scratch_path(name);
}

static inline const char *scratch_text(const char *name, const char *text)
{
    return scratch_bytes(name, text, strlen(text));
}

#endif

#include "output/side_file.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <sys/stat.h>
#include <unistd.h>

#include "fail.h"

static spd_side_file *volatile newest_open;

void spd_side_files_abandon(void)
{
    for (const spd_side_file *file = newest_open; file; file = file->older) {
        if (!file->direct) {
            unlink(file->path);
        }
    }
}

static void forget(const spd_side_file *file)
{
    spd_side_file *volatile *link = &newest_open;
    while (*link && *link != file) {
        link = &(*link)->older;
    }
    if (*link) {
        *link = file->older;
    }
}

spd_status spd_cannot_write(const char *name, spd_error *error)
{
    const int cause = errno;
    const bool full = cause == ENOSPC || cause == EDQUOT || cause == EFBIG;
    const bool forbidden = cause == EACCES || cause == EPERM || cause == EROFS;
    const bool misplaced = cause == ENOENT || cause == ENOTDIR;
    const bool misnamed = cause == EISDIR || cause == ENAMETOOLONG;
    const char *advice = full        ? "; make room, or write to another disk"
                         : forbidden ? "; choose a place that you may write to"
                         : misplaced ? "; the folder must exist"
                                     : "";
    return SPD_FAIL(forbidden || misplaced || misnamed ? SPD_BAD_INPUT : SPD_FAILED, error,
                    "cannot write %s: %s%s", name, strerror(cause), advice);
}

bool spd_path_ends_with(const char *path, const char *ending)
{
    const size_t length = strlen(path), wanted = strlen(ending);
    return length >= wanted && strcasecmp(path + length - wanted, ending) == 0;
}

bool spd_same_file(const char *a, const char *b)
{
    struct stat first, second;
    return stat(a, &first) == 0 && stat(b, &second) == 0 && first.st_dev == second.st_dev &&
           first.st_ino == second.st_ino;
}

spd_status spd_side_file_open(spd_side_file *file, const char *name, spd_error *error)
{
    if (strcmp(name, "-") == 0) {
        *file = (spd_side_file){.name = "standard output", .stream = stdout, .direct = true};
        return SPD_OK;
    }
    struct stat existing;
    *file = (spd_side_file){.name = name};
    file->direct = stat(name, &existing) == 0 && !S_ISREG(existing.st_mode);
    if (file->direct || !realpath(name, file->target)) {
        snprintf(file->target, sizeof file->target, "%s", name);
    }
    const int length = file->direct ? snprintf(file->path, sizeof file->path, "%s", name)
                                    : snprintf(file->path, sizeof file->path, "%s.%ld.partial",
                                               file->target, (long)getpid());
    errno = ENAMETOOLONG;
    file->stream = length < PATH_MAX ? fopen(file->path, "w") : NULL;
    if (!file->stream) {
        return spd_cannot_write(name, error);
    }
    file->older = newest_open;
    newest_open = file;
    return SPD_OK;
}

spd_status spd_side_file_close(spd_side_file *file, spd_status status, spd_error *error)
{
    bool whole = !ferror(file->stream);
    whole = (file->stream == stdout ? fflush(stdout) : fclose(file->stream)) == 0 && whole;
    file->stream = NULL;
    if (status == SPD_OK && (!whole || (!file->direct && rename(file->path, file->target) != 0))) {
        status = spd_cannot_write(file->name, error);
    }
    if (status != SPD_OK && !file->direct) {
        unlink(file->path);
    }
    forget(file);
    return status;
}

/* Saving and restoring by one description of the state, so that the two cannot drift apart. */
#ifndef SPD_FIBERS_ARCHIVE_H
#define SPD_FIBERS_ARCHIVE_H

#include <stdbool.h>
#include <string.h>

/** With neither pointer it only measures. */
typedef struct {
    char *target;
    const char *source;
    size_t size, used;
    bool is_short; /**< the source ended early */
} spd_archive;

static inline void spd_archive_pass(spd_archive *archive, void *data, size_t size)
{
    if (archive->target) {
        memcpy(archive->target + archive->used, data, size);
    } else if (archive->source) {
        if (size > archive->size - archive->used) {
            archive->is_short = true;
            return;
        }
        memcpy(data, archive->source + archive->used, size);
    }
    archive->used += size;
}

#define SPD_ARCHIVE(archive, variable) spd_archive_pass(archive, &(variable), sizeof(variable))

#endif

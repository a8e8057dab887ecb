#include "flow/mesh/interpolation/store.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#include "fail.h"
#include "pool.h"

enum { KEPT_BYTES = 8 << 20 };

static const char *scratch_folder(void)
{
    const char *chosen = getenv("TMPDIR");
    // /tmp is often held in memory, which would defeat the purpose.
    return chosen && *chosen ? chosen : access("/var/tmp", W_OK) == 0 ? "/var/tmp" : "/tmp";
}

static spd_status refuse_scratch(const spd_store *store, spd_error *error)
{
    return SPD_FAIL(SPD_FAILED, error,
                    "the transient flow needs %.0f MB of scratch space in %s: %s; set TMPDIR to "
                    "another folder",
                    (double)(store->count * store->block_bytes) / (1 << 20), scratch_folder(),
                    strerror(errno));
}

static spd_status open_scratch(spd_store *store, spd_error *error)
{
    char path[4096];
    snprintf(path, sizeof path, "%s/spindrift-XXXXXX", scratch_folder());
    store->file = mkstemp(path);
    store->has_file = store->file >= 0;
    // Without a name the file goes when the process does, however that ends.
    return store->has_file && unlink(path) == 0 ? SPD_OK : refuse_scratch(store, error);
}

spd_status spd_store_create(spd_store *store, size_t count, size_t bytes, spd_error *error)
{
    const size_t page = (size_t)sysconf(_SC_PAGESIZE);
    *store = (spd_store){count, .block_bytes = (bytes / page + 1) * page};
    const bool keeps_all = count <= 2 || count * store->block_bytes <= KEPT_BYTES;
    store->memory = calloc(keeps_all ? count : 1, store->block_bytes);
    SPD_ALLOCATED(store->memory, error);
    spd_prefer_huge_pages(store->memory, (keeps_all ? count : 1) * store->block_bytes);
    return keeps_all ? SPD_OK : open_scratch(store, error);
}

void spd_store_free(spd_store *store)
{
    free(store->memory);
    if (store->has_file) {
        close(store->file);
    }
}

void *spd_store_blank(const spd_store *store, size_t time)
{
    return store->memory + (store->has_file ? 0 : time * store->block_bytes);
}

spd_status spd_store_keep(spd_store *store, size_t time, spd_error *error)
{
    for (size_t done = 0; store->has_file && done < store->block_bytes;) {
        const ssize_t written = write(store->file, store->memory + done, store->block_bytes - done);
        if (written < 0 && errno != EINTR) {
            return refuse_scratch(store, error);
        }
        done += written > 0 ? (size_t)written : 0;
    }
    if (store->has_file && time + 1 == store->count) {
        free(store->memory);
        store->memory = NULL;
    }
    return SPD_OK;
}

void spd_store_view_close(const spd_store *store, spd_store_view *view)
{
    if (view->blocks[0] && store->has_file) {
        munmap(view->blocks[0], 2 * store->block_bytes);
    }
    *view = (spd_store_view){0};
}

void spd_store_view_move(const spd_store *store, spd_store_view *view, size_t first)
{
    if (view->blocks[0] && view->first == first) {
        return;
    }
    spd_store_view_close(store, view);
    char *bytes = store->has_file ? mmap(NULL, 2 * store->block_bytes, PROT_READ, MAP_SHARED,
                                         store->file, (off_t)(first * store->block_bytes))
                                  : store->memory + first * store->block_bytes;
    if (bytes != MAP_FAILED) { // NOLINT(performance-no-int-to-ptr)
        *view =
            (spd_store_view){{bytes, bytes + (store->count > 1 ? store->block_bytes : 0)}, first};
    }
}

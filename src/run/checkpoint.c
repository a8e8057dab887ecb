#include "run/checkpoint.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>

#include "fail.h"
#include "output/side_file.h"
#include "result/result.h"

/* The tag of the journal's first entry; its last bit says whether --force was given. */
static const uint64_t JOURNAL_TAG = 0x7370646a726e6c00;

static const char STATE_PREFIX[] = "state-";

static run_path inside(const char *result, const char *name)
{
    run_path path;
    snprintf(path.text, sizeof path.text, "%s" SPD_RESULT_UNFINISHED "%s%s", result,
             *name ? "/" : "", name);
    return path;
}

run_path checkpoint_folder(const char *result)
{
    return inside(result, "");
}

run_path checkpoint_side_result(const char *result)
{
    return inside(result, "result.h5");
}

static run_path state_path(const char *result, uint64_t task, const char *ending)
{
    char name[48];
    snprintf(name, sizeof name, "%s%" PRIu64 "%s", STATE_PREFIX, task, ending);
    return inside(result, name);
}

static size_t visit_states(const char *result, bool remove)
{
    size_t count = 0;
    DIR *folder = opendir(checkpoint_folder(result).text);
    for (const struct dirent *entry; folder && (entry = readdir(folder));) {
        if (strncmp(entry->d_name, STATE_PREFIX, strlen(STATE_PREFIX)) == 0) {
            count++;
            if (remove) {
                unlinkat(dirfd(folder), entry->d_name, 0);
            }
        }
    }
    if (folder) {
        closedir(folder);
    }
    return count;
}

/* A run that was just killed may hold the lock a moment longer. A file system without locks is no
 * reason to stop. */
static bool claim(int file)
{
    struct flock whole = {.l_type = F_WRLCK, .l_whence = SEEK_SET};
    for (int attempt = 0; attempt < 20; attempt++) {
        if (fcntl(file, F_SETLK, &whole) == 0 || (errno != EACCES && errno != EAGAIN)) {
            return true;
        }
        nanosleep(&(struct timespec){.tv_nsec = 10000000}, NULL);
    }
    return false;
}

spd_status journal_open(run_journal *journal, const char *result, spd_error *error)
{
    *journal = (run_journal){.result = result, .file = -1, .lock = PTHREAD_MUTEX_INITIALIZER};
    const run_path folder = checkpoint_folder(result);
    if (mkdir(folder.text, 0777) != 0 && errno != EEXIST) {
        return spd_cannot_write(result, error);
    }
    const int file = open(inside(result, "journal").text, O_RDWR | O_CREAT | O_CLOEXEC, 0666);
    if (file < 0) {
        return spd_cannot_write(folder.text, error);
    }
    if (!claim(file)) {
        close(file);
        return SPD_FAIL(SPD_BAD_INPUT, error,
                        "another run is writing %s; wait for it, or choose another name with -o",
                        result);
    }
    journal->file = file;
    entry_head head;
    if (entry_read(file, 0, true, &head, &journal->inputs) && head.tag / 2 == JOURNAL_TAG / 2 &&
        head.size > 0 && journal->inputs.data[head.size - 1] == '\0') {
        journal->may_replace = head.tag % 2 == 1;
        journal->end = entry_length(&head);
        journal->has_work = lseek(file, 0, SEEK_END) > journal->end || visit_states(result, false);
    } else {
        journal->inputs.size = 0;
    }
    return SPD_OK;
}

static void find_tasks(run_journal *journal, uint64_t task_count)
{
    byte_buffer bytes = {0};
    entry_head head;
    journal->has_work = false;
    while (entry_read(journal->file, journal->end, true, &head, &bytes) && head.tag < task_count) {
        journal->places[head.tag] = journal->end;
        journal->end += entry_length(&head);
        journal->has_work = true;
    }
    bytes_free(&bytes);
}

spd_status journal_begin(run_journal *journal, bool afresh, const char *inputs, bool may_replace,
                         uint64_t task_count, spd_error *error)
{
    journal->places = calloc(task_count, sizeof *journal->places);
    SPD_ALLOCATED(journal->places, error);
    if (afresh) {
        visit_states(journal->result, true);
        journal->end = 0;
        journal->has_work = false;
    } else {
        find_tasks(journal, task_count);
    }
    const entry_head head = entry_head_for(JOURNAL_TAG + may_replace, inputs, strlen(inputs) + 1);
    if (ftruncate(journal->file, journal->end) != 0 ||
        (afresh && !entry_write(journal->file, 0, &head, inputs))) {
        return spd_cannot_write(journal->result, error);
    }
    journal->end = afresh ? entry_length(&head) : journal->end;
    return SPD_OK;
}

spd_status journal_append(run_journal *journal, uint64_t task, const byte_buffer *bytes,
                          spd_error *error)
{
    const entry_head head = entry_head_for(task, bytes->data, bytes->size);
    pthread_mutex_lock(&journal->lock);
    spd_status status = SPD_OK;
    if (entry_write(journal->file, journal->end, &head, bytes->data)) {
        journal->places[task] = journal->end;
        journal->end += entry_length(&head);
        journal->has_work = true;
    } else {
        status = spd_cannot_write(journal->result, error);
    }
    pthread_mutex_unlock(&journal->lock);
    return status;
}

spd_status journal_read(const run_journal *journal, uint64_t task, byte_buffer *bytes,
                        spd_error *error)
{
    entry_head head;
    return entry_read(journal->file, journal->places[task], false, &head, bytes)
               ? SPD_OK
               : SPD_FAIL(SPD_FAILED, error, "cannot read back the journal in %s: %s",
                          checkpoint_folder(journal->result).text, strerror(errno));
}

spd_status journal_sync(const run_journal *journal, spd_error *error)
{
    return fsync(journal->file) == 0 || errno == EINVAL ? SPD_OK
                                                        : spd_cannot_write(journal->result, error);
}

bool journal_holds_work(const run_journal *journal)
{
    return journal->has_work || visit_states(journal->result, false) > 0;
}

void journal_close(run_journal *journal, bool discard)
{
    if (journal->file >= 0) {
        if (discard || journal->places) {
            unlink(checkpoint_side_result(journal->result).text);
        }
        if (discard) {
            visit_states(journal->result, true);
            unlink(inside(journal->result, "journal").text);
        }
        close(journal->file);
    }
    if (discard) {
        rmdir(checkpoint_folder(journal->result).text);
    }
    bytes_free(&journal->inputs);
    free((void *)journal->places);
    *journal = (run_journal){.file = -1};
}

spd_status state_save(const char *result, uint64_t task, const void *state, size_t size,
                      spd_error *error)
{
    const run_path side = state_path(result, task, ".new");
    const entry_head head = entry_head_for(task, state, size);
    const int file = open(side.text, O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, 0666);
    const bool saved = file >= 0 && entry_write(file, 0, &head, state) &&
                       (fsync(file) == 0 || errno == EINVAL) &&
                       rename(side.text, state_path(result, task, "").text) == 0;
    if (!saved) {
        spd_cannot_write(side.text, error);
        unlink(side.text);
    }
    if (file >= 0) {
        close(file);
    }
    return saved ? SPD_OK : SPD_FAILED;
}

bool state_load(const char *result, uint64_t task, byte_buffer *state)
{
    const int file = open(state_path(result, task, "").text, O_RDONLY | O_CLOEXEC);
    entry_head head;
    const bool whole = file >= 0 && entry_read(file, 0, true, &head, state) && head.tag == task;
    if (file >= 0) {
        close(file);
    }
    return whole;
}

void state_remove(const char *result, uint64_t task)
{
    unlink(state_path(result, task, "").text);
}

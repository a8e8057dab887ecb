#include "run/entry.h"

#include <errno.h>
#include <sys/stat.h>
#include <unistd.h>
#include <zlib.h>

entry_head entry_head_for(uint64_t tag, const void *bytes, size_t size)
{
    entry_head head = {tag, size, 0};
    const uLong start = crc32_z(1, (const Bytef *)&head, sizeof head);
    head.checksum = size > 0 ? crc32_z(start, bytes, size) : start;
    return head;
}

off_t entry_length(const entry_head *head)
{
    return (off_t)(sizeof *head + head->size);
}

/* Writes from `source` if it is given, and else reads into `target`. */
static bool transfer(int file, off_t offset, const char *source, char *target, size_t size)
{
    for (size_t done = 0; done < size;) {
        const off_t place = offset + (off_t)done;
        const ssize_t moved = source ? pwrite(file, source + done, size - done, place)
                                     : pread(file, target + done, size - done, place);
        if (moved == 0 || (moved < 0 && errno != EINTR)) {
            return false;
        }
        done += moved > 0 ? (size_t)moved : 0;
    }
    return true;
}

bool entry_write(int file, off_t offset, const entry_head *head, const void *bytes)
{
    return transfer(file, offset, (const char *)head, NULL, sizeof *head) &&
           transfer(file, offset + (off_t)sizeof *head, bytes, NULL, head->size);
}

bool entry_read(int file, off_t offset, bool verify, entry_head *head, byte_buffer *bytes)
{
    const off_t body = offset + (off_t)sizeof *head;
    struct stat facts;
    bytes->size = 0;
    return transfer(file, offset, NULL, (char *)head, sizeof *head) && fstat(file, &facts) == 0 &&
           facts.st_size >= body && head->size <= (uint64_t)(facts.st_size - body) &&
           bytes_extend(bytes, head->size) && transfer(file, body, NULL, bytes->data, head->size) &&
           (!verify ||
            entry_head_for(head->tag, bytes->data, head->size).checksum == head->checksum);
}

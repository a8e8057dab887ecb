/* Checksummed entries in a file. One that a kill or a power cut left torn reads as absent. */
#ifndef SPD_ENTRY_H
#define SPD_ENTRY_H

#include <sys/types.h>

#include "groups/bytes.h"
#include "spindrift/base.h"

typedef struct {
    uint64_t tag, size, checksum;
} entry_head;

entry_head entry_head_for(uint64_t tag, const void *bytes, size_t size);

/** From the entry's start to the next one's. */
off_t entry_length(const entry_head *head);

/** False, with errno set, if it was not all written. */
bool entry_write(int file, off_t offset, const entry_head *head, const void *bytes);

/** Replaces what `bytes` holds. False unless a whole entry starts at `offset`; `verify` also asks
 *  for its checksum to be right. */
bool entry_read(int file, off_t offset, bool verify, entry_head *head, byte_buffer *bytes);

#endif

/* A run of bytes that grows: the form in which work travels to disks and other ranks. */
#ifndef SPD_BYTES_H
#define SPD_BYTES_H

#include <stdbool.h>
#include <stddef.h>

/** Starts as {0}; setting `size` to less keeps the memory for the next use. */
typedef struct {
    char *data;
    size_t size, capacity;
} byte_buffer;

/** Adds `count` bytes that are not set, and returns them; NULL if there is no memory. */
void *bytes_extend(byte_buffer *buffer, size_t count);

/** False if there is no memory. */
bool bytes_append(byte_buffer *buffer, const void *bytes, size_t count);

void bytes_free(byte_buffer *buffer);

#endif

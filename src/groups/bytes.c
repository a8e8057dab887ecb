#include "groups/bytes.h"

#include <stdint.h>
#include <stdlib.h>
#include <string.h>

void *bytes_extend(byte_buffer *buffer, size_t count)
{
    if (count > SIZE_MAX / 2 - buffer->size) {
        return NULL;
    }
    const size_t size = buffer->size + count;
    if (size > buffer->capacity || !buffer->data) {
        const size_t capacity = size + size / 2 + 64;
        char *data = realloc(buffer->data, capacity);
        if (!data) {
            return NULL;
        }
        buffer->data = data;
        buffer->capacity = capacity;
    }
    buffer->size = size;
    return buffer->data + size - count;
}

bool bytes_append(byte_buffer *buffer, const void *bytes, size_t count)
{
    void *room = bytes_extend(buffer, count);
    if (room && count > 0) {
        memcpy(room, bytes, count);
    }
    return room != NULL;
}

void bytes_free(byte_buffer *buffer)
{
    free(buffer->data);
    *buffer = (byte_buffer){0};
}

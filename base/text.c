#include "text.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <zlib.h>

#include "fail.h"

enum { CHUNK_BYTES = 1 << 20, FREE_UNPACKED_MB = 128, UNPACKING_RATIO = 50 };

bool spd_unpacking_is_plausible(size_t packed, size_t unpacked)
{
    const size_t free_bytes = (size_t)FREE_UNPACKED_MB << 20;
    return unpacked <= free_bytes || (unpacked - free_bytes) / UNPACKING_RATIO <= packed;
}

static spd_status refuse_size(size_t limit, spd_error *error)
{
    return SPD_FAIL(SPD_BAD_INPUT, error, "the file is too large; the limit is %.4g MB",
                    (double)limit / (1 << 20));
}

static const char zeros[8];

static bool ends_in_zeros(const spd_text *bytes)
{

    return bytes->size >= sizeof zeros &&
           memcmp(bytes->data + bytes->size - sizeof zeros, zeros, sizeof zeros) == 0;
}

static spd_status read_chunks(gzFile file, size_t limit, bool is_text, spd_text *bytes,
                              spd_error *error)
{
    size_t capacity = 0;
    for (int got = CHUNK_BYTES; got == CHUNK_BYTES;) {
        if (capacity < bytes->size + CHUNK_BYTES + 1) {
            capacity = bytes->size + bytes->size / 4 + CHUNK_BYTES + 1;
            char *grown = realloc(bytes->data, capacity);
            SPD_ALLOCATED(grown, error);
            bytes->data = grown;
        }
        got = gzread(file, bytes->data + bytes->size, CHUNK_BYTES);
        int code = Z_OK;
        gzerror(file, &code);
        SPD_REQUIRE(code != Z_ERRNO, error, "cannot read the file: %s", strerror(errno));
        SPD_REQUIRE(got >= 0 && code == Z_OK, error, "the gzip data is %s after %zu bytes",
                    code == Z_BUF_ERROR ? "truncated" : "damaged",
                    bytes->size + (got > 0 ? (size_t)got : 0));
        bytes->size += (size_t)got;
        bytes->data[bytes->size] = '\0';
        if (bytes->size > limit) {
            return refuse_size(limit, error);
        }
        SPD_REQUIRE(gzdirect(file) ||
                        spd_unpacking_is_plausible((size_t)gzoffset(file), bytes->size),
                    error,
                    "it unpacks beyond the limit of %d MB plus %d times its packed size; "
                    "if it is sound, unpack it with gunzip",
                    FREE_UNPACKED_MB, UNPACKING_RATIO);
        SPD_REQUIRE(
            bytes->size < CHUNK_BYTES || memcmp(bytes->data, zeros, sizeof zeros) != 0, error,
            "it starts with only zeros, so it is not a text file or any other that is read");
        SPD_REQUIRE(!is_text || !ends_in_zeros(bytes), error,
                    "it holds zero bytes, so it is not a text file");
    }
    char *trimmed = realloc(bytes->data, bytes->size + 1);
    bytes->data = trimmed ? trimmed : bytes->data;
    return SPD_OK;
}

static spd_status read_file(const char *path, size_t limit, bool is_text, spd_text *bytes,
                            spd_error *error)
{
    struct stat info;
    SPD_REQUIRE(stat(path, &info) == 0, error, "cannot open the file: %s", strerror(errno));
    SPD_REQUIRE(!S_ISDIR(info.st_mode), error, "this is a folder, where a file is needed");
    if ((size_t)info.st_size > limit) {
        return refuse_size(limit, error);
    }
    gzFile file = gzopen(path, "rbe");
    SPD_REQUIRE(file, error, "cannot open the file: %s", strerror(errno));
    const spd_status status = read_chunks(file, limit, is_text, bytes, error);
    gzclose(file);
    return status;
}

static spd_status name_file(spd_status status, const char *path, spd_text *text, spd_error *error)
{
    if (status != SPD_OK) {
        spd_error_prefix(error, "%s: ", path);
        spd_text_free(text);
    }
    return status;
}

spd_status spd_bytes_read(const char *path, size_t limit, spd_text *bytes, spd_error *error)
{
    *bytes = (spd_text){0};
    return name_file(read_file(path, limit, false, bytes, error), path, bytes, error);
}

spd_status spd_text_read(const char *path, size_t limit, spd_text *text, spd_error *error)
{
    *text = (spd_text){0};
    const spd_status status = read_file(path, limit, true, text, error);
    return name_file(status == SPD_OK ? spd_text_decode(text, error) : status, path, text, error);
}

void spd_text_free(spd_text *text)
{
    free(text->data);
    *text = (spd_text){0};
}

size_t spd_text_line(const spd_text *text, const char *place)
{
    size_t line = 1;
    for (const char *at = text->data; at < place; at++) {
        line += *at == '\n';
    }
    return line;
}

/* The numbers of an array: ascii, raw or base64, perhaps in zlib blocks. Memory is allocated for
 * what the file can hold, never for what it claims. */
#include <zlib.h>

#include "fail.h"
#include "flow/read/vtk/grid.h"

enum { MOST_ZLIB_RATIO = 1040 };

/** Bytes from raw or base64 text. Base64 may be several streams in a row, each with its padding. */
typedef struct {
    const vtk_array *array;
    const char *at;
    uint32_t bits;
    int bit_count;
} byte_stream;

static int base64_value(char c)
{
    return c >= 'A' && c <= 'Z'   ? c - 'A'
           : c >= 'a' && c <= 'z' ? c - 'a' + 26
           : c >= '0' && c <= '9' ? c - '0' + 52
           : c == '+'             ? 62
           : c == '/'             ? 63
                                  : -1;
}

static size_t bytes_left(const byte_stream *stream)
{
    return (size_t)(stream->array->end - stream->at);
}

static spd_status take_into(byte_stream *stream, size_t count, char *out, spd_error *error)
{
    for (size_t done = 0; done < count;) {
        SPD_REQUIRE(bytes_left(stream) > 0, error, "its data ends early; is the file truncated?");
        const char c = *stream->at++;
        if (stream->array->encoding == VTK_RAW) {
            out[done++] = c;
            continue;
        }
        const int value = base64_value(c);
        SPD_REQUIRE(value >= 0 || c == '=' || c == ' ' || (c >= '\t' && c <= '\r'), error,
                    "its base64 data is damaged or ends early");
        stream->bits = value >= 0 ? (stream->bits & 0xFF) << 6 | (uint32_t)value : stream->bits;
        stream->bit_count = c == '=' ? 0 : stream->bit_count + (value >= 0 ? 6 : 0);
        if (stream->bit_count >= 8) {
            stream->bit_count -= 8;
            out[done++] = (char)(stream->bits >> stream->bit_count);
        }
    }
    return SPD_OK;
}

static spd_status take(byte_stream *stream, size_t count, spd_pool *pool, const char **bytes,
                       spd_error *error)
{
    SPD_REQUIRE(count <= bytes_left(stream), error,
                "it is to have %zu bytes, but only %zu follow; is the file truncated?", count,
                bytes_left(stream));
    if (stream->array->encoding == VTK_RAW) {
        *bytes = stream->at;
        stream->at += count;
        return SPD_OK;
    }
    char *decoded;
    SPD_NEW(decoded, pool, count, error);
    *bytes = decoded;
    return take_into(stream, count, decoded, error);
}

static spd_status take_size(byte_stream *stream, size_t *size, spd_error *error)
{
    char word[8] = {0};
    const spd_binary_type type = {'u', stream->array->header_bytes, stream->array->type.is_swapped};
    SPD_TRY(take_into(stream, type.bytes, word, error));
    const double value = spd_binary_number(word, type);
    SPD_REQUIRE(value <= (double)SPD_FILE_LIMIT, error,
                "its header states %.15g, beyond the limit of %zu bytes", value, SPD_FILE_LIMIT);
    *size = (size_t)value;
    return SPD_OK;
}

static spd_status check_count(size_t count, size_t expected, spd_error *error)
{
    SPD_REQUIRE(expected == SIZE_MAX || count == expected, error,
                "it has %zu values, where the mesh needs %zu", count, expected);
    return SPD_OK;
}

static spd_status inflate_blocks(byte_stream *stream, size_t expected, spd_pool *pool,
                                 const char **bytes, size_t *size, spd_error *error)
{
    size_t blocks, block_size, last_size, packed = 0, *packed_sizes;
    SPD_TRY(take_size(stream, &blocks, error));
    SPD_TRY(take_size(stream, &block_size, error));
    SPD_TRY(take_size(stream, &last_size, error));
    SPD_REQUIRE(blocks <= bytes_left(stream) / 8, error,
                "it is to have %zu blocks; is the file truncated?", blocks);
    SPD_NEW(packed_sizes, pool, blocks, error);
    for (size_t i = 0; i < blocks; i++) {
        SPD_TRY(take_size(stream, &packed_sizes[i], error));
        packed += packed_sizes[i];
    }
    last_size = last_size ? last_size : block_size;
    *size = blocks > 0 ? (blocks - 1) * block_size + last_size : 0;
    SPD_TRY(check_count(*size / stream->array->type.bytes, expected, error));
    const char *in;
    SPD_TRY(take(stream, packed, pool, &in, error));
    // Cell types pack a thousandfold, so the measure is all that follows in the file.
    SPD_REQUIRE(*size <= SPD_FILE_LIMIT && *size / MOST_ZLIB_RATIO <= packed &&
                    spd_unpacking_is_plausible(packed + bytes_left(stream), *size),
                error, "it is to unpack from %zu to %zu bytes, which is beyond the limit", packed,
                *size);
    char *out;
    SPD_NEW(out, pool, *size, error);
    *bytes = out;
    for (size_t i = 0; i < blocks; in += packed_sizes[i++]) {
        const size_t wanted = i + 1 < blocks ? block_size : last_size;
        uLongf got = wanted;
        SPD_REQUIRE(uncompress((Bytef *)out + i * block_size, &got, (const Bytef *)in,
                               packed_sizes[i]) == Z_OK &&
                        got == wanted,
                    error, "its compressed block %zu is damaged", i);
    }
    return SPD_OK;
}

static spd_status allocate(vtk_numbers *numbers, size_t count, bool as_indices, spd_pool *pool,
                           spd_error *error)
{
    SPD_REQUIRE(count < INT32_MAX, error, "it has more than the limit of %d values", INT32_MAX);
    *numbers = (vtk_numbers){.count = count};
    if (as_indices) {
        SPD_NEW(numbers->indices, pool, count, error);
    } else {
        SPD_NEW(numbers->values, pool, count, error);
    }
    return SPD_OK;
}

static void store(vtk_numbers *numbers, size_t index, double value)
{
    if (numbers->indices) {
        numbers->indices[index] = spd_index_from(value);
    } else {
        numbers->values[index] = value;
    }
}

static spd_status find_bytes(const vtk_array *array, size_t expected, spd_pool *pool,
                             const char **bytes, size_t *size, spd_error *error)
{
    byte_stream stream = {array, .at = array->start};
    if (array->is_compressed) {
        return inflate_blocks(&stream, expected, pool, bytes, size, error);
    }
    *size = array->count * array->type.bytes;
    SPD_TRY(array->header_bytes > 0 ? take_size(&stream, size, error) : SPD_OK);
    SPD_TRY(check_count(*size / array->type.bytes, expected, error));
    return take(&stream, *size, pool, bytes, error);
}

static spd_status decode_binary(const vtk_array *array, size_t expected, bool as_indices,
                                spd_pool *pool, vtk_numbers *numbers, spd_error *error)
{
    spd_pool working = {0};
    const char *bytes = NULL;
    size_t size = 0;
    spd_status status = find_bytes(array, expected, &working, &bytes, &size, error);
    status = status == SPD_OK ? allocate(numbers, size / array->type.bytes, as_indices, pool, error)
                              : status;
    for (size_t i = 0; status == SPD_OK && i < numbers->count; i++) {
        store(numbers, i, spd_binary_number(bytes + i * array->type.bytes, array->type));
    }
    spd_pool_free(&working);
    return status;
}

static spd_status decode_ascii(const vtk_array *array, size_t expected, bool as_indices,
                               spd_pool *pool, vtk_numbers *numbers, spd_error *error)
{
    size_t count = 0;
    for (const char *at = array->start; at < array->end; at++) {
        count += *at > ' ' && (at == array->start || at[-1] <= ' ');
    }
    SPD_TRY(check_count(count, expected, error));
    SPD_TRY(allocate(numbers, count, as_indices, pool, error));
    const char *at = array->start;
    for (size_t i = 0; i < count; i++) {
        while (*at <= ' ') {
            at++;
        }
        double value;
        const char *next = spd_number_scan(at, &value);
        SPD_REQUIRE(next && (*next <= ' ' || next == array->end), error,
                    "value %zu, '%.12s', is no number", i, at);
        // A float that is written out in full is the same point as its binary copy elsewhere.
        store(numbers, i,
              array->type.kind == 'f' && array->type.bytes == 4 && fabs(value) < 1e38 ? (float)value
                                                                                      : value);
        at = next;
    }
    return SPD_OK;
}

spd_status vtk_decode(const vtk_piece *piece, const vtk_array *array, size_t expected,
                      bool as_indices, spd_pool *pool, vtk_numbers *numbers, spd_error *error)
{
    spd_status status = array->type.bytes == 0 || !array->start
                            ? SPD_FAIL(SPD_BAD_INPUT, error, "it holds no numbers")
                        : array->encoding == VTK_ASCII
                            ? decode_ascii(array, expected, as_indices, pool, numbers, error)
                            : decode_binary(array, expected, as_indices, pool, numbers, error);
    piece->budget->decoded_bytes += status == SPD_OK ? numbers->count * sizeof(spd_index) : 0;
    if (status == SPD_OK &&
        !spd_unpacking_is_plausible(piece->budget->file_bytes, piece->budget->decoded_bytes)) {
        status = SPD_FAIL(SPD_BAD_INPUT, error,
                          "the arrays so far unpack beyond the limit for files of %zu bytes",
                          piece->budget->file_bytes);
    }
    if (status != SPD_OK) {
        spd_error_prefix(error, "%s: array '%s' in %s: ", piece->path, array->name, array->section);
    }
    return status;
}

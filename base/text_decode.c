/* From the encodings and line ends that editors write to UTF-8 with LF. */
#include <stdlib.h>
#include <string.h>

#include "fail.h"
#include "text.h"

typedef struct {
    size_t unit_bytes; /**< 1, 2 or 4 */
    bool is_big_endian;
} text_encoding;

static text_encoding detect_encoding(const unsigned char *bytes, size_t size)
{
    if (size >= 4 && memcmp(bytes, "\xFF\xFE\0\0", 4) == 0) {
        return (text_encoding){4, false};
    }
    if (size >= 4 && memcmp(bytes, "\0\0\xFE\xFF", 4) == 0) {
        return (text_encoding){4, true};
    }
    if (size >= 2 && (memcmp(bytes, "\xFF\xFE", 2) == 0 || memcmp(bytes, "\xFE\xFF", 2) == 0)) {
        return (text_encoding){2, bytes[0] == 0xFE};
    }
    // Without a mark, UTF-16 shows by the zero half of most of its characters.
    const size_t sample = size < 512 ? size : 512;
    size_t zeros[2] = {0, 0};
    for (size_t i = 0; i < sample; i++) {
        zeros[i % 2] += bytes[i] == 0;
    }
    const bool is_wide = 4 * (zeros[0] + zeros[1]) > sample;
    return (text_encoding){is_wide ? 2 : 1, zeros[0] > zeros[1]};
}

static char *put_utf8(char *out, uint32_t code)
{
    static const unsigned char leads[] = {0, 0xC0, 0xE0, 0xF0};
    const int tail = (code >= 0x80) + (code >= 0x800) + (code >= 0x10000);
    *out++ = (char)(leads[tail] | code >> 6 * tail);
    for (int i = tail - 1; i >= 0; i--) {
        *out++ = (char)(0x80 | (code >> 6 * i & 0x3F));
    }
    return out;
}

/** The length of the valid UTF-8 sequence at `at`, or 0. */
static size_t utf8_length(const unsigned char *at)
{
    if (at[0] < 0x80) {
        return 1;
    }
    const size_t length = at[0] < 0xC2 || at[0] > 0xF4 ? 0 : 2 + (at[0] >= 0xE0) + (at[0] >= 0xF0);
    for (size_t i = 1; i < length; i++) {
        if ((at[i] & 0xC0) != 0x80) {
            return 0;
        }
    }
    const bool is_forbidden = (at[0] == 0xE0 && at[1] < 0xA0) || (at[0] == 0xED && at[1] > 0x9F) ||
                              (at[0] == 0xF0 && at[1] < 0x90) || (at[0] == 0xF4 && at[1] > 0x8F);
    return is_forbidden ? 0 : length;
}

static bool is_ascii_word(const spd_text *text, size_t at)
{
    uint64_t word = UINT64_MAX;
    if (at + sizeof word <= text->size) {
        memcpy(&word, text->data + at, sizeof word);
    }
    return !(word & 0x8080808080808080U);
}

static bool is_utf8(const spd_text *text)
{
    size_t length = 1;
    for (size_t i = 0; i < text->size && length > 0; i += length) {
        length = is_ascii_word(text, i) ? sizeof(uint64_t)
                                        : utf8_length((const unsigned char *)text->data + i);
    }
    return length > 0;
}

static uint32_t from_windows_1252(unsigned char byte)
{
    static const uint16_t specials[32] = {
        0x20AC, 0xFFFD, 0x201A, 0x0192, 0x201E, 0x2026, 0x2020, 0x2021, 0x02C6, 0x2030, 0x0160,
        0x2039, 0x0152, 0xFFFD, 0x017D, 0xFFFD, 0xFFFD, 0x2018, 0x2019, 0x201C, 0x201D, 0x2022,
        0x2013, 0x2014, 0x02DC, 0x2122, 0x0161, 0x203A, 0x0153, 0xFFFD, 0x017E, 0x0178};
    return byte >= 0x80 && byte < 0xA0 ? specials[byte - 0x80] : byte;
}

static uint32_t unit_at(const unsigned char *at, text_encoding encoding)
{
    uint32_t unit = 0;
    for (size_t i = 0; i < encoding.unit_bytes; i++) {
        unit = unit << 8 | at[encoding.is_big_endian ? i : encoding.unit_bytes - 1 - i];
    }
    return unit;
}

/** Converts the character at *at and moves on. Valid UTF-8 amid a code page is kept, as it comes
 *  from joining files. */
static char *convert_character(const unsigned char **at, const unsigned char *end,
                               text_encoding encoding, char *out)
{
    const size_t kept = encoding.unit_bytes == 1 ? utf8_length(*at) : 0;
    if (kept > 0) {
        memcpy(out, *at, kept);
        *at += kept;
        return out + kept;
    }
    uint32_t code = encoding.unit_bytes == 1 ? from_windows_1252(**at) : unit_at(*at, encoding);
    *at += encoding.unit_bytes;
    if (code >> 10 == 0xD800 >> 10 && *at < end && unit_at(*at, encoding) >> 10 == 0xDC00 >> 10) {
        code = 0x10000 + ((code & 0x3FF) << 10) + (unit_at(*at, encoding) & 0x3FF);
        *at += encoding.unit_bytes;
    }
    return put_utf8(out, code > 0x10FFFF || code >> 11 == 0xD800 >> 11 ? 0xFFFD : code);
}

static spd_status convert(spd_text *text, text_encoding encoding, spd_error *error)
{
    SPD_REQUIRE(text->size % encoding.unit_bytes == 0, error,
                "it is not a text file, or it is UTF-%zu that ends amid a character",
                8 * encoding.unit_bytes);
    char *converted = malloc(3 * (text->size / (encoding.unit_bytes > 1 ? 2 : 1)) + 1);
    SPD_ALLOCATED(converted, error);
    char *out = converted;
    const unsigned char *at = (const unsigned char *)text->data, *end = at + text->size;
    while (at < end) {
        out = convert_character(&at, end, encoding, out);
    }
    *out = '\0';
    free(text->data);
    *text = (spd_text){converted, (size_t)(out - converted)};
    return SPD_OK;
}

/** Unifies line ends; drops byte-order marks, also of joined files, and DOS's end mark. */
static void tidy(spd_text *text)
{
    char *out = text->data + strcspn(text->data, "\xEF\r\x1A");
    for (const char *at = out; *at; at++) {
        if (at[0] == '\xEF' && at[1] == '\xBB' && at[2] == '\xBF') {
            at += 2;
        } else if (*at == '\r') {
            const size_t returns = strspn(at, "\r");
            const size_t lines = at[returns] == '\n' ? 0 : returns;
            memset(out, '\n', lines);
            out += lines;
            at += returns - 1;
        } else if (*at != '\x1A' || at[1] != '\0') {
            *out++ = *at;
        }
    }
    *out = '\0';
    text->size = (size_t)(out - text->data);
}

spd_status spd_text_decode(spd_text *text, spd_error *error)
{
    SPD_REQUIRE(strncmp(text->data, "PK\3\4", 4) != 0 &&
                    strncmp(text->data, "\xD0\xCF\x11\xE0", 4) != 0,
                error, "this is a spreadsheet or an archive, not text; save it as CSV");
    const text_encoding encoding = detect_encoding((const unsigned char *)text->data, text->size);
    if (encoding.unit_bytes > 1 || !is_utf8(text)) {
        SPD_TRY(convert(text, encoding, error));
    }
    const size_t length = strlen(text->data);
    SPD_REQUIRE(length == text->size, error, "line %zu holds a zero byte, so it is not a text file",
                spd_text_line(text, text->data + length));
    tidy(text);
    return SPD_OK;
}

/* VTK's legacy format, ascii or binary, with the cell layouts before and since version 5.1. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "fail.h"
#include "flow/read/vtk/grid.h"

enum { WORD_BYTES = 256, LINE_WORDS = 5 };

typedef struct {
    vtk_collection *all;
    vtk_piece *piece;
    const char *at, *end;
    bool is_binary;
    const char *section; /**< of the data that follows */
    spd_index tuple_count;
    char words[LINE_WORDS][WORD_BYTES]; /**< of the line last read */
} legacy_reader;

static void skip_line(legacy_reader *reader)
{
    const char *stop = memchr(reader->at, '\n', (size_t)(reader->end - reader->at));
    reader->at = stop ? stop + 1 : reader->end;
}

static const char *skip_blanks(const legacy_reader *reader, const char *at)
{
    return at < reader->end ? at + strspn(at, " \t\r\n") : reader->end;
}

/** Reads the next line that is not blank; false at the file's end. */
static bool read_line(legacy_reader *reader)
{
    reader->at = skip_blanks(reader, reader->at);
    const char *at = reader->at;
    for (int i = 0; i < LINE_WORDS; i++) {
        at += strspn(at, " \t\r");
        const size_t length = strcspn(at, " \t\r\n");
        snprintf(reader->words[i], WORD_BYTES, "%.*s",
                 length < WORD_BYTES ? (int)length : WORD_BYTES - 1, at);
        at += length;
    }
    const bool has_line = reader->at < reader->end;
    skip_line(reader);
    return has_line;
}

static bool next_is(const legacy_reader *reader, const char *keyword)
{
    return strncasecmp(skip_blanks(reader, reader->at), keyword, strlen(keyword)) == 0;
}

static bool line_is(const legacy_reader *reader, const char *keyword)
{
    return strcasecmp(reader->words[0], keyword) == 0;
}

static spd_status read_count(const legacy_reader *reader, int word, spd_index *count,
                             spd_error *error)
{
    double value = -1;
    *count = spd_number_parse(reader->words[word], &value) ? spd_index_from(value) : -1;
    SPD_REQUIRE(*count >= 0, error, "%s needs a count up to the limit of %d, not '%s'",
                reader->words[0], INT32_MAX - 9, reader->words[word]);
    return SPD_OK;
}

static spd_status parse_type(const char *name, spd_binary_type *type, spd_error *error)
{
    static const struct {
        const char *name;
        char kind;
        size_t bytes;
    } types[] = {{"float", 'f', 4},          {"double", 'f', 8},        {"int", 'i', 4},
                 {"vtktypeint64", 'i', 8},   {"vtktypeint32", 'i', 4},  {"vtkidtype", 'i', 4},
                 {"unsigned_int", 'u', 4},   {"long", 'i', 8},          {"unsigned_long", 'u', 8},
                 {"vtktypeuint64", 'u', 8},  {"vtktypeuint32", 'u', 4}, {"short", 'i', 2},
                 {"unsigned_short", 'u', 2}, {"char", 'i', 1},          {"signed_char", 'i', 1},
                 {"unsigned_char", 'u', 1},  {"vtktypeuint8", 'u', 1},  {"vtktypeint8", 'i', 1}};
    for (size_t i = 0; i < SPD_COUNT(types); i++) {
        if (strcasecmp(name, types[i].name) == 0) {
            *type = (spd_binary_type){types[i].kind, types[i].bytes, !spd_is_big_endian()};
            return SPD_OK;
        }
    }
    return SPD_FAIL(SPD_BAD_INPUT, error,
                    "arrays of the type '%s' are not read; save the data as .vtu", name);
}

/** Names have their blanks and the like written as %20. */
static void unescape(char *name)
{
    char *out = name;
    for (const char *at = name; *at; at++) {
        const bool is_escape = *at == '%' && strspn(at + 1, "0123456789abcdefABCDEF") >= 2;
        *out++ = (char)(is_escape ? strtol((char[]){at[1], at[2], '\0'}, NULL, 16) : *at);
        at += is_escape ? 2 : 0;
    }
    *out = '\0';
}

static spd_status skip_numbers(legacy_reader *reader, const vtk_array *array, spd_error *error)
{
    if (reader->is_binary) {
        SPD_REQUIRE(array->count <= (size_t)(reader->end - reader->at) / array->type.bytes, error,
                    "'%s' is to have %zu values, but only %td bytes follow; is the file truncated?",
                    array->name, array->count, reader->end - reader->at);
        reader->at += array->count * array->type.bytes;
        return SPD_OK;
    }
    for (size_t i = 0; i < array->count; i++) {
        double value;
        reader->at = skip_blanks(reader, reader->at);
        const char *next = spd_number_scan(reader->at, &value);
        SPD_REQUIRE(next, error, "'%s' ends after %zu of its %zu values%s", array->name, i,
                    array->count, *reader->at ? "" : "; is the file truncated?");
        reader->at = next;
    }
    return SPD_OK;
}

static void skip_metadata(legacy_reader *reader)
{
    if (!next_is(reader, "METADATA")) {
        return;
    }
    read_line(reader);
    while (reader->at < reader->end && reader->at[strspn(reader->at, " \r")] != '\n') {
        skip_line(reader);
    }
}

/** Notes where the numbers that follow lie, and goes past them. */
static spd_status take_array(legacy_reader *reader, const char *section, const char *name,
                             const char *type, spd_index tuples, int width, spd_error *error)
{
    char plain[WORD_BYTES];
    snprintf(plain, sizeof plain, "%s", name);
    unescape(plain);
    vtk_array model = {plain,
                       section,
                       width,
                       .encoding = reader->is_binary ? VTK_RAW : VTK_ASCII,
                       .start = reader->at,
                       .count = (size_t)tuples * (size_t)width},
              *added;
    SPD_TRY(parse_type(type, &model.type, error));
    SPD_TRY(skip_numbers(reader, &model, error));
    model.end = reader->at;
    skip_metadata(reader);
    return vtk_add_array(reader->all, reader->piece, model, &added, error);
}

/** In binary files a string follows its length, whose first two bits say how long that is. */
static void skip_strings(legacy_reader *reader, size_t count)
{
    for (size_t i = 0; i < count && reader->at < reader->end; i++) {
        if (!reader->is_binary) {
            skip_line(reader);
            continue;
        }
        const size_t header = (size_t)8 >> ((unsigned char)*reader->at >> 6);
        size_t length = *reader->at++ & 0x3F;
        for (size_t j = 1; j < header && reader->at < reader->end; j++) {
            length = length << 8 | (unsigned char)*reader->at++;
        }
        reader->at =
            length < (size_t)(reader->end - reader->at) ? reader->at + length : reader->end;
    }
    skip_metadata(reader);
}

static spd_status read_field(legacy_reader *reader, spd_error *error)
{
    spd_index count, width, tuples;
    SPD_TRY(read_count(reader, 2, &count, error));
    for (spd_index i = 0; i < count; i++) {
        SPD_REQUIRE(read_line(reader), error,
                    "the FIELD ends after %d of its %d arrays; is the file truncated?", i, count);
        if (line_is(reader, "NULL_ARRAY")) {
            continue;
        }
        SPD_TRY(read_count(reader, 1, &width, error));
        SPD_TRY(read_count(reader, 2, &tuples, error));
        if (strcasecmp(reader->words[3], "string") == 0) {
            skip_strings(reader, (size_t)width * (size_t)tuples);
        } else {
            SPD_TRY(take_array(reader, reader->section, reader->words[0], reader->words[3], tuples,
                               width, error));
        }
    }
    return SPD_OK;
}

static spd_status read_cells(legacy_reader *reader, const char *section, spd_index *count,
                             spd_error *error)
{
    spd_index size;
    SPD_TRY(read_count(reader, 1, count, error));
    SPD_TRY(read_count(reader, 2, &size, error));
    if (!next_is(reader, "OFFSETS")) {
        return take_array(reader, section, "counted", "int", size, 1, error);
    }
    read_line(reader);
    SPD_TRY(take_array(reader, section, "starts", reader->words[1], *count, 1, error));
    *count -= *count > 0;
    SPD_REQUIRE(read_line(reader) && line_is(reader, "CONNECTIVITY"), error,
                "CONNECTIVITY should follow; is the file truncated?");
    return take_array(reader, section, "connectivity", reader->words[1], size, 1, error);
}

static spd_status read_attribute(legacy_reader *reader, spd_error *error)
{
    static const struct {
        const char *keyword;
        int width;
    } kinds[] = {{"SCALARS", 1},  {"VECTORS", 3},    {"NORMALS", 3},     {"TENSORS", 9},
                 {"TENSORS6", 6}, {"GLOBAL_IDS", 1}, {"PEDIGREE_IDS", 1}};
    spd_index width = 0;
    for (size_t i = 0; i < SPD_COUNT(kinds); i++) {
        width = line_is(reader, kinds[i].keyword) ? kinds[i].width : width;
    }
    if (line_is(reader, "SCALARS")) {
        SPD_TRY(*reader->words[3] ? read_count(reader, 3, &width, error) : SPD_OK);
        if (next_is(reader, "LOOKUP_TABLE")) {
            reader->at = skip_blanks(reader, reader->at);
            skip_line(reader);
        }
    } else if (line_is(reader, "LOOKUP_TABLE") || line_is(reader, "COLOR_SCALARS")) {
        const bool is_table = line_is(reader, "LOOKUP_TABLE");
        SPD_TRY(read_count(reader, 2, &width, error));
        return take_array(reader, "", reader->words[1], "unsigned_char",
                          is_table ? 4 : reader->tuple_count, width, error);
    } else if (line_is(reader, "TEXTURE_COORDINATES")) {
        SPD_TRY(read_count(reader, 2, &width, error));
        return take_array(reader, "", reader->words[1], reader->words[3], reader->tuple_count,
                          width, error);
    }
    SPD_REQUIRE(width > 0, error,
                "'%.40s' is no keyword that is read here; is a count before it wrong?",
                reader->words[0]);
    return take_array(reader, reader->section, reader->words[1], reader->words[2],
                      reader->tuple_count, width, error);
}

static spd_status read_structure(legacy_reader *reader, spd_error *error)
{
    vtk_piece *piece = reader->piece;
    const bool is_size = line_is(reader, "DIMENSIONS");
    spd_vec3 *vector = line_is(reader, "ORIGIN") ? &piece->origin : &piece->spacing;
    for (int axis = 0; axis < 3; axis++) {
        SPD_TRY(is_size ? read_count(reader, axis + 1, &piece->side[axis], error) : SPD_OK);
        SPD_REQUIRE(is_size ? piece->side[axis] > 0
                            : spd_number_parse(reader->words[axis + 1], &vector->at[axis]),
                    error, "%s needs three numbers", reader->words[0]);
    }
    return is_size ? vtk_count_structured(piece, error) : SPD_OK;
}

static spd_status read_section(legacy_reader *reader, spd_error *error)
{
    vtk_piece *piece = reader->piece;
    spd_index count;
    if (line_is(reader, "POINTS")) {
        SPD_TRY(read_count(reader, 1, &count, error));
        piece->point_count = piece->side[0] > 0 ? piece->point_count : count;
        return take_array(reader, "Points", "POINTS", reader->words[2], count, 3, error);
    }
    if ((line_is(reader, "CELLS") || line_is(reader, "POLYGONS")) && piece->side[0] == 0) {
        piece->is_polygons = line_is(reader, "POLYGONS");
        return read_cells(reader, piece->is_polygons ? "Polys" : "Cells", &piece->cell_count,
                          error);
    }
    if (line_is(reader, "VERTICES") || line_is(reader, "LINES")) {
        SPD_TRY(read_cells(reader, "", &count, error));
        piece->skipped_count += (size_t)count;
        return SPD_OK;
    }
    if (line_is(reader, "CELL_TYPES")) {
        SPD_TRY(read_count(reader, 1, &count, error));
        return take_array(reader, "Cells", "types", "int", count, 1, error);
    }
    if (*reader->words[0] && strcasecmp(reader->words[0] + 1, "_COORDINATES") == 0) {
        SPD_TRY(read_count(reader, 1, &count, error));
        return take_array(reader, "Coordinates", reader->words[0], reader->words[2], count, 1,
                          error);
    }
    if (line_is(reader, "DIMENSIONS") || line_is(reader, "ORIGIN") || line_is(reader, "SPACING") ||
        line_is(reader, "ASPECT_RATIO")) {
        return read_structure(reader, error);
    }
    if (line_is(reader, "POINT_DATA") || line_is(reader, "CELL_DATA")) {
        reader->section = line_is(reader, "POINT_DATA") ? "PointData" : "CellData";
        return read_count(reader, 1, &reader->tuple_count, error);
    }
    return line_is(reader, "FIELD")     ? read_field(reader, error)
           : line_is(reader, "DATASET") ? SPD_OK
                                        : read_attribute(reader, error);
}

spd_status vtk_parse_legacy(vtk_collection *all, const spd_text *text, const char *path,
                            const char *block, spd_error *error)
{
    legacy_reader reader = {all, NULL, text->data, text->data + text->size, .section = ""};
    skip_line(&reader);
    skip_line(&reader); // the title
    read_line(&reader);
    reader.is_binary = line_is(&reader, "BINARY");
    SPD_REQUIRE(reader.is_binary || line_is(&reader, "ASCII"), error,
                "%s:3: this line should say ASCII or BINARY", path);
    SPD_TRY(vtk_add_piece(all, path, block, &reader.piece, error));
    reader.piece->is_legacy = true;
    while (read_line(&reader)) {
        const spd_status status = read_section(&reader, error);
        if (status != SPD_OK) {
            spd_error_prefix(error, reader.is_binary ? "%s: at byte %zu: " : "%s:%zu: ", path,
                             reader.is_binary ? (size_t)(reader.at - text->data)
                                              : spd_text_line(text, reader.at - 1));
            return status;
        }
    }
    return SPD_OK;
}

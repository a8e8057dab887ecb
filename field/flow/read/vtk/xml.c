/* VTK's XML formats: grids and polygons, and the files that list such files. */
#include <expat.h>
#include <string.h>

#include "fail.h"
#include "flow/read/read.h"
#include "flow/read/vtk/grid.h"

enum { CHUNK_BYTES = 1 << 16, TAG_LIMIT = 1 << 20 };

typedef struct {
    vtk_collection *all;
    const spd_text *text;
    const char *path, *block;
    int file_depth;
    XML_Parser parser;
    spd_status status;
    spd_error *error;

    int depth;
    const char *blocks[VTK_DEPTH_LIMIT + 1]; /**< the innermost name at each depth */
    vtk_array model;                         /**< what all the file's arrays have in common */
    const char *compressor;                  /**< one that cannot be read, or NULL */
    bool is_polygons;
    vtk_piece image; /**< holds an image's origin and spacing until its pieces come */
    vtk_piece *first_piece, *piece;
    vtk_array *array;
    const char *last_event; /**< in the text */
    bool is_appended;       /**< the XML has ended, as far as a parser can follow */
} xml_reader;

static const char *attribute(const char **attributes, const char *name)
{
    for (; *attributes; attributes += 2) {
        if (strcmp(*attributes, name) == 0) {
            return attributes[1];
        }
    }
    return "";
}

static spd_status read_numbers(const char **attributes, const char *name, int count, double *values,
                               spd_error *error)
{
    const char *given = attribute(attributes, name), *at = given;
    for (int i = 0; i < count && *given; i++) {
        at = spd_number_scan(at + strspn(at, " "), &values[i]);
        SPD_REQUIRE(at && isfinite(values[i]), error, "%s is '%.60s'; it needs %d numbers", name,
                    given, count);
    }
    return SPD_OK;
}

static spd_status read_count(const char **attributes, const char *name, spd_index *count,
                             spd_error *error)
{
    double value = *count;
    SPD_TRY(read_numbers(attributes, name, 1, &value, error));
    *count = spd_index_from(value);
    SPD_REQUIRE(*count >= 0, error, "%s is %.15g; it must be a count up to the limit of %d", name,
                value, INT32_MAX - 9);
    return SPD_OK;
}

static const char *tag_start(const xml_reader *reader)
{
    return reader->text->data + XML_GetCurrentByteIndex(reader->parser);
}

static const char *tag_end(const xml_reader *reader)
{
    return tag_start(reader) + XML_GetCurrentByteCount(reader->parser);
}

static spd_status start_file(xml_reader *reader, const char *name, const char **attributes,
                             spd_error *error)
{
    SPD_REQUIRE(strcmp(name, "VTKFile") == 0, error, "this is XML, but no VTK file");
    const char *compressor = attribute(attributes, "compressor");
    reader->model.type.is_swapped =
        (strcmp(attribute(attributes, "byte_order"), "BigEndian") == 0) != spd_is_big_endian();
    reader->model.header_bytes =
        strcmp(attribute(attributes, "header_type"), "UInt64") == 0 ? 8 : 4;
    reader->model.is_compressed = *compressor;
    reader->compressor = !*compressor || strstr(compressor, "ZLib") ? NULL
                         : strstr(compressor, "LZ4")                ? "LZ4"
                                                                    : "a method other than zlib";
    reader->is_polygons = strcmp(attribute(attributes, "type"), "PolyData") == 0;
    return SPD_OK;
}

static spd_status read_extent(xml_reader *reader, const char **attributes, spd_error *error)
{
    vtk_piece *piece = reader->piece;
    double extent[6] = {0};
    SPD_TRY(read_numbers(attributes, "Extent", 6, extent, error));
    for (int axis = 0; axis < 3; axis++) {
        piece->side[axis] = spd_index_from(extent[2 * axis + 1] - extent[2 * axis] + 1);
        SPD_REQUIRE(piece->side[axis] > 0, error, "the Extent is empty");
        piece->spacing.at[axis] = reader->image.spacing.at[axis];
        piece->origin.at[axis] =
            reader->image.origin.at[axis] + extent[2 * axis] * piece->spacing.at[axis];
    }
    return vtk_count_structured(piece, error);
}

static spd_status start_piece(xml_reader *reader, const char **attributes, spd_error *error)
{
    SPD_TRY(vtk_add_piece(reader->all, reader->path, reader->block, &reader->piece, error));
    vtk_piece *piece = reader->piece;
    reader->first_piece = reader->first_piece ? reader->first_piece : piece;
    reader->model.section = NULL;
    piece->is_polygons = reader->is_polygons;
    if (*attribute(attributes, "Extent")) {
        return read_extent(reader, attributes, error);
    }
    spd_index vertices = 0, lines = 0, strips = 0;
    SPD_TRY(read_count(attributes, "NumberOfPoints", &piece->point_count, error));
    SPD_TRY(read_count(attributes, piece->is_polygons ? "NumberOfPolys" : "NumberOfCells",
                       &piece->cell_count, error));
    SPD_TRY(read_count(attributes, "NumberOfVerts", &vertices, error));
    SPD_TRY(read_count(attributes, "NumberOfLines", &lines, error));
    SPD_TRY(read_count(attributes, "NumberOfStrips", &strips, error));
    SPD_REQUIRE(strips == 0, error,
                "triangle strips are not read; apply Triangulate before saving");
    piece->is_lines = piece->is_polygons && piece->cell_count == 0;
    piece->cell_count = piece->is_lines ? lines : piece->cell_count;
    piece->skipped_count = (size_t)vertices + (piece->is_lines ? 0 : (size_t)lines);
    return SPD_OK;
}

static spd_binary_type parse_type(const char *name, bool is_swapped)
{
    const char *digits = name + strcspn(name, "0123456789");
    const size_t bytes = !strcmp(digits, "8")    ? 1
                         : !strcmp(digits, "16") ? 2
                         : !strcmp(digits, "32") ? 4
                         : !strcmp(digits, "64") ? 8
                                                 : 0;
    const char kind = (char)(*name == 'F' ? 'f' : *name == 'U' ? 'u' : 'i');
    return (spd_binary_type){kind, kind == 'f' && bytes < 4 ? 0 : bytes, is_swapped};
}

static spd_status start_array(xml_reader *reader, const char **attributes, spd_error *error)
{
    vtk_array model = reader->model;
    const char *format = attribute(attributes, "format");
    double offset = 0;
    model.name = attribute(attributes, "Name");
    model.type = parse_type(attribute(attributes, "type"), model.type.is_swapped);
    model.encoding = strcmp(format, "ascii") == 0 ? VTK_ASCII : VTK_BASE64;
    model.width = 1;
    SPD_TRY(read_count(attributes, "NumberOfComponents", &model.width, error));
    SPD_TRY(read_numbers(attributes, "offset", 1, &offset, error));
    SPD_REQUIRE(!reader->compressor || model.encoding == VTK_ASCII, error,
                "the data is compressed with %s; save it with ZLib or without compression",
                reader->compressor);
    if (strcmp(format, "appended") == 0) {
        model.offset = (size_t)spd_clamp(offset, 0, (double)reader->text->size);
    } else {
        model.start = model.end = tag_end(reader);
    }
    return vtk_add_array(reader->all, reader->piece, model, &reader->array, error);
}

static bool is_closed(const char *start, const char *end)
{
    static const char closing[] = "</VTKFile>";
    for (const char *at = end - start > 4096 ? end - 4096 : start; at < end; at++) {
        if (strncmp(at, closing, strlen(closing)) == 0) {
            return true;
        }
    }
    return false;
}

/** Raw bytes are no XML, so parsing ends here. */
static spd_status start_appended(xml_reader *reader, const char **attributes, spd_error *error)
{
    const char *start = tag_end(reader), *end = reader->text->data + reader->text->size;
    start += strspn(start, " \t\r\n");
    SPD_REQUIRE(*start++ == '_', error, "the appended data is missing; is the file truncated?");
    SPD_REQUIRE(is_closed(start, end), error,
                "the appended data is not followed by </VTKFile>; is the file truncated?");
    for (vtk_piece *piece = reader->first_piece; piece; piece = piece->next) {
        for (vtk_array *array = piece->arrays; array; array = array->next) {
            if (!array->start) {
                array->start = array->offset < (size_t)(end - start) ? start + array->offset : end;
                array->end = end;
                array->encoding =
                    strcmp(attribute(attributes, "encoding"), "base64") == 0 ? VTK_BASE64 : VTK_RAW;
            }
        }
    }
    reader->is_appended = true;
    XML_StopParser(reader->parser, XML_FALSE);
    return SPD_OK;
}

static spd_status follow_reference(xml_reader *reader, const char *file, spd_error *error)
{
    const char *path = spd_path_beside(&reader->all->pool, reader->path, file);
    SPD_ALLOCATED(path, error);
    return vtk_read_file(reader->all, path, reader->blocks[reader->depth], reader->file_depth + 1,
                         error);
}

static spd_status start_element(xml_reader *reader, const char *name, const char **attributes,
                                spd_error *error)
{
    static const char *const sections[] = {"Points",      "Cells",     "Polys",   "Lines",
                                           "Coordinates", "PointData", "CellData"};
    SPD_REQUIRE(reader->depth < VTK_DEPTH_LIMIT, error,
                "elements are nested beyond the limit of %d", VTK_DEPTH_LIMIT);
    const char *label = attribute(attributes, "name");
    const char *file = attribute(attributes, *attribute(attributes, "file") ? "file" : "Source");
    const bool is_block = !strcmp(name, "Block") || !strcmp(name, "DataSet") ||
                          !strcmp(name, "Piece") || !strcmp(name, "Partitions");
    reader->depth++;
    reader->blocks[reader->depth] = *label && is_block
                                        ? spd_pool_format(&reader->all->pool, "%.200s", label)
                                        : reader->blocks[reader->depth - 1];
    if (reader->depth == 1) {
        return start_file(reader, name, attributes, error);
    }
    if (*file && is_block) {
        return follow_reference(reader, file, error);
    }
    if (strcmp(name, "ImageData") == 0) {
        const char *direction = attribute(attributes, "Direction");
        SPD_REQUIRE(!*direction || strcmp(direction, "1 0 0 0 1 0 0 0 1") == 0, error,
                    "the image is turned; save it as .vtu");
        SPD_TRY(read_numbers(attributes, "Origin", 3, reader->image.origin.at, error));
        return read_numbers(attributes, "Spacing", 3, reader->image.spacing.at, error);
    }
    if (strcmp(name, "Piece") == 0 &&
        (*attribute(attributes, "NumberOfPoints") || *attribute(attributes, "Extent"))) {
        return start_piece(reader, attributes, error);
    }
    for (size_t i = 0; i < SPD_COUNT(sections) && reader->piece; i++) {
        reader->model.section =
            strcmp(name, sections[i]) == 0 ? sections[i] : reader->model.section;
    }
    if (strcmp(name, "DataArray") == 0 && reader->model.section) {
        return start_array(reader, attributes, error);
    }
    return strcmp(name, "AppendedData") == 0 ? start_appended(reader, attributes, error) : SPD_OK;
}

static void stop_on_failure(xml_reader *reader, spd_status status)
{
    if (status != SPD_OK) {
        spd_error_prefix(reader->error, "%s:%lu: ", reader->path,
                         XML_GetCurrentLineNumber(reader->parser));
        reader->status = status;
        XML_StopParser(reader->parser, XML_FALSE);
    }
}

static void on_start(void *data, const char *name, const char **attributes)
{
    xml_reader *reader = data;
    reader->array = NULL;
    reader->last_event = tag_start(reader);
    stop_on_failure(reader, start_element(reader, name, attributes, reader->error));
}

static void on_end(void *data, const char *name)
{
    xml_reader *reader = data;
    reader->depth -= reader->depth > 0;
    reader->array = NULL;
    if (reader->model.section && strcmp(name, reader->model.section) == 0) {
        reader->model.section = NULL;
    }
}

/** An array's text stays in the file, so this only notes how far it reaches. */
static void on_text(void *data, const char *text, int length)
{
    (void)text, (void)length;
    xml_reader *reader = data;
    reader->last_event = tag_start(reader);
    if (reader->array && reader->array->start) {
        reader->array->end = tag_end(reader);
    }
}

static void on_doctype(void *data, const char *name, const char *system, const char *public,
                       int has_subset)
{
    (void)name, (void)system, (void)public;
    xml_reader *reader = data;
    stop_on_failure(reader, has_subset ? SPD_FAIL(SPD_BAD_INPUT, reader->error,
                                                  "a VTK file defines no XML entities")
                                       : SPD_OK);
}

static spd_status feed(xml_reader *reader, spd_error *error)
{
    const char *at = reader->text->data, *end = at + reader->text->size;
    for (int size = CHUNK_BYTES; size == CHUNK_BYTES; at += size) {
        size = end - at < CHUNK_BYTES ? (int)(end - at) : CHUNK_BYTES;
        SPD_REQUIRE(at - reader->last_event < TAG_LIMIT, error,
                    "%s: a tag or comment is beyond the limit of %d bytes", reader->path,
                    TAG_LIMIT);
        if (XML_Parse(reader->parser, at, size, size < CHUNK_BYTES) != XML_STATUS_OK) {
            const enum XML_Error code = XML_GetErrorCode(reader->parser);
            SPD_REQUIRE(reader->status != SPD_OK || reader->is_appended, error, "%s:%lu: %s",
                        reader->path, XML_GetCurrentLineNumber(reader->parser),
                        code == XML_ERROR_NO_ELEMENTS || code == XML_ERROR_UNCLOSED_TOKEN
                            ? "the XML ends early; is the file truncated?"
                            : XML_ErrorString(code));
            break;
        }
    }
    return reader->status;
}

spd_status vtk_parse_xml(vtk_collection *all, const spd_text *text, const char *path,
                         const char *block, int depth, spd_error *error)
{
    xml_reader reader = {all,
                         text,
                         path,
                         block,
                         depth,
                         XML_ParserCreate("UTF-8"),
                         .error = error,
                         .blocks = {block},
                         .last_event = text->data};
    SPD_ALLOCATED(reader.parser, error);
    XML_SetUserData(reader.parser, &reader);
    XML_SetElementHandler(reader.parser, on_start, on_end);
    XML_SetCharacterDataHandler(reader.parser, on_text);
    XML_SetStartDoctypeDeclHandler(reader.parser, on_doctype);
    const spd_status status = feed(&reader, error);
    XML_ParserFree(reader.parser);
    return status;
}

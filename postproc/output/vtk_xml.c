#include "output/vtk_xml.h"

#include <errno.h>
#include <stdlib.h>

#include "fail.h"
#include "output/decimal.h"

static int64_t base64_size(uint64_t bytes)
{
    return (int64_t)((bytes + 2) / 3 * 4);
}

static void base64_encode(const unsigned char *bytes, size_t count, char *text)
{
    static const char DIGITS[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
    for (size_t i = 0; i < count; i += 3, text += 4) {
        const bool second = i + 1 < count, third = i + 2 < count;
        const uint32_t bits = (uint32_t)bytes[i] << 16 | (second ? bytes[i + 1] << 8 : 0) |
                              (third ? bytes[i + 2] : 0);
        text[0] = DIGITS[bits >> 18];
        text[1] = DIGITS[bits >> 12 & 63];
        text[2] = second ? DIGITS[bits >> 6 & 63] : '=';
        text[3] = third ? DIGITS[bits & 63] : '=';
    }
}

static void move_to(spd_vtk_file *file, int64_t offset)
{
    if (file->cause == 0 && fseeko(file->output->stream, offset, SEEK_SET) != 0) {
        file->cause = errno;
    }
}

static void write_spool(const spd_spool *spool)
{
    spd_vtk_file *file = spool->file;
    char text[SPD_SPOOL_BYTES / 3 * 4];
    const size_t size = (size_t)base64_size(spool->held_bytes);
    base64_encode(spool->held, spool->held_bytes, text);
    move_to(file, spool->place + base64_size(spool->written));
    if (file->cause == 0 && fwrite(text, 1, size, file->output->stream) != size) {
        file->cause = errno;
    }
}

spd_status spd_vtk_begin(spd_vtk_file *file, spd_side_file *output, const char *data_set,
                         spd_error *error)
{
    *file = (spd_vtk_file){.output = output};
    SPD_REQUIRE(ftello(output->stream) >= 0, error,
                "%s is a pipe, and VTK's formats need a file; only CSV can be piped", output->name);
    file->spools = malloc(SPD_VTK_MOST_ARRAYS * sizeof *file->spools);
    SPD_ALLOCATED(file->spools, error);
    fprintf(output->stream,
            "<?xml version=\"1.0\"?>\n"
            "<VTKFile type=\"%s\" version=\"1.0\" byte_order=\"%s\" header_type=\"UInt64\">\n",
            data_set, __BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__ ? "LittleEndian" : "BigEndian");
    return SPD_OK;
}

void spd_vtk_put_time(spd_vtk_file *file, double time)
{
    fprintf(file->output->stream,
            "<DataArray type=\"Float64\" Name=\"TimeValue\" NumberOfTuples=\"1\" "
            "format=\"ascii\">%s</DataArray>\n",
            spd_decimal_of(time).text);
}

/* VTK spells a text as the numbers of its bytes, so nothing in it can be taken for markup. */
void spd_vtk_put_texts(spd_vtk_file *file, const char *name, size_t count, const char *const *texts)
{
    FILE *stream = file->output->stream;
    fprintf(stream, "<Array type=\"String\" Name=\"%s\" NumberOfTuples=\"%zu\" format=\"ascii\">",
            name, count);
    for (size_t i = 0; i < count; i++) {
        for (const char *letter = texts[i]; *letter; letter++) {
            fprintf(stream, "%d ", *letter);
        }
        fputs("0 ", stream);
    }
    fputs("</Array>\n", stream);
}

spd_spool *spd_vtk_declare(spd_vtk_file *file, spd_array array, uint64_t count)
{
    static const char *const TYPES[] = {[SPD_FLOAT64] = "Float64",
                                        [SPD_INT64] = "Int64",
                                        [SPD_INT32] = "Int32",
                                        [SPD_UINT8] = "UInt8"};
    FILE *stream = file->output->stream;
    fprintf(stream,
            "<DataArray type=\"%s\" Name=\"%s\" NumberOfComponents=\"%d\" format=\"binary\">\n",
            TYPES[array.type], array.name, array.components);
    spd_spool *spool = &file->spools[file->spool_count++];
    spool->array = array;
    spool->write = write_spool;
    spool->file = file;
    spool->place = ftello(stream);
    spool->written = spool->held_bytes = 0;
    const uint64_t bytes = count * spd_array_entry_bytes(array);
    spd_spool_put(spool, &bytes, sizeof bytes);
    move_to(file, spool->place + base64_size(sizeof bytes + bytes));
    fputs("\n</DataArray>\n", stream);
    return spool;
}

void spd_vtk_end_tags(spd_vtk_file *file)
{
    fputs("</VTKFile>\n", file->output->stream);
}

spd_status spd_vtk_end(spd_vtk_file *file, spd_status status, spd_error *error)
{
    for (size_t i = 0; i < file->spool_count && status == SPD_OK; i++) {
        spd_spool_finish(&file->spools[i]);
    }
    free(file->spools);
    file->spools = NULL;
    if (status == SPD_OK && file->cause != 0) {
        errno = file->cause;
        return spd_cannot_write(file->output->name, error);
    }
    return status;
}

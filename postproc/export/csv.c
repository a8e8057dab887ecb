#include <math.h>
#include <string.h>

#include "export/export.h"
#include "fail.h"
#include "output/decimal.h"

/* Quoted where CSV needs it, and behind an apostrophe where a spreadsheet would see a formula. */
static const char *as_cell(spd_pool *pool, const char *text)
{
    char *cell = spd_pool_alloc(pool, 2 * strlen(text) + 4, 1), *end = cell;
    if (!cell) {
        return NULL;
    }
    const char *quote = strpbrk(text, ",\"\r\n") ? "\"" : "";
    end = stpcpy(end, quote);
    end = stpcpy(end, strspn(text, "=+-@") > 0 ? "'" : "");
    for (; *text; text++) {
        end = stpcpy(end, *text == '"' ? "\"" : "");
        *end++ = *text;
    }
    stpcpy(end, quote);
    return cell;
}

static char *put_cell(char *end, double value)
{
    *end = ',';
    return spd_decimal_put(end + 1, value);
}

static void put_track(const spd_particle_reader *reader, size_t slot, spd_time_span span,
                      const char *name, FILE *stream)
{
    for (size_t time = 0; time < span.count; time++) {
        const size_t index = time * reader->count + slot;
        if (isnan(reader->track[SPD_TRACK_X][index])) {
            continue;
        }
        char row[(SPD_TRACK_COLUMNS + 4) * SPD_DECIMAL_BYTES] = ",";
        char *end = spd_decimal_put_count(row + 1, reader->first + slot);
        end = put_cell(end, reader->layout.times[span.first + time]);
        for (int c = SPD_TRACK_X; c <= SPD_TRACK_W; c++) {
            end = put_cell(end, reader->track[c][index]);
        }
        end = put_cell(end, reader->values[SPD_PARTICLE_DIAMETER][slot]);
        *end++ = '\n';
        fputs(name, stream);
        fwrite(row, 1, (size_t)(end - row), stream);
    }
}

spd_status spd_export_csv(const spd_export_selection *selection, spd_side_file *output,
                          spd_error *error)
{
    spd_h5 *file = &selection->result->file;
    fputs("group,id,t,x,y,z,u,v,w,diameter\n", output->stream);
    for (size_t g = 0; g < selection->group_count; g++) {
        spd_particle_reader reader;
        SPD_TRY(spd_particle_reader_open(&reader, selection->result, &selection->groups[g]));
        const char *name = as_cell(&file->pool, selection->groups[g].name);
        SPD_ALLOCATED(name, error);
        while (!ferror(output->stream) && spd_particle_reader_next(&reader, selection->span)) {
            for (size_t slot = 0; slot < reader.count; slot++) {
                put_track(&reader, slot, selection->span, name, output->stream);
            }
        }
    }
    return file->status;
}

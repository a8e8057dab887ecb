#include "output/decimal.h"
#include "sample/sample.h"

static spd_status open_csv(const sample_job *job, spd_side_file *output, void **state,
                           spd_error *error)
{
    (void)error;
    for (int c = 0; c < SAMPLE_COLUMNS; c++) {
        if (sample_has_column(job, c)) {
            fprintf(output->stream, "%s%s", c ? "," : "", SAMPLE_LABELS[c].name);
        }
    }
    fputc('\n', output->stream);
    *state = output;
    return SPD_OK;
}

static bool encode(const sample_job *job, sample_block *block)
{
    (void)job;
    block->encoded.size = 0;
    char *end =
        bytes_extend(&block->encoded, block->count * SAMPLE_COLUMNS * (SPD_DECIMAL_BYTES + 1));
    if (!end) {
        return false;
    }
    for (size_t row = 0; row < block->count; row++) {
        end = spd_decimal_put_count(end, (uint64_t)block->values[SAMPLE_REALIZATION][row]);
        for (int c = SAMPLE_T; c < SAMPLE_COLUMNS; c++) {
            if (block->values[c]) {
                *end = ',';
                end = spd_decimal_put(end + 1, block->values[c][row]);
            }
        }
        *end++ = '\n';
    }
    block->encoded.size = (size_t)(end - block->encoded.data);
    return true;
}

static spd_status write_csv(void *state, const sample_block *block, spd_error *error)
{
    const spd_side_file *output = state;
    const size_t size = block->encoded.size;
    return fwrite(block->encoded.data, 1, size, output->stream) == size
               ? SPD_OK
               : spd_cannot_write(output->name, error);
}

const sample_format SAMPLE_CSV = {
    .ending = ".csv", .open = open_csv, .encode = encode, .write = write_csv};

#include "table_row.h"

#include <math.h>
#include <string.h>

void spd_cell_copy(spd_cell cell, char words[SPD_CELL_BYTES])
{
    const size_t length = cell.length < SPD_CELL_BYTES ? cell.length : SPD_CELL_BYTES - 1;
    memcpy(words, cell.start, length);
    words[length] = '\0';
}

static bool read_number(spd_cell *cell)
{
    char words[SPD_CELL_BYTES];
    spd_cell_copy(*cell, words);
    char *mark = words + strcspn(words, ".,");
    const char written = *mark;
    const size_t decimals = written ? strspn(mark + 1, "0123456789") : 0;
    if (written == ',' && decimals > 0) {
        *mark = '.';
    }
    if (cell->length >= SPD_CELL_BYTES ||
        spd_number_scan(words, &cell->value) != words + cell->length) {
        cell->value = NAN;
        return false;
    }
    cell->mark = written;
    const double size = fabs(cell->value);
    cell->may_be_grouped = decimals == 3 && mark[4] == '\0' && size >= 1 && size < 1000;
    return true;
}

static bool is_blank(char c)
{
    return c == ' ' || c == '\t';
}

/** Where a cell ends among blanks. A unit in brackets and "@ t=0" belong to the name before. */
static const char *end_among_blanks(const char *at)
{
    const bool is_name = !strchr("([0123456789+-.", *at);
    for (;;) {
        at += strcspn(at, " \t\n");
        const char *next = at + strspn(at, " \t");
        if (!is_name || (*next != '(' && *next != '[' && *next != '@')) {
            return at;
        }
        at = *next == '@' ? next + 1 + strspn(next + 1, " ") : next + strcspn(next, ")]\n");
    }
}

/** Returns the separator or line end after the cell. */
static const char *scan_cell(const char *at, char separator, spd_cell *cell)
{
    while (is_blank(*at) && (*at != separator || separator == ' ')) {
        at++;
    }
    const char *start = at, *end = at;
    const bool is_quoted = *at == '"' || *at == '\'';
    if (is_quoted) {
        const char stops[] = {*at, '\n', '\0'};
        end = at + 1 + strcspn(at + 1, stops);
        while (end[0] == *at && end[1] == *at) {
            end += 2 + strcspn(end + 2, stops);
        }
        start++;
        at = *end == *at ? end : at;
    }
    const bool is_closed = is_quoted && at == end;
    const char stops[] = {separator, '\n', separator == ' ' ? '\t' : '\0', '\0'};
    at = separator == ' ' && !is_closed ? end_among_blanks(at) : at + strcspn(at, stops);
    // Text after a closing quote stays part of the cell, so that "1"2 is no number.
    end = is_closed && end + 1 + strspn(end + 1, " \t") >= at ? end : at;
    while (start < end && is_blank(*start)) {
        start++;
    }
    while (end > start && is_blank(end[-1])) {
        end--;
    }
    *cell = (spd_cell){start, (size_t)(end - start), .value = NAN};
    return at;
}

/** The common case in one pass: a number with a decimal point, and the separator right after it. */
static const char *scan_plain_number(const char *at, char separator, spd_cell *cell)
{
    while (*at == ' ') {
        at++;
    }
    double value;
    const char *end = spd_number_scan(at, &value);
    if (!end || (*end != separator && *end != '\n') || end - at >= SPD_CELL_BYTES) {
        return NULL;
    }
    const char *mark = memchr(at, '.', (size_t)(end - at));
    *cell = (spd_cell){at, (size_t)(end - at), value, mark ? '.' : '\0',
                       mark && end - mark == 4 && strspn(mark + 1, "0123456789") == 3 &&
                           fabs(value) >= 1 && fabs(value) < 1000};
    return end;
}

void spd_row_split(spd_row *row, const char *line, char separator)
{
    row->count = row->number_count = row->word_count = 0;
    size_t seen = 0;
    for (const char *at = line; seen < SPD_TABLE_COLUMN_LIMIT; at++) {
        spd_cell *cell = &row->cells[seen++];
        const char *after_number = scan_plain_number(at, separator, cell);
        at = after_number ? after_number : scan_cell(at, separator, cell);
        if (cell->length > 0) {
            const bool is_number = after_number || read_number(cell);
            row->number_count += is_number;
            row->word_count += !is_number;
            row->count = seen;
        }
        if (*at == '\n' || *at == '\0') {
            break;
        }
    }
    row->trailing_count = separator == ' ' ? 0 : seen - row->count;
}

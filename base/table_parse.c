/* Finding a table's separator, names and rows. */
#include <math.h>
#include <string.h>

#include "fail.h"
#include "table.h"
#include "table_row.h"
#include "units.h"

enum { SAMPLED_LINES = 200 };

typedef struct {
    const char *start;
    size_t number;
} text_line;

typedef struct {
    spd_table *table;
    char separator;
    text_line sample[SAMPLED_LINES]; /**< the first lines that are not blank */
    size_t sample_count;
    size_t comma_line, point_line, grouped_line; /**< the first of each way to write numbers */
    size_t plain_comma_line;                     /**< of a comma that cannot group thousands */
    spd_row row;
} table_parser;

static const char *next_line(const char *line)
{
    const char *end = strchr(line, '\n');
    return end ? end + 1 : line + strlen(line);
}

/** Such as #N/A, #DIV/0! or #NAME?, in any language; or a cell too narrow for its number. */
static bool is_spreadsheet_error(const char *line)
{
    const size_t length = *line == '#' ? 1 + strspn(line + 1, "ABCDEFGHIJKLMNOPQRSTUVWXYZ/0") : 0;
    const size_t hashes = strspn(line, "#");
    return (length > 3 && (line[length] == '!' || line[length] == '?')) ||
           strncmp(line, "#N/A", 4) == 0 || (length == 3 && strncmp(line, "#NV", 3) == 0) ||
           (hashes > 2 && line[hashes] && strchr(",;\t", line[hashes]));
}

/** What follows the comment mark, or NULL if the line is no comment. */
static const char *comment_text(const char *line)
{
    while (*line == ' ' || *line == '\t') {
        line++;
    }
    if (!strchr("#%!/", *line) || is_spreadsheet_error(line)) {
        return NULL;
    }
    const size_t marks = line[0] == '/' && line[1] == '/' ? 2 : strspn(line, "#%!");
    return marks > 0 ? line + marks : NULL;
}

/** Whether the line is empty, or holds only separators or a drawn rule. */
static bool is_void(const char *line)
{
    return (*line < '0' || *line > '9') && strchr("\n", line[strspn(line, " \t,;|-=+:\"")]) != NULL;
}

/** Keeps, of a long run of comments, only the last ones, which may hold the names. */
static void sample_lines(table_parser *parser, const char *text)
{
    size_t number = 1, comments = 0;
    for (const char *line = text; *line && parser->sample_count < SAMPLED_LINES; number++) {
        if (!is_void(line)) {
            comments = comment_text(line) ? comments + 1 : 0;
            parser->sample_count -= comments > 20;
            parser->sample[parser->sample_count++] = (text_line){line, number};
        }
        line = next_line(line);
    }
}

/** The separator is the one that yields the most numbers, and then the fewest other cells. */
static void choose_separator(table_parser *parser)
{
    size_t most_numbers = 0, fewest_words = SIZE_MAX;
    for (const char *separator = ",;\t| "; *separator; separator++) {
        size_t numbers = 0, words = 0;
        for (size_t i = 0; i < parser->sample_count; i++) {
            if (!comment_text(parser->sample[i].start)) {
                spd_row_split(&parser->row, parser->sample[i].start, *separator);
                numbers += parser->row.number_count;
                words += parser->row.number_count > 0 ? parser->row.word_count : 0;
            }
        }
        if (numbers > most_numbers || (numbers == most_numbers && words < fewest_words)) {
            parser->separator = *separator;
            most_numbers = numbers;
            fewest_words = words;
        }
    }
}

/** The first sampled line with the usual counts of numbers and words, which a title lacks. */
static size_t find_first_row(table_parser *parser)
{
    size_t numbers[SAMPLED_LINES], words[SAMPLED_LINES], best = parser->sample_count, votes = 0;
    for (size_t i = 0; i < parser->sample_count; i++) {
        spd_row_split(&parser->row, parser->sample[i].start, parser->separator);
        numbers[i] = comment_text(parser->sample[i].start) ? 0 : parser->row.number_count;
        words[i] = parser->row.word_count;
        size_t same = 0, first = i;
        for (size_t j = i + 1; numbers[i] > 0 && j-- > 0;) {
            if (numbers[j] == numbers[i] && words[j] == words[i]) {
                same++;
                first = j;
            }
        }
        if (same > votes || (same > 0 && same == votes && numbers[i] >= numbers[best])) {
            best = first;
            votes = same;
        }
    }
    return best;
}

static void split_names(table_parser *parser, size_t index)
{
    const char *line = parser->sample[index].start, *comment = comment_text(line);
    spd_row_split(&parser->row, comment ? comment : line, parser->separator);
    if (parser->separator == '\t' && parser->row.count == 1) {
        spd_row_split(&parser->row, comment ? comment : line, ' ');
    }
}

/** Whether the line holds units, such as "m" or "[m/s]", for the names above it. */
static bool is_unit_row(table_parser *parser, size_t index)
{
    split_names(parser, index);
    size_t lengths = 0;
    for (size_t i = 0; i < parser->row.count; i++) {
        char unit[SPD_CELL_BYTES];
        spd_conversion conversion;
        spd_cell_copy(parser->row.cells[i], unit);
        const char *bare = strchr("([", unit[0]) ? spd_unit_split(unit) : unit;
        lengths += *bare && spd_unit_convert(bare, "m", &conversion);
    }
    return lengths >= 2;
}

/** The nearest line above the rows with a name for each column; else the nearest with names. */
static size_t find_header(table_parser *parser, size_t first_row, size_t width)
{
    size_t fallback = first_row;
    for (size_t i = first_row; i-- > 0;) {
        if (is_unit_row(parser, i) || parser->row.number_count > 0) {
            continue;
        }
        const bool is_comment = comment_text(parser->sample[i].start) != NULL;
        if (parser->row.count == width && !is_comment) {
            return i;
        }
        if (parser->row.word_count > 1 && !is_comment) {
            return fallback < first_row ? fallback : i;
        }
        if (fallback == first_row && (parser->row.count == width || !is_comment)) {
            fallback = i;
        }
    }
    return fallback;
}

static spd_status read_names(table_parser *parser, size_t header, bool has_units, spd_error *error)
{
    spd_table *table = parser->table;
    split_names(parser, header);
    table->header_line = parser->sample[header].number;
    table->column_count = parser->row.count;
    table->columns = spd_pool_alloc(&table->pool, table->column_count, sizeof *table->columns);
    SPD_ALLOCATED(table->columns, error);
    for (size_t pass = 0; pass <= has_units; pass++) {
        split_names(parser, header + pass);
        for (size_t i = 0; i < table->column_count && i < parser->row.count; i++) {
            char *words = spd_pool_alloc(&table->pool, SPD_CELL_BYTES, 1);
            SPD_ALLOCATED(words, error);
            spd_cell_copy(parser->row.cells[i], words);
            char *parameter = strstr(words, " @ "); // COMSOL's "u (m/s) @ t=0"
            if (parameter) {
                *parameter = '\0';
            }
            const char *unit = spd_unit_split(words);
            table->columns[i].name = pass == 0 ? words : table->columns[i].name;
            table->columns[i].unit = pass == 0 || *unit ? unit : words;
        }
    }
    return SPD_OK;
}

static void note_line(size_t *first, bool applies, size_t line)
{
    *first = *first == 0 && applies ? line : *first;
}

static spd_status store_row(table_parser *parser, size_t line, spd_error *error)
{
    spd_table *table = parser->table;
    const spd_row *row = &parser->row;
    SPD_REQUIRE(row->count <= table->column_count, error,
                "%s:%zu: the row has %zu cells, but line %zu names %zu columns%s", table->path,
                line, row->count, table->header_line, table->column_count,
                parser->separator == ',' ? "; with decimal commas, separate by semicolons" : "");
    SPD_REQUIRE(row->count + row->trailing_count >= table->column_count, error,
                "%s:%zu: the row has only %zu of the %zu cells that line %zu names; "
                "is the file truncated?",
                table->path, line, row->count, table->column_count, table->header_line);
    for (size_t i = 0; i < table->column_count; i++) {
        const spd_cell cell = i < row->count ? row->cells[i] : (spd_cell){"", .value = NAN};
        spd_column *column = &table->columns[i];
        column->values[table->row_count] = cell.value;
        note_line(&parser->comma_line, cell.mark == ',', line);
        note_line(&parser->plain_comma_line, cell.mark == ',' && !cell.may_be_grouped, line);
        note_line(&parser->point_line, cell.mark == '.', line);
        note_line(&parser->grouped_line, cell.may_be_grouped, line);
        if (!isfinite(cell.value) && !column->bad_line) {
            char words[SPD_CELL_BYTES];
            spd_cell_copy(cell, words);
            column->bad_line = line;
            column->bad_cell = spd_pool_format(&table->pool, "%s", words);
            SPD_ALLOCATED(column->bad_cell, error);
        }
    }
    table->lines[table->row_count++] = line;
    return SPD_OK;
}

static spd_status allocate_rows(spd_table *table, const char *text, spd_error *error)
{
    // A full row has a character for each column, so shorter lines cannot inflate the count.
    size_t capacity = 1;
    for (const char *line = text, *next; *line; line = next) {
        next = next_line(line);
        capacity += (size_t)(next - line) >= table->column_count && *line != '\n';
    }
    SPD_REQUIRE(capacity - 1 <= SPD_TABLE_ROW_LIMIT, error, "%s has more than the limit of %d rows",
                table->path, SPD_TABLE_ROW_LIMIT);
    table->lines = spd_pool_alloc(&table->pool, capacity, sizeof *table->lines);
    SPD_ALLOCATED(table->lines, error);
    for (size_t i = 0; i < table->column_count; i++) {
        table->columns[i].values = spd_pool_alloc(&table->pool, capacity, sizeof(double));
        SPD_ALLOCATED(table->columns[i].values, error);
    }
    return SPD_OK;
}

static spd_status read_rows(table_parser *parser, text_line from, const char *header,
                            spd_error *error)
{
    SPD_TRY(allocate_rows(parser->table, from.start, error));
    const size_t header_length = (size_t)(next_line(header) - header);
    size_t number = from.number;
    for (const char *line = from.start; *line; line = next_line(line), number++) {
        if (is_void(line) || comment_text(line) || strncmp(line, header, header_length) == 0) {
            continue;
        }
        spd_row_split(&parser->row, line, parser->separator);
        SPD_TRY(store_row(parser, number, error));
    }
    const bool comma_is_decimal =
        !parser->point_line && (parser->separator == ';' || parser->plain_comma_line);
    SPD_REQUIRE(
        !parser->comma_line || !parser->grouped_line || comma_is_decimal, error,
        "%s:%zu: it is ambiguous whether the comma or point in a number such as 1,234 marks "
        "decimals or thousands; save with one decimal mark and no thousands separators",
        parser->table->path, parser->grouped_line);
    return SPD_OK;
}

static spd_status parse(table_parser *parser, const char *text, spd_error *error)
{
    spd_table *table = parser->table;
    sample_lines(parser, text);
    choose_separator(parser);
    const size_t first_row = find_first_row(parser);
    SPD_REQUIRE(first_row < parser->sample_count, error, "%s: the file %s", table->path,
                parser->sample_count == 0 ? "is empty" : "has no rows of numbers");
    spd_row_split(&parser->row, parser->sample[first_row].start, parser->separator);
    SPD_REQUIRE(parser->row.count < SPD_TABLE_COLUMN_LIMIT, error,
                "%s:%zu: the row reaches the limit of %d columns", table->path,
                parser->sample[first_row].number, SPD_TABLE_COLUMN_LIMIT);
    const size_t header = find_header(parser, first_row, parser->row.count);
    SPD_REQUIRE(header < first_row, error,
                "%s:%zu: the columns have no names; put a header line such as x,y,z above this row",
                table->path, parser->sample[first_row].number);
    const bool has_units = header + 1 < first_row && is_unit_row(parser, header + 1);
    SPD_TRY(read_names(parser, header, has_units, error));
    const size_t preamble = (size_t)(parser->sample[header].start - text);
    table->preamble =
        spd_pool_format(&table->pool, "%.*s", preamble < 65536 ? (int)preamble : 65536, text);
    SPD_ALLOCATED(table->preamble, error);
    return read_rows(parser, parser->sample[header + 1 + has_units], parser->sample[header].start,
                     error);
}

/** Spreadsheets and web pages pad with no-break spaces. */
static void replace_hard_spaces(char *text)
{
    for (char *at = strstr(text, "\xC2\xA0"); at; at = strstr(at, "\xC2\xA0")) {
        at[0] = at[1] = ' ';
    }
}

spd_status spd_table_parse(spd_text *text, const char *path, spd_table *table, spd_error *error)
{
    *table = (spd_table){0};
    table->path = spd_pool_format(&table->pool, "%s", path);
    SPD_ALLOCATED(table->path, error);
    replace_hard_spaces(text->data);
    table_parser parser = {.table = table};
    const spd_status status = parse(&parser, text->data, error);
    if (status != SPD_OK) {
        spd_table_free(table);
    }
    return status;
}

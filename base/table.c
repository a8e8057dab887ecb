/* Asking a table for its columns. */
#include "table.h"

#include <string.h>
#include <strings.h>

#include "fail.h"
#include "suggest.h"
#include "units.h"

spd_status spd_table_read(const char *path, spd_table *table, spd_error *error)
{
    *table = (spd_table){0};
    spd_text text;
    SPD_TRY(spd_text_read(path, SPD_FILE_LIMIT, &text, error));
    const spd_status status = spd_table_parse(&text, path, table, error);
    spd_text_free(&text);
    return status;
}

void spd_table_free(spd_table *table)
{
    spd_pool_free(&table->pool);
    *table = (spd_table){0};
}

int spd_table_find(const spd_table *table, const char *name)
{
    for (size_t i = 0; i < table->column_count; i++) {
        if (strcasecmp(table->columns[i].name, name) == 0) {
            return (int)i;
        }
    }
    return -1;
}

spd_status spd_table_numbers_at(spd_table *table, size_t index, const char *si_unit,
                                const double **values, spd_error *error)
{
    const spd_column *column = &table->columns[index];
    SPD_REQUIRE(!column->bad_line, error,
                "%s:%zu: column '%s' holds '%s', where a finite number is needed", table->path,
                column->bad_line, column->name, column->bad_cell);
    spd_conversion to_si = {1, 0};
    SPD_REQUIRE(!si_unit || spd_unit_convert(column->unit, si_unit, &to_si), error,
                "%s:%zu: column '%s' has the unit '%s', which cannot be converted to %s; "
                "export it in SI units",
                table->path, table->header_line, column->name, column->unit, si_unit);
    *values = column->values;
    if (to_si.factor != 1 || to_si.offset != 0) {
        double *converted = spd_pool_alloc(&table->pool, table->row_count, sizeof *converted);
        SPD_ALLOCATED(converted, error);
        for (size_t row = 0; row < table->row_count; row++) {
            converted[row] = to_si.factor * column->values[row] + to_si.offset;
        }
        *values = converted;
    }
    return SPD_OK;
}

spd_status spd_table_numbers(spd_table *table, const char *name, const char *si_unit,
                             const double **values, spd_error *error)
{
    const int index = spd_table_find(table, name);
    if (index < 0) {
        const char *names[SPD_TABLE_COLUMN_LIMIT];
        for (size_t i = 0; i < table->column_count; i++) {
            names[i] = table->columns[i].name;
        }
        spd_error_set(error, "%s:%zu: there is no column '%s'; the file has ", table->path,
                      table->header_line, name);
        spd_error_list(error, names, table->column_count);
        return SPD_BAD_INPUT;
    }
    const spd_column *first = &table->columns[index];
    for (const spd_column *other = first + 1; other < table->columns + table->column_count;
         other++) {
        SPD_REQUIRE(strcmp(other->name, first->name) != 0 ||
                        memcmp(other->values, first->values, table->row_count * sizeof(double)) ==
                            0,
                    error, "%s:%zu: two different columns are named '%s'; rename one", table->path,
                    table->header_line, first->name);
    }
    return spd_table_numbers_at(table, (size_t)index, si_unit, values, error);
}

/* Tables of named columns of numbers, as people and programs save them: separated by commas,
 * semicolons, tabs, bars or blanks; with decimal commas, quotes, units, comments, titles and empty
 * rows; in any encoding that text.h reads. */
#ifndef SPD_TABLE_H
#define SPD_TABLE_H

#include "pool.h"
#include "text.h"

enum { SPD_TABLE_COLUMN_LIMIT = 1000, SPD_TABLE_ROW_LIMIT = 20000000 };

typedef struct {
    const char *name; /**< without quotes, padding and unit */
    const char *unit; /**< as in "x (mm)" or a row of units; or "" */
    double *values;   /**< (row_count) as written; NaN where a cell is no number */
    size_t bad_line;  /**< of the first cell that is no finite number; or 0 */
    const char *bad_cell;
} spd_column;

typedef struct {
    const char *path;
    const char *preamble; /**< the lines above the names */
    size_t column_count, row_count;
    spd_column *columns;
    size_t header_line;
    size_t *lines; /**< (row_count) the file's line of each row, from 1 */
    spd_pool pool;
} spd_table;

/** A table has names and at least one row. Columns of words are no error until they are asked
 *  for. After a failure there is nothing to free. */
spd_status spd_table_read(const char *path, spd_table *table, spd_error *error);

/** The same for text that is already decoded, which it overwrites. `path` is for messages. */
spd_status spd_table_parse(spd_text *text, const char *path, spd_table *table, spd_error *error);

void spd_table_free(spd_table *table);

/** The first column of that name in any letter case, or -1. */
int spd_table_find(const spd_table *table, const char *name);

/** The numbers of a column, converted to `si_unit` ("m", "m/s", ...; NULL for as written). They
 *  live as long as the table. Refuses a cell that is no finite number and a unit that does not fit,
 *  naming the line, and a missing column, listing those that the file has. */
spd_status spd_table_numbers(spd_table *table, const char *name, const char *si_unit,
                             const double **values, spd_error *error);

/** The same by the column's index. */
spd_status spd_table_numbers_at(spd_table *table, size_t index, const char *si_unit,
                                const double **values, spd_error *error);

#endif

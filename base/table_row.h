/* One line of a table, cut into cells. */
#ifndef SPD_TABLE_ROW_H
#define SPD_TABLE_ROW_H

#include "table.h"

enum { SPD_CELL_BYTES = 128 };

typedef struct {
    const char *start; /**< without quotes and padding */
    size_t length;
    double value;        /**< NaN for a word */
    char mark;           /**< the number's decimal mark, or 0 */
    bool may_be_grouped; /**< like 1,234 or 1.234, where the mark might separate thousands */
} spd_cell;

typedef struct {
    spd_cell cells[SPD_TABLE_COLUMN_LIMIT];
    size_t count;          /**< up to the last cell that is not empty */
    size_t trailing_count; /**< of empty cells after it */
    size_t number_count, word_count;
} spd_row;

/** The separator ' ' stands for any run of blanks and tabs. */
void spd_row_split(spd_row *row, const char *line, char separator);

/** The cell as a string, shortened if need be. */
void spd_cell_copy(spd_cell cell, char words[SPD_CELL_BYTES]);

#endif

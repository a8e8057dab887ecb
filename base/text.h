/* The one reader of files and of numbers, which takes text as people save it. */
#ifndef SPD_TEXT_H
#define SPD_TEXT_H

#include "spindrift/base.h"

/** The most that a data file may hold, after unpacking [bytes]. */
#define SPD_FILE_LIMIT ((size_t)4 << 30)

/** A file's content. A NUL follows the last byte. Starts as {0}. */
typedef struct {
    char *data;
    size_t size;
} spd_text;

/** The bytes of a file, unpacked if it is gzip. More than `limit` bytes are refused. */
spd_status spd_bytes_read(const char *path, size_t limit, spd_text *bytes, spd_error *error);

/** A text file as UTF-8 with LF line ends and no byte-order mark. It may be saved as UTF-8,
 *  UTF-16, UTF-32 or Windows-1252, with any line ends, and be gzip. Errors name the path. */
spd_status spd_text_read(const char *path, size_t limit, spd_text *text, spd_error *error);

/** Does the same to bytes from spd_bytes_read, in place. */
spd_status spd_text_decode(spd_text *text, spd_error *error);

void spd_text_free(spd_text *text);

/** Whether `packed` bytes may grow to `unpacked`: real data does, a decompression bomb does not. */
bool spd_unpacking_is_plausible(size_t packed, size_t unpacked);

/** The line, counted from 1, on which `place` lies. */
size_t spd_text_line(const spd_text *text, const char *place);

/** Reads the number at the very start of `text`, in any locale: 1.5, -2e-3, +.5, 1.0D-3, and also
 *  nan and inf, so check what you get. Returns what follows it, or NULL if there is no number. */
const char *spd_number_scan(const char *text, double *value);

/** Whether all of `text`, apart from blanks around it, is one finite number. */
bool spd_number_parse(const char *text, double *value);

#endif

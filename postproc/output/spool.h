/* One array of an output file, filled value by value and handed to its file a block at a time, so
 * that many arrays can grow side by side in little memory. */
#ifndef SPD_SPOOL_H
#define SPD_SPOOL_H

#include "output/h5.h"

typedef enum { SPD_FLOAT64, SPD_INT64, SPD_INT32, SPD_UINT8 } spd_value_type;

typedef struct {
    const char *name;
    spd_value_type type;
    int components; /**< 1, 3 or 9 */
} spd_array;

/** The size of one entry, with all its components. */
size_t spd_array_entry_bytes(spd_array array);

/** Holds whole entries of every array, and whole triples for base64. */
enum { SPD_SPOOL_BYTES = 72 * 1024 };

typedef struct spd_spool {
    spd_array array;
    void (*write)(const struct spd_spool *spool); /**< takes `held`; failures stay in the file */
    void *file;
    int64_t place;    /**< where in the file: a dataset, or an offset */
    uint64_t written; /**< [bytes] before `held` */
    size_t held_bytes;
    unsigned char held[SPD_SPOOL_BYTES];
} spd_spool;

void spd_spool_put(spd_spool *spool, const void *values, size_t bytes);
void spd_spool_put_index(spd_spool *spool, int64_t index);

/** Writes what is left. */
void spd_spool_finish(spd_spool *spool);

/** Starts a spool as a new dataset of `count` entries. */
void spd_spool_in_h5(spd_spool *spool, spd_h5 *file, hid_t group, spd_array array, uint64_t count);

/** Finishes such a spool, and closes its dataset. */
void spd_spool_close_h5(spd_spool *spool);

#endif

/* Datasets of integer codes, named by CF's flag_values and flag_meanings. */
#ifndef SPD_CODES_H
#define SPD_CODES_H

#include "output/h5.h"

/** Codes from 0 stand for `names`, and -1 for `none` if that is given. */
spd_status spd_h5_name_codes(spd_h5 *file, hid_t dataset, const char *none, size_t count,
                             const char *const *names);

/** The names of the codes from 0, of a dataset that has a `none`. They are kept in the file's pool.
 */
spd_status spd_h5_code_names(spd_h5 *file, hid_t dataset, size_t *count, const char *const **names);

#endif

/* Values that the sections on particles share, read in the manner of reader.h. */
#ifndef SPD_CASE_GEOMETRY_H
#define SPD_CASE_GEOMETRY_H

#include "case/reader.h"

/** The map's vector, which is required, as a unit vector. */
spd_vec3 case_direction(case_reader *reader, case_node *map, const char *key);

/** A list of at least `least` numbers, in the case's memory; NULL after a mistake. With `rising`,
 *  each must exceed the one before. */
const double *case_as_numbers(case_reader *reader, case_node *node, size_t least, case_range range,
                              bool rising);

#endif

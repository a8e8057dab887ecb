/* The `statistics` section. A run only checks and stores it; `stats` reads it from the result. */
#ifndef SPD_STATISTICS_SECTION_H
#define SPD_STATISTICS_SECTION_H

#include "case/reader.h"
#include "stats/particles/options.h"

/** `map` may be NULL. The options point into the reader's memory. */
spd_status statistics_read(case_reader *reader, case_node *map, spd_study_options *options);

#endif

/* All that a result depends on, as lines of "name = value": the program's version, each setting,
 * and a checksum for each file. Paths are left out, so a case may move between runs. */
#ifndef SPD_INPUTS_H
#define SPD_INPUTS_H

#include "case/setup.h"

/** The text lives as long as the case. */
spd_status inputs_describe(case_setup *setup, const char **text, spd_error *error);

/** Whether the two differ, whatever the order of their lines; if so, `changes` says how. */
bool inputs_differ(const char *before, const char *now, spd_error *changes);

#endif

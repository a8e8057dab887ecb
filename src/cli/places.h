/* Files that come with the program. They are found from where it lies, so an install can move. */
#ifndef SPD_PLACES_H
#define SPD_PLACES_H

#include <limits.h>

#include "spindrift/base.h"

/** Finds `relative`, such as "share/spindrift/cases", under the prefix of an installed program.
 *  A build folder stands in for the prefix, with links to the checkout: see spd_link_in_build. */
spd_status places_find(const char *relative, char path[PATH_MAX], spd_error *error);

#endif

#include "cli/places.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "fail.h"

spd_status places_find(const char *relative, char path[PATH_MAX], spd_error *error)
{
    char folder[PATH_MAX], candidate[2 * PATH_MAX];
    char *slash = realpath("/proc/self/exe", folder) ? strrchr(folder, '/') : NULL;
    if (!slash) {
        return SPD_FAIL(SPD_FAILED, error, "cannot tell where the program lies: /proc is missing");
    }
    *slash = '\0';
    for (int installed = 0; installed < 2; installed++) {
        snprintf(candidate, sizeof candidate, "%s/%s%s", folder, installed ? "../" : "", relative);
        if (realpath(candidate, path)) {
            return SPD_OK;
        }
    }
    return SPD_FAIL(SPD_FAILED, error,
                    "cannot find %s; install spindrift as a whole, with 'cmake --install', or run "
                    "it from its build folder",
                    candidate);
}

#include "spindrift/base.h"

const char *spd_version(void)
{
    return SPD_VERSION;
}

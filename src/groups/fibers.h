/* A group of fibers: fibers_section.c reads it from the case, and fibers.c runs it. */
#ifndef SPD_GROUP_FIBERS_H
#define SPD_GROUP_FIBERS_H

#include "fibers/fiber.h"
#include "groups/group.h"

typedef struct {
    spd_fiber_options options;
    spd_vec3 belt_velocity; /**< [m/s] */
    double statistics_from; /**< [s] */
    const char *const *patch_names;
} fiber_settings;

spd_status fibers_read(case_setup *setup, case_group *group);
spd_status fibers_bind(case_setup *setup, case_group *group);
void fibers_describe(const case_setup *setup, const case_group *group, FILE *out);

#endif

/* A group of particles: particles_section.c reads it from the case, and particles.c runs it. */
#ifndef SPD_GROUP_PARTICLES_H
#define SPD_GROUP_PARTICLES_H

#include "groups/group.h"
#include "particles/release.h"

typedef struct {
    spd_motion_options motion;
    spd_release release;
    const char *const *patch_names;
} particle_settings;

spd_status particles_read(case_setup *setup, case_group *group);
spd_status particles_bind(case_setup *setup, case_group *group);
void particles_describe(const case_setup *setup, const case_group *group, FILE *out);

/** Reads the starts in the file that `node` names. `release` holds the group's diameter, NaN if
 *  it has none, and its velocity, which stand in for columns that the file lacks. */
spd_status release_file_read(case_setup *setup, case_node *node, spd_release *release);

#endif

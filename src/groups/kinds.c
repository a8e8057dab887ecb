#include "groups/group.h"

extern const group_kind PARTICLE_KIND, FIBER_KIND;

const group_kind *const GROUP_KINDS[GROUP_MOST_KINDS + 1] = {
    &PARTICLE_KIND,
    &FIBER_KIND,
};

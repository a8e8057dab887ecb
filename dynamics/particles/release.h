/* Where, when and how the particles of a group start. */
#ifndef SPD_RELEASE_H
#define SPD_RELEASE_H

#include "particles/particle.h"

typedef enum {
    SPD_RELEASE_POINT,
    SPD_RELEASE_BOX,
    SPD_RELEASE_PATCH,
    SPD_RELEASE_LIST
} spd_release_kind;

typedef struct {
    const char *name; /**< keys the group's random numbers, so other groups do not move it */
    uint64_t seed;
    spd_release_kind kind;
    spd_vec3 point; /**< [m] */
    spd_box box;    /**< only its part inside the flow is used */
    int patch;
    const spd_start *list; /**< starts used in turn, over and over; their realization is ignored */
    size_t list_count;
    double diameter;   /**< [m]; with the next two, unused by a list */
    spd_vec3 velocity; /**< [m/s], unless with_flow */
    bool with_flow;
    uint64_t realizations; /**< particle i reads field i mod this; 0 gives each its own, field i */
} spd_release;

/** Refuses a release that would start particles outside the flow. */
spd_status spd_release_check(const spd_release *release, const spd_flow *flow, spd_error *error);

/** The start of particle `id`, whatever the size of the group. */
spd_status spd_release_draw(const spd_release *release, const spd_flow *flow, spd_probe *probe,
                            uint64_t id, spd_start *start, spd_error *error);

#endif

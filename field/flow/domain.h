/* The region that a flow fills. A box and a mesh answer the same questions, those of boundary.h. */
#ifndef SPD_FLOW_DOMAIN_H
#define SPD_FLOW_DOMAIN_H

#include "flow/boundary.h"
#include "flow/extras.h"
#include "flow/lookahead.h"
#include "flow/near_wall.h"
#include "flow/quantity.h"
#include "flow/summary.h"

typedef struct spd_domain spd_domain;

/** One thread's access to a domain; a kind that remembers things puts this first in its own. */
typedef struct {
    const spd_domain *domain;
    const spd_carrying *carrying; /**< set by a mesh's `carry` */
} spd_cursor;

typedef struct {
    void (*free)(spd_domain *domain);
    spd_cursor *(*cursor_create)(const spd_domain *domain);
    void (*cursor_free)(spd_cursor *cursor);
    /** Sets the quantities that the domain gives, in `slopes` (3) too unless that is NULL. Moves
     *  a position outside to the nearest place inside, and then returns false. */
    bool (*sample)(spd_cursor *cursor, spd_vec3 *position, double time, spd_state *state,
                   spd_state *slopes);
    void (*survey)(spd_cursor *cursor, size_t index, spd_vec3 *position, double *time,
                   spd_state *state);
    bool (*trace)(spd_cursor *cursor, spd_vec3 from, spd_vec3 to, const double *standoff,
                  spd_hit *hit);
    double (*nearest)(spd_cursor *cursor, spd_vec3 position, const bool *wanted, spd_hit *nearest);
    double (*cell_length)(spd_cursor *cursor, spd_vec3 position, spd_vec3 direction);
    spd_hit (*draw_on_patch)(const spd_domain *domain, int patch, spd_random *random);
    spd_vec3 (*draw_inside)(const spd_domain *domain, spd_random *random);
    /* See lookahead.h. A box has none of them. */
    bool (*is_clear)(spd_cursor *cursor, spd_vec3 from, spd_vec3 to, double radius);
    bool (*screen)(spd_cursor *cursor, const spd_screened_path *path, spd_suspects *suspects);
    bool (*is_beside)(spd_cursor *cursor, spd_vec3 position);
    double (*next_time)(const spd_domain *domain, double time);
    /* See near_wall.h. Only one thread at a time is in `carry`; `probe` is the cursor's own. */
    spd_status (*carry)(const spd_flow *flow, spd_cursor *cursor, spd_probe *probe,
                        bool has_wall_law, spd_error *error);
    bool (*near_wall)(spd_cursor *cursor, spd_probe *probe, spd_vec3 position, double time,
                      spd_near_wall *wall);
} spd_domain_kind;

/** Each kind puts this first in its own struct. */
struct spd_domain {
    const spd_domain_kind *kind;
    spd_flow_summary summary; /**< the flow completes what depends on its formulas */
    spd_quantities given;
    spd_quantities constant_bits; /**< those of the given that are in `constants` */
    spd_state constants;

    size_t survey_count;
    int patch_count;
    spd_patch *patches;
    const struct spd_mesh *mesh; /**< for faces.h; NULL for a box */
};

/** A box, which may be unbounded. Its survey covers the times up to `survey_end` [s]. */
spd_status spd_box_domain_create(spd_box bounds, double survey_end, spd_domain **domain,
                                 spd_error *error);

/** Reads options->file, but for the quantities that are `typed`. Even after a failure the domain is
 *  to be freed, unless it is NULL. */
spd_status spd_mesh_domain_create(const spd_flow_options *options, const spd_flow_extras *extras,
                                  spd_quantities typed, spd_domain **domain, spd_error *error);

#endif

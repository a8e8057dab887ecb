/* What a solver must know of a flow so as not to step over any of it. */
#ifndef SPD_FLOW_LOOKAHEAD_H
#define SPD_FLOW_LOOKAHEAD_H

#include "flow/quantity.h"

/** Whether `position` lies in the cell in which the probe last read the air, or in one that touches
 *  it. Always true without a mesh. */
bool spd_probe_is_beside(spd_probe *probe, spd_vec3 position);

/** True only if no patch comes within `radius` [m] of the segment. It is quick, and may be false
 *  although none does. */
bool spd_probe_is_clear(spd_probe *probe, spd_vec3 from, spd_vec3 to, double radius);

/** A value may stray by `least` plus `share` of itself. */
typedef struct {
    double least[SPD_QUANTITY_COUNT], share[SPD_QUANTITY_COUNT];
} spd_slack;

typedef struct {
    spd_vec3 start, middle, end; /**< [m] the probe last read the air at the end, which is inside */
    const spd_slack *slack;
} spd_screened_path;

enum { SPD_MOST_SUSPECTS = 30 };

typedef struct {
    int count;
    double at[SPD_MOST_SUSPECTS]; /**< as shares of the path, from its end backwards */
} spd_suspects;

/** Finds where a path on a mesh is in cells whose own values stray from the straight line between
 *  those of its first and last cell, epsilon and omega aside. That is far quicker than reading the
 * air in each. False if the path is too long or too curved for it, or leaves the mesh. */
bool spd_probe_screen(spd_probe *probe, const spd_screened_path *path, spd_suspects *suspects);

/** [s] the first stored time of a transient flow after `time`; INFINITY if there is none. */
double spd_flow_next_time(const spd_flow *flow, double time);

/** The formula that gives the quantity, or NULL if none does or it is a constant. */
const char *spd_flow_formula_of(const spd_flow *flow, spd_quantity quantity);

#endif

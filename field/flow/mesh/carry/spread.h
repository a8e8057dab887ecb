/* Turning the gains of a budget into changes of the velocity at the elements' vertices. */
#ifndef SPD_MESH_SPREAD_H
#define SPD_MESH_SPREAD_H

#include "flow/mesh/carry/budget.h"

/** The smooth part: each cell gets the velocity that fits its faces' gains best, and its faces and
 *  points the mean of those around. `change` is its root mean square by volume [m/s]. */
spd_status spd_spread_smoothly(spd_budget *budget, double *change, spd_error *error);

/** Gives the first values off a wall the layer's own speed towards it, which continuity sets. */
spd_status spd_spread_to_layer(spd_budget *budget, spd_error *error);

/** The rest: each face's centre moves along the normal until the face has its gain exactly. */
spd_status spd_spread_rest(spd_budget *budget, spd_error *error);

/** At a lip the flow turns within a cell, which then makes air on one side of the separating
 *  streamline and loses it on the other. The hub is changed so that it does not. */
spd_status spd_spread_at_lips(spd_budget *budget, spd_error *error);

#endif

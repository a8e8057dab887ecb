/* Finding quantities among a file's columns or arrays, by their usual names and by flow.columns. */
#ifndef SPD_READ_NAMES_H
#define SPD_READ_NAMES_H

#include "flow/quantity.h"
#include "pool.h"

/** What a column can mean, beyond the quantities. */
enum {
    SPD_X = SPD_QUANTITY_COUNT,
    SPD_Y,
    SPD_Z,
    SPD_RADIUS,
    SPD_AXIAL,
    SPD_RADIAL,
    SPD_SWIRL,
    SPD_MOMENTUM,
    SPD_MEANING_COUNT = SPD_MOMENTUM + 3
};

typedef struct {
    const char *name; /**< without its unit */
    int width;        /**< components */
} spd_array_name;

typedef struct {
    int array; /**< -1 if there is none */
    int component;
} spd_match;

/** Refuses keys of flow.columns that name no quantity. */
spd_status spd_names_check(const spd_flow_options *options, spd_error *error);

/** The file's name that flow.columns gives for a key, or NULL. */
const char *spd_names_mapped(const spd_flow_options *options, const char *key);

void spd_names_match(const spd_flow_options *options, const spd_array_name *arrays, size_t count,
                     spd_match matches[SPD_MEANING_COUNT]);

/** Refuses a name in flow.columns that is not among the arrays. */
spd_status spd_names_require_mapped(const spd_flow_options *options, const spd_array_name *arrays,
                                    size_t count, spd_error *error);

/** "a, b, c", shortened if need be; NULL if there is no memory. */
const char *spd_names_list(spd_pool *pool, const spd_array_name *arrays, size_t count);

/** The names of the arrays that are used for the air, as a list. */
const char *spd_names_used(spd_pool *pool, const spd_array_name *arrays,
                           const spd_match matches[SPD_MEANING_COUNT]);

/** Makes a radius beside a lone x or z the second coordinate of a half-plane, and sets the axis.
 *  Returns whether it did. */
bool spd_names_settle_radius(spd_match matches[SPD_MEANING_COUNT], int *axis);

/** Makes a velocity, where there is none, of a momentum or of components about the axis, in place.
 *  Returns whether it was the latter. */
bool spd_names_settle_velocity(double *values[SPD_MEANING_COUNT], size_t count, int axis);

/** The SI unit of a meaning. */
const char *spd_names_unit(int meaning);

#endif

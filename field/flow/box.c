/* The domain of a formula flow: a box whose finite faces are the patches xmin ... zmax. */
#include <float.h>
#include <stdlib.h>

#include "fail.h"
#include "flow/flow_private.h"
#include "flow/wall/box_walls.h"

enum {
    SURVEY_SIDE = 17,
    SURVEY_TIMES = 5,
    SURVEY_PLACES = SURVEY_SIDE * SURVEY_SIDE * SURVEY_SIDE
};

typedef struct {
    int axis;
    double sign;  /**< of the outward normal */
    double level; /**< [m] */
} box_face;

typedef struct {
    spd_domain domain;
    spd_patch patches[6];
    box_face faces[6];
    double tolerance;  /**< [m] this far beyond a face is still on it */
    double survey_end; /**< [s] */
    bool has_walls;    /**< they have been looked for */
    spd_box_walls walls;
} box_domain;

static const box_domain *box_of(const spd_domain *domain)
{
    return (const box_domain *)domain;
}

static void box_free(spd_domain *domain)
{
    free(domain);
}

static spd_cursor *box_cursor_create(const spd_domain *domain)
{
    spd_cursor *cursor = malloc(sizeof *cursor);
    if (cursor) {
        *cursor = (spd_cursor){.domain = domain};
    }
    return cursor;
}

static void box_cursor_free(spd_cursor *cursor)
{
    free(cursor);
}

/** [m] negative inside */
static double beyond(const box_face *face, spd_vec3 position)
{
    return face->sign * (position.at[face->axis] - face->level);
}

static spd_hit hit_on(const box_domain *box, int patch, spd_vec3 position, double standoff)
{
    const box_face *face = &box->faces[patch];
    spd_hit hit = {.patch = patch, .position = position};
    hit.position.at[face->axis] = face->level - face->sign * standoff;
    hit.normal.at[face->axis] = face->sign;
    return hit;
}

static bool clamp_inside(const box_domain *box, spd_vec3 *position)
{
    bool is_inside = true;
    for (int i = 0; i < box->domain.patch_count; i++) {
        const double distance = beyond(&box->faces[i], *position);
        if (distance > 0) {
            position->at[box->faces[i].axis] = box->faces[i].level;
        }
        is_inside &= distance <= box->tolerance;
    }
    return is_inside;
}

static bool box_sample(spd_cursor *cursor, spd_vec3 *position, double time, spd_state *state,
                       spd_state *slopes)
{
    (void)time, (void)state, (void)slopes;
    return clamp_inside(box_of(cursor->domain), position);
}

/** The place at `fraction` along an axis, over 1 m where the box is unbounded. */
static double along(const spd_box *bounds, int axis, double fraction)
{
    const double min = bounds->min.at[axis], max = bounds->max.at[axis];
    const double low = isfinite(min) ? min : isfinite(max) ? max - 1 : 0;
    return low + fraction * (isfinite(max) ? max - low : 1);
}

static void box_survey(spd_cursor *cursor, size_t index, spd_vec3 *position, double *time,
                       spd_state *state)
{
    (void)state;
    for (int axis = 0; axis < 3; axis++, index /= SURVEY_SIDE) {
        position->at[axis] = along(&cursor->domain->summary.bounds, axis,
                                   (double)(index % SURVEY_SIDE) / (SURVEY_SIDE - 1));
    }
    *time = box_of(cursor->domain)->survey_end * (double)index / (SURVEY_TIMES - 1);
}

static bool box_trace(spd_cursor *cursor, spd_vec3 from, spd_vec3 to, const double *standoff,
                      spd_hit *hit)
{
    const box_domain *box = box_of(cursor->domain);
    bool is_hit = false;
    for (int i = 0; i < box->domain.patch_count; i++) {
        const double radius = standoff ? standoff[i] : 0;
        const double start = beyond(&box->faces[i], from) + radius;
        const double end = beyond(&box->faces[i], to) + radius;
        if (!(end > 0 && end > start)) {
            continue;
        }
        const double fraction = start < 0 ? start / (start - end) : 0;
        if (!is_hit || fraction < hit->fraction) {
            const spd_vec3 position = vec3_add_scaled(from, fraction, vec3_sub(to, from));
            *hit = hit_on(box, i, position, spd_clamp(radius - start, 0, radius));
            hit->fraction = fraction;
            is_hit = true;
        }
    }
    if (is_hit) {
        clamp_inside(box, &hit->position);
    }
    return is_hit;
}

static double box_nearest(spd_cursor *cursor, spd_vec3 position, const bool *wanted,
                          spd_hit *nearest)
{
    const box_domain *box = box_of(cursor->domain);
    spd_vec3 inside = position;
    clamp_inside(box, &inside);
    double least = INFINITY;
    for (int i = 0; i < box->domain.patch_count; i++) {
        const spd_hit foot = hit_on(box, i, inside, 0);
        const double distance = vec3_distance(position, foot.position);
        if ((!wanted || wanted[i]) && distance < least) {
            least = distance;
            *nearest = foot;
        }
    }
    return least;
}

static double box_cell_length(spd_cursor *cursor, spd_vec3 position, spd_vec3 direction)
{
    (void)cursor, (void)position, (void)direction;
    return INFINITY;
}

static spd_vec3 box_draw_inside(const spd_domain *domain, spd_random *random)
{
    spd_vec3 position;
    for (int axis = 0; axis < 3; axis++) {
        position.at[axis] = along(&domain->summary.bounds, axis, spd_random_uniform(random));
    }
    return position;
}

static spd_hit box_draw_on_patch(const spd_domain *domain, int patch, spd_random *random)
{
    return hit_on(box_of(domain), patch, box_draw_inside(domain, random), 0);
}

static spd_status box_carry(const spd_flow *flow, spd_cursor *cursor, spd_probe *probe,
                            bool has_wall_law, spd_error *error)
{
    (void)cursor, (void)has_wall_law, (void)error;
    box_domain *box = (box_domain *)flow->domain;
    if (!box->has_walls) {
        spd_box_walls_find(&box->walls, flow->domain, probe);
        box->has_walls = true;
    }
    return SPD_OK;
}

static bool box_near_wall(spd_cursor *cursor, spd_probe *probe, spd_vec3 position, double time,
                          spd_near_wall *wall)
{
    return spd_box_walls_near(&box_of(cursor->domain)->walls, probe, position, time, wall);
}

static const spd_domain_kind box_kind = {
    .free = box_free,
    .cursor_create = box_cursor_create,
    .cursor_free = box_cursor_free,
    .sample = box_sample,
    .survey = box_survey,
    .trace = box_trace,
    .nearest = box_nearest,
    .cell_length = box_cell_length,
    .draw_on_patch = box_draw_on_patch,
    .draw_inside = box_draw_inside,
    .carry = box_carry,
    .near_wall = box_near_wall,
};

static void add_faces(box_domain *box, spd_box bounds, int axis)
{
    static const char *const names[3][2] = {{"xmin", "xmax"}, {"ymin", "ymax"}, {"zmin", "zmax"}};
    const spd_vec3 size = vec3_sub(bounds.max, bounds.min);
    for (int side = 0; side < 2; side++) {
        const box_face face = {axis, 2 * side - 1, (side ? bounds.max : bounds.min).at[axis]};
        if (!isfinite(face.level)) {
            continue;
        }
        const int index = box->domain.patch_count++;
        box->faces[index] = face;
        box->tolerance = spd_max(box->tolerance, 16 * DBL_EPSILON * fabs(face.level));
        box->patches[index] = (spd_patch){
            .name = names[axis][side],
            .kind = SPD_PATCH_OPEN,
            .face_count = 1,
            .area = size.at[(axis + 1) % 3] * size.at[(axis + 2) % 3],
            .partner = -1,
            .to_partner = motion_identity(),
        };
        if (isfinite(size.at[axis])) {
            box->patches[index].partner = side ? index - 1 : index + 1;
            box->patches[index].to_partner.shift.at[axis] = -face.sign * size.at[axis];
        }
    }
}

spd_status spd_box_domain_create(spd_box bounds, double survey_end, spd_domain **domain,
                                 spd_error *error)
{
    for (int axis = 0; axis < 3; axis++) {
        SPD_REQUIRE(bounds.min.at[axis] < bounds.max.at[axis], error,
                    "domain.box runs from %g to %g in %c; max must be above min",
                    bounds.min.at[axis], bounds.max.at[axis], "xyz"[axis]);
    }
    box_domain *box = calloc(1, sizeof *box);
    SPD_ALLOCATED(box, error);
    const spd_vec3 size = vec3_sub(bounds.max, bounds.min);
    box->survey_end = survey_end;
    box->domain = (spd_domain){
        .kind = &box_kind,
        .summary = {.shape = SPD_SHAPE_FORMULA,
                    .source = "formulas",
                    .bounds = bounds,
                    .axis = vec3(0, 0, 1),
                    .volume = size.x * size.y * size.z,
                    .is_steady = true,
                    .is_uniform = true},
        .survey_count = survey_end > 0 ? SURVEY_PLACES * SURVEY_TIMES : SURVEY_PLACES,
        .patches = box->patches,

    };
    for (int axis = 0; axis < 3; axis++) {
        add_faces(box, bounds, axis);
    }
    *domain = &box->domain;
    return SPD_OK;
}

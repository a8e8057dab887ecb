#include "core/limiter.h"

#include <stdlib.h>

#include "fail.h"
#include "flow/enclosure/enclosure.h"
#include "flow/lookahead.h"
#include "flow/summary.h"
#include "flow/vapour.h"
#include "vec3.h"

/* What may go unseen between a step's ends. In the velocity it is a thousandth of the speed, plus
 * a part of the eddies' speed that the steps leave unresolved anyway. k and its kin change a body's
 * path only statistically, so they may be rougher than the air's properties. */
static const double SPEED_SHARE = 1e-3, GUST_SHARE = 0.25, STILL_AIR = 1e-12; /* [m/s] */
static const double TURBULENCE_SHARE = 0.5, PROPERTY_SHARE = 5e-3;

/* Next to dry air, a relative humidity or a mass fraction of vapour below these is of no account.
 */
static const double DRY_HUMIDITY = 1e-3, DRY_VAPOUR = 1e-6;

/** Halvings of a step in search of every cell, and in search of a formula's feature. */
enum { MOST_CELL_HALVINGS = 14, MOST_FORMULA_HALVINGS = 48 };

/** Cells that are not convex may not know their own points, so a piece that is shorter than this
 *  share of its cell is halved no further. */
static const double LEAST_CELLS = 1.0 / 8;

/** A formula such as x - x is never bounded tightly. After this many bounds its step is refused,
 *  unless it is shorter than that share of the run. */
enum { MOST_BOUNDS = 200 };
static const double LEAST_BLIND_STEP = 1e-3;

_Static_assert(SPD_VAPOUR + 1 == SPD_QUANTITY_COUNT, "the humidity is the last formula");

struct spd_limiter {
    const spd_world *world;
    spd_probe *probe;
    bool has_mesh, has_eddies;
    bool has_vapour; /**< droplets read it from the mesh */
    spd_slack slack; /**< of the step in hand */
    int formula_count;
    int air_formula_count; /**< a formula of the humidity follows these, as SPD_VAPOUR */
    struct {
        spd_enclosure *enclosure;
        spd_quantity quantity;
    } formulas[SPD_QUANTITY_COUNT];
};

static spd_slack fixed_slack(bool has_eddies)
{
    spd_slack slack = {0};
    for (spd_quantity q = SPD_K; q < SPD_QUANTITY_COUNT; q++) {
        const bool is_turbulence =
            q == SPD_K || q == SPD_EPSILON || q == SPD_OMEGA || SPD_BIT(q) & SPD_STRESS_BITS;
        slack.share[q] = is_turbulence ? TURBULENCE_SHARE : PROPERTY_SHARE;
        slack.least[q] = is_turbulence && !has_eddies ? INFINITY : 0;
    }
    return slack;
}

spd_status spd_limiter_create(const spd_world *world, spd_probe *probe, const char *humidity,
                              spd_limiter **limiter, spd_error *error)
{
    spd_limiter *made = *limiter = calloc(1, sizeof *made);
    SPD_ALLOCATED(made, error);
    made->world = world;
    made->probe = probe;
    made->has_mesh = spd_flow_summarise(world->flow)->cell_count > 0;
    made->has_eddies = spd_world_has_eddies(world);
    made->slack = fixed_slack(made->has_eddies);
    made->has_vapour = !world->relative_humidity && spd_flow_file_has(world->flow, SPD_VAPOUR);
    for (spd_quantity q = 0; q < SPD_QUANTITY_COUNT; q++) {
        const char *text = q == SPD_VAPOUR ? humidity : spd_flow_formula_of(world->flow, q);
        if (text) {
            SPD_TRY(
                spd_enclosure_create(text, &made->formulas[made->formula_count].enclosure, error));
            made->formulas[made->formula_count++].quantity = q;
            made->air_formula_count += q != SPD_VAPOUR;
        }
    }
    return SPD_OK;
}

void spd_limiter_free(spd_limiter *limiter)
{
    for (int i = 0; limiter && i < limiter->formula_count; i++) {
        spd_enclosure_free(limiter->formulas[i].enclosure);
    }
    free(limiter);
}

double spd_limiter_latest(const spd_limiter *limiter, double time)
{
    const spd_world *world = limiter->world;
    // A step that ended on a stored time may have missed it by a rounding error.
    const double stored = spd_flow_next_time(world->flow, time * (1 + 1e-12));
    return world->max_step > 0 ? spd_min(stored, time + world->max_step) : stored;
}

/** A step's path: the parabola that leaves with the body's velocity and ends where the step does.
 *  It goes by s, from 0 to 1. */
typedef struct {
    spd_limiter *limiter;
    const spd_moment *from;
    double duration;        /**< [s] */
    spd_vec3 heading, bend; /**< [m] the factors of s and s^2 */
    spd_air ends[2];        /**< the first is read only on a mesh */
    bool has_vapour;
    double vapours[2]; /**< at the ends, if it has */
    int bounds_left;
} step_path;

static spd_vec3 position_at(const step_path *path, double s)
{
    return vec3_add_scaled(path->from->position, s, vec3_add_scaled(path->heading, s, path->bend));
}

/** The part of the slack that is the step's own. */
static void allow_for_step(spd_limiter *limiter, double speed, double vapour)
{
    double *least = limiter->slack.least;
    least[SPD_U] = least[SPD_V] = least[SPD_W] = speed;
    least[SPD_VAPOUR] = vapour;
    if (limiter->has_eddies) {
        least[SPD_K] = speed * speed;
        for (int i = 0; i < 6; i++) {
            least[SPD_STRESS + i] = speed * speed;
        }
    }
}

/** How far a quantity of about that `size` may stray unseen. */
static double unseen(const step_path *path, spd_quantity quantity, double size)
{
    const spd_slack *slack = &path->limiter->slack;
    return slack->least[quantity] + slack->share[quantity] * size;
}

/* On a mesh, the air is read in each cell on the way whose own values stray. Where the path cannot
 * be screened so, it is halved until the air has been read in every cell. */

static bool strays_from_ends(const step_path *path, double s, const spd_air *air)
{
    const spd_state first = {.air = path->ends[0]}, last = {.air = path->ends[1]};
    const spd_state here = {.air = *air};
    for (spd_quantity q = SPD_U; q <= SPD_TEMPERATURE; q++) {
        const double expected = first.at[q] + s * (last.at[q] - first.at[q]);
        if (q != SPD_EPSILON && fabs(here.at[q] - expected) > unseen(path, q, expected)) {
            return true;
        }
    }
    const double vapour = path->vapours[0] + s * (path->vapours[1] - path->vapours[0]);
    return path->has_vapour &&
           fabs(spd_probe_vapour(path->limiter->probe) - vapour) > unseen(path, SPD_VAPOUR, vapour);
}

/** How many cells long the path is, by the one at `position`. */
static double length_in_cells(const step_path *path, spd_vec3 position)
{
    const spd_vec3 chord = vec3_add(path->heading, path->bend);
    return vec3_norm(chord) /
           spd_probe_cell_length(path->limiter->probe, position, vec3_unit(chord));
}

/** Reads the air at `s`, and says whether that is inside the flow. */
static bool shows_feature(const step_path *path, double s, bool *is_inside)
{
    const spd_vec3 position = position_at(path, s);
    spd_air air;
    *is_inside =
        spd_probe_air(path->limiter->probe, position, path->from->time + s * path->duration, &air);
    // The air jumps at a baffle however short the step, so one within a cell may pass.
    return *is_inside && strays_from_ends(path, s, &air) && length_in_cells(path, position) > 1;
}

static bool cells_hide_feature(const step_path *path, double low, double high, int halvings)
{
    spd_probe *probe = path->limiter->probe;
    const double s = (low + high) / 2;
    bool is_inside;
    if (shows_feature(path, s, &is_inside)) {
        return true;
    }
    const double cells = length_in_cells(path, position_at(path, s));
    if (halvings == MOST_CELL_HALVINGS || cells * (high - low) < LEAST_CELLS) {
        return false;
    }
    // The path is cut where it leaves the flow, so what follows is of no account.
    const bool is_open_before = !spd_probe_is_beside(probe, position_at(path, low));
    const bool is_open_after = is_inside && !spd_probe_is_beside(probe, position_at(path, high));
    return (is_open_before && cells_hide_feature(path, low, s, halvings + 1)) ||
           (is_open_after && cells_hide_feature(path, s, high, halvings + 1));
}

static bool mesh_hides_feature(step_path *path, spd_vec3 end, bool ends_inside)
{
    spd_probe *probe = path->limiter->probe;
    const spd_moment *from = path->from;
    const spd_screened_path outline = {from->position, position_at(path, 0.5), end,
                                       &path->limiter->slack};
    spd_suspects suspects;
    const bool is_screened = ends_inside && spd_probe_screen(probe, &outline, &suspects);
    // The middle counts too: a path may curve, and a straight one does in a wedge's half-plane.
    if (is_screened ? suspects.count == 0
                    : spd_probe_is_beside(probe, outline.start) &&
                          spd_probe_is_beside(probe, outline.middle)) {
        return false;
    }
    bool is_inside = spd_probe_air(probe, from->position, from->time, &path->ends[0]);
    path->vapours[0] = spd_probe_vapour(probe);
    if (!is_inside || !is_screened) {
        return is_inside && cells_hide_feature(path, 0, 1, 0);
    }
    while (suspects.count > 0) {
        if (shows_feature(path, suspects.at[--suspects.count], &is_inside)) {
            return true;
        }
    }
    return false;
}

/* In a formula, it is halved until bounds show each piece to be straight or to lie between its
 * ends' values, or a value is found that does not. */

static spd_affine bound_over(step_path *path, int formula, double low, double high)
{
    const spd_vec3 start = position_at(path, low), end = position_at(path, high);
    const double sag = (high - low) * (high - low) / 4, time = path->from->time;
    spd_affine variables[4];
    for (int axis = 0; axis < 3; axis++) {
        variables[axis] =
            spd_affine_line(start.at[axis], end.at[axis], sag * fabs(path->bend.at[axis]));
    }
    variables[3] = spd_affine_line(time + low * path->duration, time + high * path->duration, 0);
    path->bounds_left--;
    return spd_enclosure_bound(path->limiter->formulas[formula].enclosure, variables);
}

typedef struct {
    double s, value;
} formula_sample;

static formula_sample sample_formula(step_path *path, int formula, double s)
{
    return (formula_sample){s, bound_over(path, formula, s, s).middle};
}

static bool piece_hides_feature(step_path *path, int formula, spd_affine bound, formula_sample low,
                                formula_sample high, int halvings)
{
    const double slack = unseen(path, path->limiter->formulas[formula].quantity,
                                spd_max(fabs(low.value), fabs(high.value)));
    const double least = spd_min(low.value, high.value) - slack,
                 most = spd_max(low.value, high.value) + slack;
    if (bound.stray <= slack || (bound.low >= least && bound.high <= most) ||
        halvings == MOST_FORMULA_HALVINGS) {
        return false;
    }
    if (path->bounds_left <= 0) {
        return path->duration > LEAST_BLIND_STEP * path->limiter->world->end_time;
    }
    const formula_sample middle = sample_formula(path, formula, (low.s + high.s) / 2);
    return middle.value < least || middle.value > most ||
           piece_hides_feature(path, formula, bound_over(path, formula, low.s, middle.s), low,
                               middle, halvings + 1) ||
           piece_hides_feature(path, formula, bound_over(path, formula, middle.s, high.s), middle,
                               high, halvings + 1);
}

static bool formula_hides_feature(step_path *path, int formula)
{
    path->bounds_left = MOST_BOUNDS;
    const spd_affine bound = bound_over(path, formula, 0, 1);
    const double size = spd_max(spd_max(bound.low, -bound.high), 0);
    return bound.stray > unseen(path, path->limiter->formulas[formula].quantity, size) &&
           piece_hides_feature(path, formula, bound, sample_formula(path, formula, 0),
                               sample_formula(path, formula, 1), 0);
}

bool spd_limiter_allows(spd_limiter *limiter, const spd_moment *from, spd_vec3 position,
                        double time, const spd_air *air, bool is_inside, bool with_moisture)
{
    const int formula_count = with_moisture ? limiter->formula_count : limiter->air_formula_count;
    if (!(time > from->time) || (!limiter->has_mesh && formula_count == 0)) {
        return true;
    }
    step_path path;
    path.limiter = limiter;
    path.from = from;
    path.duration = time - from->time;
    path.heading = vec3_scale(from->velocity, path.duration);
    path.bend = vec3_sub(vec3_sub(position, from->position), path.heading);
    path.ends[1] = *air;
    path.has_vapour = with_moisture && limiter->has_vapour;
    path.vapours[1] = path.has_vapour ? spd_probe_vapour(limiter->probe) : 0;
    const double unseen_speed =
        SPEED_SHARE * sqrt(spd_max(vec3_dot(air->velocity, air->velocity),
                                   vec3_dot(from->velocity, from->velocity))) +
        (limiter->has_eddies ? GUST_SHARE * sqrt(air->k) : 0) + STILL_AIR;
    allow_for_step(limiter, unseen_speed,
                   path.has_vapour ? DRY_VAPOUR
                   : with_moisture ? DRY_HUMIDITY
                                   : INFINITY);
    const bool moves = vec3_taxicab(path.heading) + vec3_taxicab(path.bend) > 0;
    if (limiter->has_mesh && moves && mesh_hides_feature(&path, position, is_inside)) {
        return false;
    }
    for (int i = 0; i < formula_count; i++) {
        if (formula_hides_feature(&path, i)) {
            return false;
        }
    }
    return true;
}

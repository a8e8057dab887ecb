#include "flow/read/points/rim.h"

#include <stdlib.h>
#include <string.h>

#include "fail.h"

enum { FITTING_STEPS = 40, SHRINKING_STEPS = 12, COPIES = 4 /**< of a point, at most */ };

/** Outwards in 3D; in 2D, along the edge. */
static spd_vec3 facet_vector(int dimension, const spd_vec3 corners[3])
{
    const spd_vec3 along = vec3_sub(corners[1], corners[0]);
    return dimension == 2 ? along : vec3_cross(along, vec3_sub(corners[2], corners[0]));
}

static spd_rim_facet facet_opposite(const spd_simplices *all, const spd_cloud *cloud,
                                    spd_index simplex, int corner)
{
    static const int sides[2][4][3] = {{{1, 2, 1}, {2, 0, 2}, {0, 1, 0}},
                                       {{1, 2, 3}, {2, 0, 3}, {0, 1, 3}, {0, 2, 1}}};
    const spd_index other = all->across[simplex][corner];
    spd_rim_facet facet = {.inner = all->corners[simplex][corner],
                           .is_cut = other >= 0 && all->is_gap[other]};
    spd_vec3 corners[3];
    for (int i = 0; i < 3; i++) {
        facet.outer[i] = facet.points[i] =
            all->corners[simplex][sides[all->dimension == 3][corner][i]];
        corners[i] = cloud->points[facet.points[i]];
    }
    facet.normal = facet_vector(all->dimension, corners);
    if (all->dimension == 2) {
        facet.normal =
            vec3_cross(facet.normal,
                       vec3_cross(facet.normal, vec3_sub(cloud->points[facet.inner], corners[0])));
    }
    facet.normal = vec3_unit(facet.normal);
    return facet;
}

spd_status spd_rim_find(spd_rim *rim, const spd_simplices *all, const spd_cloud *cloud,
                        spd_pool *pool, spd_error *error)
{
    *rim = (spd_rim){0};
    // Each side of each simplex, and in 2D two more for each corner.
    SPD_NEW(rim->facets, pool,
            (size_t)all->count * (all->dimension + 1) +
                (all->dimension == 2 ? 2 * (size_t)cloud->count : 0),
            error);
    SPD_NEW(rim->is_on_rim, pool, cloud->count, error);
    for (spd_index simplex = 0; simplex < all->count; simplex++) {
        const spd_index first = rim->count;
        for (int corner = 0; corner <= all->dimension && !all->is_solid[simplex]; corner++) {
            const spd_index other = all->across[simplex][corner];
            if (other < 0 || all->is_solid[other]) {
                const spd_rim_facet facet = facet_opposite(all, cloud, simplex, corner);
                rim->facets[rim->count++] = facet;
                rim->is_on_rim[facet.points[0]] = rim->is_on_rim[facet.points[1]] =
                    rim->is_on_rim[facet.points[2]] = true;
            }
        }
        if (rim->count == first + 1) {
            rim->facets[first].is_alone = true;
        }
    }
    return SPD_OK;
}

static double depth_of(const spd_rim_facet *facet, const spd_cloud *cloud)
{
    return fabs(vec3_dot(facet->normal,
                         vec3_sub(cloud->points[facet->points[0]], cloud->points[facet->inner])));
}

static bool is_slowed(const spd_rim_facet *facet, const spd_cloud *cloud)
{
    const double *rate = cloud->values[cloud->values[SPD_EPSILON] ? SPD_EPSILON : SPD_OMEGA];
    spd_index point = facet->points[0];
    for (int i = 1; i < 3; i++) {
        const spd_vec3 inner = cloud->points[facet->inner];
        point = vec3_distance(cloud->points[facet->points[i]], inner) <
                        vec3_distance(cloud->points[point], inner)
                    ? facet->points[i]
                    : point;
    }
    return rate && spd_is_slowed(vec3_norm(spd_cloud_velocity(cloud, point)) /
                                     vec3_norm(spd_cloud_velocity(cloud, facet->inner)),
                                 rate[point] / rate[facet->inner]);
}

bool spd_rim_is_of_centres(const spd_rim *rim, const spd_cloud *cloud, int radial)
{
    spd_index slowed = 0, by_axis = 0;
    for (const spd_rim_facet *facet = rim->facets; facet < rim->facets + rim->count; facet++) {
        const double radius =
            radial < 0 ? INFINITY : fabs(cloud->points[facet->points[0]].at[radial]);
        const double depth = depth_of(facet, cloud);
        if (vec3_norm(spd_cloud_velocity(cloud, facet->points[0])) == 0 || radius < 0.01 * depth) {
            return false;
        }
        slowed += is_slowed(facet, cloud);
        by_axis += radius < 0.9 * depth;
    }
    return slowed > rim->count / 3 || by_axis > rim->count / 8;
}

/** Moves each point so that each of its facets goes out by half the depth of its simplex. */
static void fit_shifts(const spd_rim *rim, const spd_cloud *cloud, spd_vec3 *shifts,
                       spd_vec3 *changes, int *counts)
{
    for (int step = 0; step < FITTING_STEPS; step++) {
        for (const spd_rim_facet *facet = rim->facets; facet < rim->facets + rim->count; facet++) {
            // What cuts across a body's corner is far enough out already.
            const double goal = facet->is_cut && facet->is_alone && rim->is_on_rim[facet->inner]
                                    ? 0
                                    : depth_of(facet, cloud) / 2;
            for (int i = 0; i < cloud->dimension; i++) {
                const spd_index point = facet->points[i];
                changes[point] = vec3_add_scaled(
                    changes[point], goal - vec3_dot(facet->normal, shifts[point]), facet->normal);
                counts[point] += step == 0;
            }
        }
        for (spd_index point = 0; point < cloud->count; point++) {
            shifts[point] = vec3_add_scaled(shifts[point], counts[point] ? 1.0 / counts[point] : 0,
                                            changes[point]);
            changes[point] = vec3(0, 0, 0);
        }
    }
}

/** Shortens the shifts that would fold the layer, and returns whether there were any. */
static bool unfold(const spd_rim *rim, const spd_cloud *cloud, spd_vec3 *shifts, double factor)
{
    bool is_any_folded = false;
    for (const spd_rim_facet *facet = rim->facets; facet < rim->facets + rim->count; facet++) {
        spd_vec3 before[3], after[3];
        bool is_folded = false;
        for (int i = 0; i < 3; i++) {
            const spd_vec3 shift = shifts[facet->points[i]];
            before[i] = cloud->points[facet->points[i]];
            after[i] = vec3_add(before[i], shift);
            is_folded |= vec3_dot(shift, facet->normal) < -0.05 * vec3_norm(shift);
        }
        const spd_vec3 old = facet_vector(cloud->dimension, before);
        is_folded |=
            vec3_dot(facet_vector(cloud->dimension, after), old) < 0.2 * vec3_dot(old, old);
        for (int i = 0; i < cloud->dimension && is_folded; i++) {
            shifts[facet->points[i]] = vec3_scale(shifts[facet->points[i]], factor);
        }
        is_any_folded |= is_folded;
    }
    return is_any_folded;
}

static int compare_seams(const void *a, const void *b)
{
    const uint64_t first = *(const uint64_t *)a, second = *(const uint64_t *)b;
    return (first > second) - (first < second);
}

/** Where the rim touches itself, more than two facets meet at an edge (in 2D, a point), and no
 *  layer fits. */
static spd_status find_pinches(const spd_rim *rim, int dimension, bool *is_pinched, spd_pool *pool,
                               spd_error *error)
{
    const size_t count = (size_t)rim->count * dimension;
    uint64_t *seams;
    SPD_NEW(seams, pool, count, error);
    for (size_t i = 0; i < count; i++) {
        const spd_index *points = rim->facets[i / dimension].points;
        const uint64_t a = (uint64_t)points[i % dimension],
                       b = dimension == 2 ? a : (uint64_t)points[(i + 1) % 3];
        seams[i] = a < b ? a << 32 | b : b << 32 | a;
    }
    qsort(seams, count, sizeof *seams, compare_seams);
    for (size_t i = 2; i < count; i++) {
        if (seams[i] == seams[i - 2]) {
            is_pinched[seams[i] >> 32] = is_pinched[seams[i] & UINT32_MAX] = true;
        }
    }
    return SPD_OK;
}

static spd_status make_room(spd_cloud *cloud, spd_pool *values_pool, spd_pool *pool,
                            spd_error *error)
{
    const size_t count = (size_t)cloud->count;
    spd_vec3 *points;
    SPD_NEW(points, pool, COPIES * count, error);
    cloud->points = memcpy(points, cloud->points, count * sizeof *points);
    for (int q = 0; q < SPD_QUANTITY_COUNT; q++) {
        if (cloud->values[q]) {
            double *values;
            SPD_NEW(values, values_pool, COPIES * count, error);
            cloud->values[q] = memcpy(values, cloud->values[q], count * sizeof *values);
        }
    }
    return SPD_OK;
}

static spd_index copy_point(spd_cloud *cloud, spd_index point, spd_vec3 shift, int radial)
{
    spd_vec3 place = vec3_add(cloud->points[point], shift);
    if (radial >= 0 && place.at[radial] / cloud->points[point].at[radial] < 0.5) {
        place.at[radial] = 0;
    }
    cloud->points[cloud->count] = place;
    for (int q = 0; q < SPD_QUANTITY_COUNT; q++) {
        if (cloud->values[q]) {
            cloud->values[q][cloud->count] = cloud->values[q][point];
        }
    }
    return cloud->count++;
}

/** Gives each sharp corner of a 2D rim cells of its own, as the solver's corner cell had. Else the
 *  rest on a wall would reach a cell and a half into the inlet beside it. */
static void square_corners(spd_rim *rim, spd_cloud *cloud, const spd_vec3 *shifts, int radial,
                           spd_index *starting_at)
{
    const spd_index count = rim->count;
    for (spd_index i = 0; i < count; i++) {
        starting_at[rim->facets[i].points[0]] = i;
    }
    for (spd_rim_facet *before = rim->facets; before < rim->facets + count; before++) {
        const spd_index point = before->points[1], corner = before->outer[1];
        spd_rim_facet *after = &rim->facets[starting_at[point]];
        const double first = vec3_dot(shifts[point], before->normal),
                     second = vec3_dot(shifts[point], after->normal);
        const spd_vec3 onwards = vec3_sub(cloud->points[after->points[1]], cloud->points[point]);
        if (first <= 0 || second <= 0 || vec3_dot(before->normal, after->normal) > 0.5 ||
            vec3_dot(onwards, before->normal) >= 0) {
            continue;
        }
        before->outer[1] = copy_point(cloud, point, vec3_scale(before->normal, first), radial);
        after->outer[0] = after->outer[2] =
            copy_point(cloud, point, vec3_scale(after->normal, second), radial);
        const spd_index ends[] = {before->outer[1], corner, after->outer[0]};
        for (int half = 0; half < 2; half++) {
            spd_rim_facet *added = &rim->facets[rim->count++];
            *added = *(half ? after : before);
            for (int i = 0; i < 3; i++) {
                added->points[i] = point;
                added->outer[i] = ends[half + i % 2];
            }
        }
    }
}

spd_status spd_rim_add_layer(spd_rim *rim, spd_cloud *cloud, int radial, spd_dataset *dataset,
                             spd_pool *pool, spd_error *error)
{
    const spd_index count = cloud->count;
    spd_vec3 *shifts;
    int *counts;
    spd_index *outer;
    bool *is_pinched;
    SPD_NEW(is_pinched, pool, count, error);
    SPD_TRY(find_pinches(rim, cloud->dimension, is_pinched, pool, error));
    SPD_NEW(shifts, pool, 2 * (size_t)count, error);
    SPD_NEW(counts, pool, count, error);
    SPD_NEW(outer, pool, 2 * (size_t)count, error);
    SPD_NEW(dataset->is_slowed, &dataset->pool, COPIES * (size_t)count, error);
    SPD_TRY(make_room(cloud, &dataset->fields.pool, pool, error));
    fit_shifts(rim, cloud, shifts, shifts + count, counts);
    for (spd_index point = 0; point < count; point++) {
        shifts[point] = vec3_scale(shifts[point], !is_pinched[point]);
    }
    for (int step = 0; step < 2 * SHRINKING_STEPS; step++) {
        if (!unfold(rim, cloud, shifts, step < SHRINKING_STEPS ? 0.6 : 0)) {
            break;
        }
    }
    for (spd_index point = 0; point < count; point++) {
        outer[point] =
            vec3_norm(shifts[point]) > 0 ? copy_point(cloud, point, shifts[point], radial) : point;
    }
    for (spd_index i = 0; i < 3 * rim->count; i++) {
        rim->facets[i / 3].outer[i % 3] = outer[rim->facets[i / 3].points[i % 3]];
    }
    if (cloud->dimension == 2) {
        square_corners(rim, cloud, shifts, radial, outer + count);
    }
    for (const spd_rim_facet *facet = rim->facets; facet < rim->facets + rim->count; facet++) {
        dataset->is_slowed[facet->outer[0]] |= is_slowed(facet, cloud);
    }
    return SPD_OK;
}

/* Telling the simplices that fill the flow from those that bridge a body. A bridge is far larger
 * than the simplices usual at its corners. Comparing volumes, not lengths, makes this blind to how
 * stretched the solver's cells were. */
#include <gsl/gsl_statistics_double.h>
#include <string.h>

#include "fail.h"
#include "flow/read/points/scattered.h"

/* A gap starts at a simplex this many times the usual volume, and spreads to neighbours this many
 * times; both for a regular mesh, and more the less regular the points are. */
static const double START_RATIO = 4, SPREAD_RATIO = 2;

/** A corner this close to the opposite side, in units of its shortest edge, makes a sliver. */
static const double SLIVER_HEIGHT = 0.05;

typedef struct {
    spd_simplices *all;
    const bool *is_at_rest;
    int corner_count;
    double *volume;   /**< (simplices) up to a factor */
    spd_index *start; /**< (points + 1) into `around` */
    spd_index *around;
    double *usual;    /**< (points) volume */
    spd_index *users; /**< (points) simplices that are not solid */
    spd_index *queue;
    double *values; /**< working space */
} carver;

/** The height of a corner over the opposite side, whose size is put in `base`. */
static double height_of(const spd_simplices *all, spd_index simplex, int corner, double *base)
{
    const int count = all->dimension + 1;
    const spd_index *ids = all->corners[simplex];
    const spd_vec3 origin = all->points[ids[(corner + 1) % count]];
    const spd_vec3 first = vec3_sub(all->points[ids[(corner + 2) % count]], origin);
    const spd_vec3 second =
        count == 4 ? vec3_sub(all->points[ids[(corner + 3) % count]], origin) : vec3(0, 0, 1);
    const spd_vec3 normal = vec3_cross(first, second);
    *base = vec3_norm(normal);
    return fabs(vec3_dot(vec3_unit(normal), vec3_sub(all->points[ids[corner]], origin)));
}

static bool is_sliver(const spd_simplices *all, spd_index simplex, int corner)
{
    const spd_index *ids = all->corners[simplex];
    double shortest = INFINITY, longest = 0, base;
    for (int i = 0; i <= all->dimension; i++) {
        const double length = vec3_distance(all->points[ids[i]], all->points[ids[corner]]);
        shortest = i == corner ? shortest : spd_min(shortest, length);
        longest = spd_max(longest, length);
    }
    const double height = height_of(all, simplex, corner, &base);
    return height < SLIVER_HEIGHT * shortest ||
           base < 1e-9 * shortest * (all->dimension == 3 ? longest : 1);
}

static void measure(carver *carve)
{
    const spd_simplices *all = carve->all;
    for (spd_index simplex = 0; simplex < all->count; simplex++) {
        double base;
        carve->volume[simplex] = height_of(all, simplex, 0, &base);
        carve->volume[simplex] *= base;
        for (int i = 0; i < carve->corner_count; i++) {
            carve->users[all->corners[simplex][i]]++;
        }
    }
    for (spd_index point = 0; point < all->point_count; point++) {
        carve->start[point + 1] = carve->start[point] + carve->users[point];
        carve->users[point] = 0;
    }
    for (spd_index simplex = 0; simplex < all->count; simplex++) {
        for (int i = 0; i < carve->corner_count; i++) {
            const spd_index point = all->corners[simplex][i];
            carve->around[carve->start[point] + carve->users[point]++] = simplex;
        }
    }
}

static double quantile(double *values, size_t count, double share)
{
    return count > 0 ? gsl_stats_select(values, 1, count, (size_t)(share * (double)count)) : 0;
}

static bool is_flat(const carver *carve, spd_index simplex)
{
    for (int i = 0; i < carve->corner_count; i++) {
        if (is_sliver(carve->all, simplex, i)) {
            return true;
        }
    }
    return false;
}

/** At a wall many of a point's simplices are bridges, so a low quantile is taken, and then the
 *  median over its neighbours, which also evens out chance. */
static void find_usual_volumes(carver *carve, double *own, bool *is_counted)
{
    const spd_simplices *all = carve->all;
    for (spd_index simplex = 0; simplex < all->count; simplex++) {
        is_counted[simplex] = !is_flat(carve, simplex);
    }
    for (spd_index point = 0; point < all->point_count; point++) {
        size_t count = 0;
        for (spd_index i = carve->start[point]; i < carve->start[point + 1]; i++) {
            carve->values[count] = carve->volume[carve->around[i]];
            count += is_counted[carve->around[i]];
        }
        own[point] = count > 0 ? quantile(carve->values, count, 0.25) : INFINITY;
    }
    for (spd_index point = 0; point < all->point_count; point++) {
        size_t count = 0;
        for (spd_index i = carve->start[point]; i < carve->start[point + 1]; i++) {
            for (int corner = 0; corner < carve->corner_count; corner++) {
                carve->values[count++] = own[all->corners[carve->around[i]][corner]];
            }
        }
        carve->usual[point] = quantile(carve->values, count, 0.5);
    }
}

/** The volume over the usual one at its corners: the largest of these, or the second least. */
static double ratio_of(const carver *carve, spd_index simplex, bool against_largest)
{
    double least = INFINITY, second = INFINITY, largest = 0;
    for (int i = 0; i < carve->corner_count; i++) {
        const double usual = carve->usual[carve->all->corners[simplex][i]];
        second = spd_min(second, spd_max(least, usual));
        least = spd_min(least, usual);
        largest = spd_max(largest, usual);
    }
    return carve->volume[simplex] / ((against_largest ? largest : second) + 1e-300);
}

static bool is_all_at_rest(const carver *carve, spd_index simplex)
{
    bool is_at_rest = true;
    for (int i = 0; i < carve->corner_count; i++) {
        is_at_rest &= carve->is_at_rest[carve->all->corners[simplex][i]];
    }
    return is_at_rest;
}

/** Fails if that would leave a point without any simplex. */
static bool make_solid(carver *carve, spd_index simplex)
{
    const spd_index *ids = carve->all->corners[simplex];
    for (int i = 0; i < carve->corner_count; i++) {
        if (carve->users[ids[i]] == 1 && !is_flat(carve, simplex)) {
            return false;
        }
    }
    for (int i = 0; i < carve->corner_count; i++) {
        carve->users[ids[i]]--;
    }
    return carve->all->is_solid[simplex] = true;
}

static void carve_gaps(carver *carve)
{
    spd_simplices *all = carve->all;
    for (spd_index simplex = 0; simplex < all->count; simplex++) {
        carve->values[simplex] = ratio_of(carve, simplex, true);
    }
    // About 1 for a mesh, and 2 to 3 for random points. The powers are fitted to keep those whole.
    const double scatter = spd_max(1, quantile(carve->values, (size_t)all->count, 0.8));
    const double start = START_RATIO *
                         (all->dimension == 2 ? pow(scatter, 2.7) : 2 * pow(scatter, 1.6)),
                 spread = SPREAD_RATIO * pow(scatter, 1.3) * (all->dimension == 3 ? 1.25 : 1);
    size_t queued = 0, resting = 0;
    for (spd_index point = 0; point < all->point_count; point++) {
        resting += carve->is_at_rest[point];
    }
    // A few points at rest are walls, and what they alone span is solid. Many are still air.
    const bool has_walls = resting < (size_t)all->point_count / 2;
    for (spd_index simplex = 0; simplex < all->count; simplex++) {
        const double limit =
            has_walls && is_all_at_rest(carve, simplex) ? spd_min(start, 2 * spread) : start;
        if (ratio_of(carve, simplex, true) > limit && make_solid(carve, simplex)) {
            carve->queue[queued++] = simplex;
        }
    }
    for (size_t done = 0; done < queued; done++) {
        for (int i = 0; i < carve->corner_count; i++) {
            const spd_index next = all->across[carve->queue[done]][i];
            if (next >= 0 && !all->is_solid[next] &&
                (ratio_of(carve, next, false) > spread ||
                 (has_walls && is_all_at_rest(carve, next))) &&
                make_solid(carve, next)) {
                carve->queue[queued++] = next;
            }
        }
    }
}

static bool is_exposed(const spd_simplices *all, spd_index simplex, int corner)
{
    return all->across[simplex][corner] < 0 || all->is_solid[all->across[simplex][corner]];
}

static bool peel(carver *carve, spd_index simplex)
{
    for (int i = 0; i < carve->corner_count && !carve->all->is_solid[simplex]; i++) {
        if (is_exposed(carve->all, simplex, i) && is_sliver(carve->all, simplex, i)) {
            return make_solid(carve, simplex);
        }
    }
    return false;
}

/** Along a straight boundary, rounding leaves long slivers that would hide the points behind. */
static void peel_slivers(carver *carve)
{
    size_t queued = 0;
    for (spd_index simplex = 0; simplex < carve->all->count; simplex++) {
        carve->queue[queued] = simplex;
        queued += peel(carve, simplex);
    }
    for (size_t done = 0; done < queued; done++) {
        for (int i = 0; i < carve->corner_count; i++) {
            const spd_index next = carve->all->across[carve->queue[done]][i];
            if (next >= 0 && peel(carve, next)) {
                carve->queue[queued++] = next;
            }
        }
    }
}

/** What is left inside a gap has few simplices for its points, all of which others have too. */
static void drop_islands(carver *carve, bool *is_seen)
{
    spd_simplices *all = carve->all;
    for (spd_index first = 0; first < all->count; first++) {
        size_t queued = 0;
        bool has_own_point = false;
        carve->queue[0] = first;
        queued += !all->is_solid[first] && !is_seen[first];
        is_seen[first] = true;
        for (size_t done = 0; done < queued; done++) {
            for (int i = 0; i < carve->corner_count; i++) {
                const spd_index next = all->across[carve->queue[done]][i],
                                point = all->corners[carve->queue[done]][i];
                has_own_point |=
                    carve->users[point] == carve->start[point + 1] - carve->start[point];
                if (next >= 0 && !all->is_solid[next] && !is_seen[next]) {
                    is_seen[next] = true;
                    carve->queue[queued++] = next;
                }
            }
        }
        for (size_t i = 0; i < queued && !has_own_point && 4 * queued < (size_t)all->count; i++) {
            all->is_solid[carve->queue[i]] = true;
        }
    }
}

spd_status spd_carve(spd_simplices *simplices, const bool *is_at_rest, bool fills_hull,
                     spd_pool *pool, spd_error *error)
{
    carver carve = {simplices, is_at_rest, .corner_count = simplices->dimension + 1};
    const size_t count = (size_t)simplices->count, points = (size_t)simplices->point_count;
    double *own;
    bool *flags;
    SPD_NEW(carve.volume, pool, count, error);
    SPD_NEW(carve.start, pool, points + 1, error);
    SPD_NEW(carve.around, pool, 4 * count, error);
    SPD_NEW(carve.usual, pool, points, error);
    SPD_NEW(carve.users, pool, points, error);
    SPD_NEW(carve.queue, pool, count + 1, error);
    SPD_NEW(carve.values, pool, 4 * count + 1, error);
    SPD_NEW(own, pool, points, error);
    SPD_NEW(flags, pool, 2 * count, error);
    measure(&carve);
    if (!fills_hull) {
        find_usual_volumes(&carve, own, flags);
        carve_gaps(&carve);
    }
    SPD_NEW(simplices->is_gap, pool, count, error);
    memcpy(simplices->is_gap, simplices->is_solid, count * sizeof(bool));
    peel_slivers(&carve);
    drop_islands(&carve, flags + count);
    return SPD_OK;
}

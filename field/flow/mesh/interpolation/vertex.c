#include "flow/mesh/interpolation/vertex.h"

#include <stdlib.h>
#include <string.h>

#include "fail.h"
#include "flow/mesh/interpolation/fit.h"
#include "flow/mesh/interpolation/ring.h"
#include "parallel.h"

enum { SITE_LIMIT = 2 * SPD_RING_LIMIT + 2, MOST_CACHE_BITS = 16, FACE_KEY = -1, HUB_KEY = -2 };

/** A fitted scalar stays above this share of the least value that it comes from. */
static const double POSITIVE_SHARE = 0.1;

static const spd_bends NO_BENDS;

/** The sites from which one vertex is fitted, the main ones first. */
typedef struct {
    spd_vec3 place;
    bool is_bent;
    spd_bearing bearing; /**< of the place, if so */
    int count, main_count;
    spd_vec3 way;
    spd_fit_site sites[SITE_LIMIT];
    double rows[SITE_LIMIT][SPD_QUANTITY_COUNT];
    spd_ring ring;
} stencil;

typedef struct {
    spd_index a, b; /**< a point twice, an edge's ends, or a face or cell and what it is */
    spd_index side; /**< on the boundary, which may be a baffle, the cell asking; else -1 */
    uint32_t time;  /**< counted from 1, so that a new entry matches nothing */
} vertex_key;

struct spd_vertex_cache {
    const spd_mesh *mesh;
    const spd_layout *layout;
    const spd_frame *frame;
    const spd_bends *bends;     /**< never NULL */
    stencil of_point, of_other; /**< the others are fitted with the help of points */
    int bits;
    double entries[]; /**< each a key and a row */
};

enum { KEY_DOUBLES = sizeof(vertex_key) / sizeof(double) };

spd_vertex_cache *spd_vertex_cache_create(const spd_mesh *mesh, const spd_layout *layout)
{
    int bits = 8;
    while (bits < MOST_CACHE_BITS && 1 << (bits - 3) < mesh->topology.face_count) {
        bits++;
    }
    spd_vertex_cache *cache =
        calloc(1, sizeof *cache + ((size_t)(KEY_DOUBLES + layout->width) * sizeof(double) << bits));
    if (cache) {
        cache->mesh = mesh;
        cache->layout = layout;
        cache->bits = bits;
        cache->bends = &NO_BENDS;
    }
    return cache;
}

void spd_vertex_cache_bend(spd_vertex_cache *cache, const spd_bends *bends)
{
    cache->bends = bends;
    if (bends->is_bent) {
        memset(cache->entries, 0,
               (size_t)(KEY_DOUBLES + cache->layout->width) * sizeof(double) << cache->bits);
    }
}

typedef struct {
    spd_vertex_cache *cache;
    spd_fitting_part *part;
    void *context;
} fitting_loop;

static spd_status fit_part(void *context, size_t first, size_t end, spd_error *error)
{
    const fitting_loop *loop = context;
    spd_vertex_cache *cache =
        first == 0 ? loop->cache : spd_vertex_cache_create(loop->cache->mesh, loop->cache->layout);
    SPD_ALLOCATED(cache, error);
    if (first > 0) {
        cache->bends = loop->cache->bends;
    }
    loop->part(loop->context, cache, (spd_index)first, (spd_index)end);
    if (first > 0) {
        free(cache);
    }
    return SPD_OK;
}

spd_status spd_vertex_loop(spd_vertex_cache *cache, spd_index count, spd_fitting_part *part,
                           void *context, spd_error *error)
{
    return spd_loop_in_parts((size_t)count, fit_part, &(fitting_loop){cache, part, context}, error);
}

static void copy_row(const spd_vertex_cache *cache, double *to, const double *from)
{
    // Rows are too short for a call of memcpy to pay.
    for (int i = 0; i < SPD_QUANTITY_COUNT && i < cache->layout->width; i++) {
        to[i] = from[i];
    }
}

static const double *site_row(const spd_vertex_cache *cache, spd_index site)
{
    return cache->frame->rows + (size_t)site * cache->layout->width;
}

static const double *face_row(const spd_vertex_cache *cache, spd_index face)
{
    return cache->frame->face_rows +
           (size_t)(face - cache->mesh->topology.inner_count) * cache->layout->width;
}

static void start_stencil(stencil *fit, spd_vec3 place)
{
    fit->place = place;
    fit->count = 0;
    fit->is_bent = false;
}

static bool is_bent(const spd_vertex_cache *cache, spd_index cell)
{
    return spd_is_bent(cache->bends, cell) && !cache->layout->is_at_points;
}

/** `bearing` is NULL unless the stencil is bent. `motion` is NULL, or carries the site across
 * cyclic patches. */
static void add_site(const spd_vertex_cache *cache, stencil *fit, const spd_bearing *bearing,
                     spd_vec3 position, const double *row, const spd_motion *motion)
{
    if (fit->count == SITE_LIMIT) {
        return;
    }
    spd_vec3 offset = vec3_sub(motion ? motion_apply(motion, position) : position, fit->place);
    copy_row(cache, fit->rows[fit->count], row);
    if (motion) {
        spd_row_rotate(cache->layout, fit->rows[fit->count], &motion->rotation);
    }
    if (bearing) {
        offset = spd_bend_unroll(&fit->bearing, bearing, motion, offset);
    }
    fit->sites[fit->count++] = (spd_fit_site){.offset = offset};
}

static void add_cell(const spd_vertex_cache *cache, stencil *fit, spd_index cell,
                     const spd_motion *motion)
{
    add_site(cache, fit, fit->is_bent ? &cache->bends->cells[cell] : NULL,
             cache->mesh->centroids[cell], site_row(cache, cell), motion);
}

/** Fits the sites so far as the main ones. Returns whether they need others to help them. */
static bool fit_main(const spd_vertex_cache *cache, stencil *fit)
{
    fit->main_count = fit->count;
    fit->way = spd_fit_main(fit->sites, fit->count);
    return vec3_norm(fit->way) > 1e-14 * cache->mesh->size;
}

/** Returns whether the sites so far still need others. */
static bool correct(const spd_vertex_cache *cache, stencil *fit)
{
    return vec3_norm(spd_fit_correct(fit->sites, fit->count, fit->way)) > 1e-14 * cache->mesh->size;
}

/** The columns in `fixed` are left uncorrected. */
static void combine(const spd_vertex_cache *cache, stencil *fit, bool is_corrected, uint32_t fixed,
                    double *row)
{
    if (is_corrected) {
        spd_fit_correct(fit->sites, fit->count, fit->way);
    }
    for (int column = 0; column < cache->layout->width; column++) {
        const double first = fit->rows[0][column], corrected = !(fixed >> column & 1);
        double change = 0, least = first;
        for (int i = 1; i < fit->count; i++) {
            const spd_fit_site *site = &fit->sites[i];
            change +=
                (site->weight + corrected * site->correction) * (fit->rows[i][column] - first);
            least = spd_min(least, fit->rows[i][column]);
        }
        const bool is_positive = column >= 3 && column < cache->layout->scalar_end;
        row[column] =
            is_positive ? spd_max(first + change, POSITIVE_SHARE * least) : first + change;
    }
}

static void look_up(spd_vertex_cache *cache, vertex_key key, spd_index cell, double *row);

static vertex_key key_of_ends(const spd_vertex_cache *cache, spd_index a, spd_index b,
                              spd_index cell)
{
    const bool *is_on_boundary = cache->mesh->is_on_boundary;
    return (vertex_key){a < b ? a : b, a < b ? b : a,
                        is_on_boundary[a] || is_on_boundary[b] ? cell : -1,
                        (uint32_t)cache->frame->time + 1};
}

/** In the frame, or in `copy`. */
static inline const double *point_row(spd_vertex_cache *cache, spd_index point, spd_index cell,
                                      double *copy)
{
    const spd_ready *ready = cache->frame->ready;
    if (!cache->layout->is_at_points) {
        const size_t place = (size_t)point * cache->layout->width;
        if (ready && ready->points && !isnan(ready->points[place])) {
            return ready->points + place;
        }
        look_up(cache, key_of_ends(cache, point, point, cell), cell, copy);
        return copy;
    }
    if (cache->mesh->shape != SPD_SHAPE_WEDGE || cache->mesh->topology.points[point].y != 0) {
        return site_row(cache, point);
    }
    copy_row(cache, copy, site_row(cache, point));
    spd_row_revolve(cache->layout, copy);
    return copy;
}

static const double *mean_of_ends(spd_vertex_cache *cache, spd_index a, spd_index b, spd_index cell,
                                  double *row)
{
    double copies[2][SPD_QUANTITY_COUNT];
    const double *first = point_row(cache, a, cell, copies[0]),
                 *second = point_row(cache, b, cell, copies[1]);
    for (int i = 0; i < cache->layout->width; i++) {
        row[i] = (first[i] + second[i]) / 2;
    }
    return row;
}

static void add_points(spd_vertex_cache *cache, const spd_index *points, int count, spd_index cell)
{
    for (int i = 0; i < count; i++) {
        double copy[SPD_QUANTITY_COUNT];
        const double *row = point_row(cache, points[i], cell, copy);
        add_site(cache, &cache->of_other,
                 cache->of_other.is_bent ? &cache->bends->points[points[i]] : NULL,
                 cache->mesh->topology.points[points[i]], row, NULL);
    }
}

static void add_corners(spd_vertex_cache *cache, spd_index face, spd_index cell)
{
    const spd_topology *topology = &cache->mesh->topology;
    add_points(cache, spd_face_points(topology, face), spd_face_size(topology, face), cell);
}

static const spd_motion *motion_of(const spd_ring *ring, const spd_ring_member *member)
{
    return member->motion ? &ring->motions[member->motion] : NULL;
}

/** Adds the ring's boundary faces of the top rank, or the others. Returns the columns that are
 *  uniform on all of their patches. */
static uint32_t add_ring_faces(const spd_vertex_cache *cache, stencil *fit, bool of_top_rank)
{
    const spd_topology *topology = &cache->mesh->topology;
    const spd_ring *ring = &fit->ring;
    int top = 0;
    for (int i = 0; i < ring->face_count; i++) {
        const int rank = cache->frame->rank[ring->faces[i].id - topology->inner_count];
        top = rank > top ? rank : top;
    }
    uint32_t uniform = ring->face_count > 0 ? UINT32_MAX : 0;
    for (int i = 0; i < ring->face_count; i++) {
        const spd_index face = ring->faces[i].id;
        if ((cache->frame->rank[face - topology->inner_count] == top) == of_top_rank) {
            add_site(cache, fit, fit->is_bent ? &cache->bends->faces[face] : NULL,
                     cache->mesh->face_centres[face], face_row(cache, face),
                     motion_of(ring, &ring->faces[i]));
            const int patch = spd_face_patch(topology, face);
            uniform &= patch >= 0 ? cache->frame->uniform[patch] : 0;
        }
    }
    return uniform;
}

static void add_ring_cells(const spd_vertex_cache *cache, stencil *fit)
{
    for (int i = 0; i < fit->ring.cell_count; i++) {
        add_cell(cache, fit, fit->ring.cells[i].id, motion_of(&fit->ring, &fit->ring.cells[i]));
    }
}

static void impose_symmetry(const spd_vertex_cache *cache, const stencil *fit, double *row)
{
    const spd_mesh *mesh = cache->mesh;
    for (int i = 0; i < fit->ring.face_count; i++) {
        const spd_ring_member *face = &fit->ring.faces[i];
        const int patch = spd_face_patch(&mesh->topology, face->id);
        if (patch >= 0 && mesh->patches[patch].kind == SPD_PATCH_SYMMETRY) {
            const spd_vec3 normal =
                vec3_unit(spd_topology_face_shape(&mesh->topology, face->id).area);
            spd_row_mirror(cache->layout, row,
                           mat3_apply(&fit->ring.motions[face->motion].rotation, normal));
        }
    }
    if (mesh->shape == SPD_SHAPE_WEDGE && fit->place.y == 0) {
        spd_row_revolve(cache->layout, row);
    }
}

static stencil *stencil_of_ends(spd_vertex_cache *cache, spd_index a, spd_index b)
{
    return a == b ? &cache->of_point : &cache->of_other;
}

/** A point or an edge's middle, whose ring is gathered: from the boundary faces around it if any,
 *  else from the cells. An inner edge of three cells, as polyhedra have, is short beside them, and
 *  its ends are fitted from the same cells, so there a fit would add nothing to their mean. */
static spd_vertex_fit fit_in_ring(spd_vertex_cache *cache, spd_index a, spd_index b, spd_index cell,
                                  double *row)
{
    const spd_mesh *mesh = cache->mesh;
    stencil *fit = stencil_of_ends(cache, a, b);
    bool is_any_bent = false;
    for (int i = 0; cache->bends->is_bent && i < fit->ring.cell_count; i++) {
        is_any_bent |= fit->ring.cells[i].motion == 0 && is_bent(cache, fit->ring.cells[i].id);
    }
    if (a != b && fit->ring.cell_count == 3 && !is_any_bent && !mesh->is_on_boundary[a] &&
        !mesh->is_on_boundary[b]) {
        return SPD_VERTEX_MEAN;
    }
    const spd_vec3 *points = mesh->topology.points;
    start_stencil(fit, vec3_scale(vec3_add(points[a], points[b]), 0.5));
    fit->is_bent = is_any_bent;
    if (fit->is_bent) {
        fit->bearing = spd_bend_between(cache->bends, a, b);
    }
    const uint32_t fixed = add_ring_faces(cache, fit, true);
    if (fit->ring.face_count == 0) {
        add_ring_cells(cache, fit);
    }
    bool needs_help = fit_main(cache, fit);
    if (needs_help && fit->ring.face_count > 0) {
        add_ring_faces(cache, fit, false);
        add_ring_cells(cache, fit);
        needs_help = correct(cache, fit);
    }
    if (needs_help && a != b) {
        add_points(cache, (spd_index[]){a, b}, 2, cell);
    }
    combine(cache, fit, needs_help, fixed, row);
    impose_symmetry(cache, fit, row);
    return SPD_VERTEX_FITTED;
}

/** Returns whether another cell that asks would get the same. */
static bool fit_ends(spd_vertex_cache *cache, spd_index a, spd_index b, spd_index cell, double *row)
{
    spd_ring *ring = &stencil_of_ends(cache, a, b)->ring;
    spd_ring_gather(ring, cache->mesh, cell, a, b);
    if (fit_in_ring(cache, a, b, cell, row) == SPD_VERTEX_MEAN) {
        mean_of_ends(cache, a, b, cell, row);
    }
    return !ring->is_cut_short;
}

spd_vertex_fit spd_vertex_fit_ends(spd_vertex_cache *cache, const spd_frame *frame, spd_index a,
                                   spd_index b, const spd_index *cells, int count, double *row)
{
    spd_ring *ring = &stencil_of_ends(cache, a, b)->ring;
    cache->frame = frame;
    return spd_ring_of_cells(ring, cache->mesh, cells, count, a, b)
               ? fit_in_ring(cache, a, b, cells[0], row)
               : SPD_VERTEX_TWO_SIDED;
}

static void fit_face(spd_vertex_cache *cache, spd_index face, double *row)
{
    const spd_mesh *mesh = cache->mesh;
    const spd_topology *topology = &mesh->topology;
    const spd_index owner = topology->owner[face];
    stencil *fit = &cache->of_other;
    start_stencil(fit, mesh->face_centres[face]);
    if (cache->layout->is_at_points) {
        add_corners(cache, face, owner);
        combine(cache, fit, fit_main(cache, fit), 0, row);
        return;
    }
    fit->is_bent = is_bent(cache, owner) ||
                   (face < topology->inner_count && is_bent(cache, topology->neighbour[face]));
    if (fit->is_bent) {
        fit->bearing = cache->bends->faces[face];
    }
    add_cell(cache, fit, owner, NULL);
    if (face < topology->inner_count) {
        add_cell(cache, fit, topology->neighbour[face], NULL);
    } else {
        const spd_index twin = mesh->twin[face - topology->inner_count];
        add_cell(cache, fit, topology->owner[twin],
                 &mesh->to_partner[spd_face_patch(topology, twin)]);
    }
    const bool needs_help = fit_main(cache, fit);
    if (needs_help) {
        add_corners(cache, face, owner);
    }
    combine(cache, fit, needs_help, 0, row);
}

void spd_vertex_fit_face(spd_vertex_cache *cache, const spd_frame *frame, spd_index face,
                         double *row)
{
    cache->frame = frame;
    fit_face(cache, face, row);
}

/** A hub of point data, or one that is not at its cell's centroid. */
static void fit_hub(spd_vertex_cache *cache, spd_index cell, double *row)
{
    const spd_mesh *mesh = cache->mesh;
    stencil *fit = &cache->of_other;
    start_stencil(fit, mesh->hubs[cell]);
    if (!cache->layout->is_at_points) {
        add_cell(cache, fit, cell, NULL);
        fit_main(cache, fit);
    }
    for (spd_index i = mesh->cell_start[cell]; i < mesh->cell_start[cell + 1]; i++) {
        add_corners(cache, mesh->cell_faces[i], cell);
    }
    combine(cache, fit, !cache->layout->is_at_points || fit_main(cache, fit), 0, row);
}

static void look_up(spd_vertex_cache *cache, vertex_key key, spd_index cell, double *row)
{
    const uint64_t hash =
        ((uint32_t)key.a * 0x9E3779B97F4A7C15U + (uint32_t)key.b * 0xC2B2AE3D27D4EB4FU) +
        ((uint32_t)key.side * 0x165667B19E3779F9U + key.time * 0xD6E8FEB86659FD93U);
    double *entry =
        cache->entries + (hash >> (64 - cache->bits)) * (KEY_DOUBLES + cache->layout->width);
    if (memcmp((const char *)entry, &key, sizeof key) == 0) {
        copy_row(cache, row, entry + KEY_DOUBLES);
        return;
    }
    if (key.b == FACE_KEY) {
        fit_face(cache, key.a, row);
    } else if (key.b == HUB_KEY) {
        fit_hub(cache, key.a, row);
    } else if (!fit_ends(cache, key.a, key.b, cell, row)) {
        return;
    }
    memcpy(entry, &key, sizeof key);
    copy_row(cache, entry + KEY_DOUBLES, row);
}

static const double *fitted(spd_vertex_cache *cache, spd_index index, int what, spd_index cell,
                            double *row)
{
    look_up(cache, (vertex_key){index, what, -1, (uint32_t)cache->frame->time + 1}, cell, row);
    return row;
}

const double *spd_vertex_hub_row(spd_vertex_cache *cache, const spd_frame *frame, spd_index cell,
                                 double *copy)
{
    const spd_mesh *mesh = cache->mesh;
    cache->frame = frame;
    if (frame->ready && frame->ready->hubs) {
        return frame->ready->hubs + (size_t)cell * cache->layout->width;
    }
    const bool is_moved =
        mesh->hubs != mesh->centroids && vec3_distance(mesh->hubs[cell], mesh->centroids[cell]) > 0;
    return cache->layout->is_at_points || is_moved ? fitted(cache, cell, HUB_KEY, cell, copy)
                                                   : site_row(cache, cell);
}

/** In the frame, or in `copy`. */
static const double *edge_row(spd_vertex_cache *cache, spd_index a, spd_index b, spd_index cell,
                              double *copy)
{
    const spd_ready *ready = cache->frame->ready;
    if (cache->layout->is_at_points) {
        return mean_of_ends(cache, a, b, cell, copy);
    }
    if (ready) {
        const spd_index low = a < b ? a : b, high = a < b ? b : a;
        spd_index edge = ready->edge_start[low];
        if (edge < ready->edge_start[low + 1]) {
            const size_t width = (size_t)cache->layout->width;
            spd_prefetch_range(ready->edges + (size_t)edge * width,
                               (size_t)(ready->edge_start[low + 1] - edge) * width *
                                   sizeof(double));
        }
        while (edge < ready->edge_start[low + 1] && ready->edge_ends[edge] != high) {
            edge++;
        }
        if (edge == ready->edge_start[low + 1]) {
            return mean_of_ends(cache, a, b, cell, copy);
        }
        const double *row = ready->edges + (size_t)edge * cache->layout->width;
        if (!isnan(row[0])) {
            return row;
        }
    }
    look_up(cache, key_of_ends(cache, a, b, cell), cell, copy);
    return copy;
}

void spd_vertex_rows(spd_vertex_cache *cache, const spd_frame *frame, spd_element_id element,
                     spd_element_rows *rows)
{
    const spd_mesh *mesh = cache->mesh;
    const spd_index cell = element.cell, face = element.face;
    const spd_index own = face - mesh->topology.inner_count;
    const spd_index *points = spd_face_points(&mesh->topology, face);
    const spd_index corner = points[element.slot], end = points[element.other_slot];
    rows->at[SPD_AT_HUB] = spd_vertex_hub_row(cache, frame, cell, rows->copies[SPD_AT_HUB]);
    if (own < 0 && frame->ready) {
        rows->at[SPD_AT_FACE] = frame->ready->faces + (size_t)face * cache->layout->width;
    } else if (cache->layout->is_at_points || own < 0 || mesh->twin[own] >= 0) {
        rows->at[SPD_AT_FACE] = fitted(cache, face, FACE_KEY, cell, rows->copies[SPD_AT_FACE]);
    } else {
        rows->at[SPD_AT_FACE] = face_row(cache, face);
    }
    rows->at[SPD_AT_CORNER] = point_row(cache, corner, cell, rows->copies[SPD_AT_CORNER]);
    rows->at[SPD_AT_EDGE] = mesh->topology.dimension == 2
                                ? rows->at[SPD_AT_HUB]
                                : edge_row(cache, corner, end, cell, rows->copies[SPD_AT_EDGE]);
}

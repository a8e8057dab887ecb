#include "flow/mesh/interpolation/ready.h"

#include <stdlib.h>
#include <string.h>

#include "fail.h"
#include "flow/mesh/interpolation/ring.h"
#include "flow/mesh/interpolation/vertex.h"

/** [bytes] enough for some fifteen million hexahedra. */
static const double MOST_BYTES = 0x1p32;

/** In a chain of the edges at one lower end. Link 0 ends it. */
typedef struct {
    spd_index end, next;
} edge_link;

typedef struct {
    const spd_mesh *mesh;
    size_t width;
    spd_frame frame; /**< with the rows made so far */
    spd_vertex_cache *cache;
    spd_ready *ready;
    spd_pool *pool, scratch;
    spd_index *cell_start, *cells; /**< the cells at each point, rising */
    double *rows;                  /**< being fitted */
    spd_index *heads;              /**< (points) of the chains in `links` */
    edge_link *links;
    spd_index *places; /**< (points) where a point's edges are first written */
} builder;

bool spd_ready_is_affordable(const spd_mesh *mesh, const spd_layout *layout)
{
    // Hexahedra list the most edges: three for every four faces and points.
    const double rows = 1.75 * ((double)mesh->topology.face_count + mesh->topology.point_count);
    return rows * layout->width * sizeof(double) <= MOST_BYTES;
}

/** Counts each cell at each of its points, or once `cells` is there, enters it. */
static void visit_corners(builder *build, spd_index *start, spd_index *last_cell)
{
    const spd_mesh *mesh = build->mesh;
    for (spd_index point = 0; point < mesh->topology.point_count; point++) {
        last_cell[point] = -1;
    }
    for (spd_index cell = 0; cell < mesh->topology.cell_count; cell++) {
        for (spd_index i = mesh->cell_start[cell]; i < mesh->cell_start[cell + 1]; i++) {
            const spd_index *point = spd_face_points(&mesh->topology, mesh->cell_faces[i]);
            for (int left = spd_face_size(&mesh->topology, mesh->cell_faces[i]); left--; point++) {
                if (!build->cells) {
                    start[*point + 2] += last_cell[*point] != cell;
                } else if (last_cell[*point] != cell) {
                    build->cells[start[*point + 1]++] = cell;
                }
                last_cell[*point] = cell;
            }
        }
    }
}

static spd_status list_cells(builder *build, spd_error *error)
{
    const spd_index count = build->mesh->topology.point_count;
    spd_index *start, *last_cell;
    SPD_NEW(start, &build->scratch, count + 2, error);
    SPD_NEW(last_cell, &build->scratch, count, error);
    visit_corners(build, start, last_cell);
    for (spd_index point = 0; point < count; point++) {
        start[point + 2] += start[point + 1];
    }
    SPD_NEW(build->cells, &build->scratch, start[count + 1], error);
    visit_corners(build, start, last_cell);
    build->cell_start = start;
    return SPD_OK;
}

/** Fits a point or an edge's middle from the cells that both ends have. */
static spd_vertex_fit fit_ends(const builder *build, spd_vertex_cache *cache, spd_index a,
                               spd_index b, double *row)
{
    const spd_index *start = build->cell_start, *cells = build->cells;
    spd_index shared[SPD_RING_LIMIT + 1];
    int count = 0;
    for (spd_index i = start[a], j = start[b];
         i < start[a + 1] && j < start[b + 1] && count <= SPD_RING_LIMIT;) {
        const spd_index first = cells[i], second = cells[j];
        shared[count] = first;
        count += first == second;
        i += first <= second;
        j += second <= first;
    }
    const spd_vertex_fit verdict =
        count > 0 ? spd_vertex_fit_ends(cache, &build->frame, a, b, shared, count, row)
                  : SPD_VERTEX_TWO_SIDED;
    row[0] = verdict == SPD_VERTEX_TWO_SIDED ? NAN : row[0];
    return verdict;
}

static double *row_at(const builder *build, spd_index index)
{
    return build->rows + build->width * (size_t)index;
}

/** Fits that many new rows. They are handed over only when all are there. */
static spd_status fit_rows(builder *build, spd_index count, spd_fitting_part *part, double **rows,
                           spd_error *error)
{
    SPD_NEW(build->rows, build->pool, (size_t)count * build->width, error);
    SPD_TRY(spd_vertex_loop(build->cache, count, part, build, error));
    *rows = build->rows;
    return SPD_OK;
}

static void fit_points(void *context, spd_vertex_cache *cache, spd_index first, spd_index end)
{
    for (spd_index point = first; point < end; point++) {
        fit_ends(context, cache, point, point, row_at(context, point));
    }
}

/** Enters each edge once, leaves room for all in `places`, and returns their number. */
static spd_index chain_edges(const builder *build)
{
    const spd_topology *topology = &build->mesh->topology;
    spd_index *heads = build->heads;
    edge_link *links = build->links;
    spd_index count = 0;
    for (spd_index face = 0; face < topology->face_count; face++) {
        const spd_index *points = spd_face_points(topology, face);
        const int size = spd_face_size(topology, face);
        for (int slot = 0; slot < size; slot++) {
            const spd_index a = points[slot], b = points[slot > 0 ? slot - 1 : size - 1];
            const spd_index low = a < b ? a : b, high = a < b ? b : a;
            spd_index link = heads[low];
            while (link != 0 && links[link].end != high) {
                link = links[link].next;
            }
            if (link == 0) {
                links[++count] = (edge_link){high, heads[low]};
                heads[low] = count;
                build->places[low + 1]++;
            }
        }
    }
    for (spd_index point = 0; point < topology->point_count; point++) {
        build->places[point + 1] += build->places[point];
    }
    return count;
}

/** Lists the edges from the first point's place on, and counts each point's in edge_start. */
static void fit_edges(void *context, spd_vertex_cache *cache, spd_index first, spd_index end)
{
    const builder *build = context;
    spd_index listed = build->places[first];
    for (spd_index point = first; point < end; point++) {
        build->places[point] = listed;
        for (spd_index link = build->heads[point]; link != 0; link = build->links[link].next) {
            const spd_index other = build->ready->edge_ends[listed] = build->links[link].end;
            listed +=
                fit_ends(build, cache, point, other, row_at(build, listed)) != SPD_VERTEX_MEAN;
        }
        build->ready->edge_start[point + 1] = listed - build->places[point];
    }
}

/** Closes the gaps that the parts have left between them. */
static void join_edges(const builder *build)
{
    spd_ready *ready = build->ready;
    for (spd_index point = 0; point < build->mesh->topology.point_count; point++) {
        const spd_index from = build->places[point], to = ready->edge_start[point];
        const size_t count = (size_t)ready->edge_start[point + 1];
        if (from > to && count > 0) {
            memmove(ready->edge_ends + to, ready->edge_ends + from, count * sizeof(spd_index));
            memmove(row_at(build, to), row_at(build, from), count * build->width * sizeof(double));
        }
        ready->edge_start[point + 1] += to;
    }
}

/** Arrays are made for the worst case, since their unused pages take no memory. */
static spd_status list_edges(builder *build, spd_error *error)
{
    const spd_topology *topology = &build->mesh->topology;
    spd_ready *ready = build->ready;
    SPD_NEW(build->heads, &build->scratch, topology->point_count, error);
    SPD_NEW(build->places, &build->scratch, topology->point_count + 1, error);
    SPD_NEW(build->links, &build->scratch, (size_t)topology->face_start[topology->face_count] + 1,
            error);
    const size_t count = (size_t)chain_edges(build);
    SPD_NEW(ready->edge_start, build->pool, topology->point_count + 1, error);
    SPD_NEW(ready->edge_ends, build->pool, count, error);
    SPD_NEW(ready->edges, build->pool, count * build->width, error);
    build->rows = ready->edges;
    SPD_TRY(spd_vertex_loop(build->cache, topology->point_count, fit_edges, build, error));
    join_edges(build);
    return SPD_OK;
}

static void fit_faces(void *context, spd_vertex_cache *cache, spd_index first, spd_index end)
{
    const builder *build = context;
    for (spd_index face = first; face < end && face < build->mesh->topology.inner_count; face++) {
        spd_vertex_fit_face(cache, &build->frame, face, row_at(build, face));
    }
}

static void fit_hubs(void *context, spd_vertex_cache *cache, spd_index first, spd_index end)
{
    const builder *build = context;
    for (spd_index cell = first; cell < end; cell++) {
        double copy[SPD_QUANTITY_COUNT];
        memcpy(row_at(build, cell), spd_vertex_hub_row(cache, &build->frame, cell, copy),
               build->width * sizeof(double));
    }
}

static spd_status fit_all(builder *build, bool is_at_points, spd_error *error)
{
    const spd_mesh *mesh = build->mesh;
    const spd_topology *topology = &mesh->topology;
    SPD_ALLOCATED(build->cache, error);
    SPD_NEW(build->ready, build->pool, 1, error);
    spd_ready *ready = build->ready;
    build->frame.ready = ready;
    if (!is_at_points) {
        SPD_TRY(list_cells(build, error));
        SPD_TRY(fit_rows(build, topology->point_count, fit_points, &ready->points, error));
        SPD_TRY(topology->dimension == 2 ? SPD_OK : list_edges(build, error));
        spd_pool_free(&build->scratch);
    }
    SPD_TRY(fit_rows(build, topology->face_count, fit_faces, &ready->faces, error));
    return is_at_points || mesh->hubs != mesh->centroids
               ? fit_rows(build, topology->cell_count, fit_hubs, &ready->hubs, error)
               : SPD_OK;
}

spd_status spd_ready_create(const spd_mesh *mesh, const spd_layout *layout, const spd_frame *frame,
                            const spd_bends *bends, spd_pool *pool, const spd_ready **ready,
                            spd_error *error)
{
    builder build = {mesh, (size_t)layout->width, *frame, spd_vertex_cache_create(mesh, layout),
                     .pool = pool};
    if (build.cache && bends) {
        spd_vertex_cache_bend(build.cache, bends);
    }
    const spd_status status = fit_all(&build, layout->is_at_points, error);
    spd_pool_free(&build.scratch);
    free(build.cache);
    *ready = status == SPD_OK ? build.ready : NULL;
    return status;
}

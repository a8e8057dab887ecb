#include "flow/mesh/interpolation/ready.h"

#include <stdlib.h>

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
static spd_vertex_fit fit_ends(const builder *build, spd_index a, spd_index b, double *row)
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
        count > 0 ? spd_vertex_fit_ends(build->cache, &build->frame, a, b, shared, count, row)
                  : SPD_VERTEX_TWO_SIDED;
    row[0] = verdict == SPD_VERTEX_TWO_SIDED ? NAN : row[0];
    return verdict;
}

static spd_status fit_points(builder *build, spd_error *error)
{
    const spd_index count = build->mesh->topology.point_count;
    double *rows;
    SPD_TRY(list_cells(build, error));
    SPD_NEW(rows, build->pool, (size_t)count * build->width, error);
    for (spd_index point = 0; point < count; point++) {
        fit_ends(build, point, point, rows + build->width * (size_t)point);
    }
    build->ready->points = rows;
    return SPD_OK;
}

/** Enters each edge once, and returns their number. */
static spd_index chain_edges(const spd_topology *topology, spd_index *heads, edge_link *links)
{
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
            }
        }
    }
    return count;
}

/** Arrays are made for the worst case, since their unused pages take no memory. */
static spd_status fit_edges(builder *build, spd_error *error)
{
    const spd_topology *topology = &build->mesh->topology;
    spd_ready *ready = build->ready;
    spd_index *heads, listed = 0;
    edge_link *links;
    SPD_NEW(heads, &build->scratch, topology->point_count, error);
    SPD_NEW(links, &build->scratch, (size_t)topology->face_start[topology->face_count] + 1, error);
    const size_t count = (size_t)chain_edges(topology, heads, links);
    SPD_NEW(ready->edge_start, build->pool, topology->point_count + 1, error);
    SPD_NEW(ready->edge_ends, build->pool, count, error);
    SPD_NEW(ready->edges, build->pool, count * build->width, error);
    for (spd_index point = 0; point < topology->point_count; point++) {
        for (spd_index link = heads[point]; link != 0; link = links[link].next) {
            ready->edge_ends[listed] = links[link].end;
            listed += fit_ends(build, point, links[link].end,
                               ready->edges + build->width * (size_t)listed) != SPD_VERTEX_MEAN;
        }
        ready->edge_start[point + 1] = listed;
    }
    return SPD_OK;
}

static spd_status fit_hubs(builder *build, spd_error *error)
{
    const spd_index count = build->mesh->topology.cell_count;
    double *rows;
    SPD_NEW(rows, build->pool, (size_t)count * build->width, error);
    for (spd_index cell = 0; cell < count; cell++) {
        double copy[SPD_QUANTITY_COUNT];
        const double *row = spd_vertex_hub_row(build->cache, &build->frame, cell, copy);
        for (size_t column = 0; column < build->width; column++) {
            rows[build->width * (size_t)cell + column] = row[column];
        }
    }
    build->ready->hubs = rows;
    return SPD_OK;
}

static spd_status fit_all(builder *build, bool is_at_points, spd_error *error)
{
    const spd_mesh *mesh = build->mesh;
    SPD_ALLOCATED(build->cache, error);
    SPD_NEW(build->ready, build->pool, 1, error);
    build->frame.ready = build->ready;
    SPD_TRY(is_at_points ? SPD_OK : fit_points(build, error));
    SPD_TRY(is_at_points || mesh->topology.dimension == 2 ? SPD_OK : fit_edges(build, error));
    spd_pool_free(&build->scratch);
    SPD_NEW(build->ready->faces, build->pool, (size_t)mesh->topology.face_count * build->width,
            error);
    for (spd_index face = 0; face < mesh->topology.inner_count; face++) {
        spd_vertex_fit_face(build->cache, &build->frame, face,
                            build->ready->faces + build->width * (size_t)face);
    }
    return is_at_points || mesh->hubs != mesh->centroids ? fit_hubs(build, error) : SPD_OK;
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

/* The values at the elements' vertices. A file gives them at cell centres or at points. The others
 * are ready, or else fitted when needed and remembered for a while by each thread. */
#ifndef SPD_MESH_VERTEX_H
#define SPD_MESH_VERTEX_H

#include "flow/mesh/interpolation/element.h"
#include "flow/mesh/interpolation/ready.h"

typedef struct spd_vertex_cache spd_vertex_cache;

/** NULL if there is no memory. Released with free(). */
spd_vertex_cache *spd_vertex_cache_create(const spd_mesh *mesh, const spd_layout *layout);

/** From now on values are fitted as bend.h says. */
void spd_vertex_cache_bend(spd_vertex_cache *cache, const spd_bends *bends);

typedef void spd_fitting_part(void *context, spd_vertex_cache *cache, spd_index first,
                              spd_index end);

/** As spd_loop_in_parts. Each part gets a cache to itself, which is this one or like it. */
spd_status spd_vertex_loop(spd_vertex_cache *cache, spd_index count, spd_fitting_part *part,
                           void *context, spd_error *error);

typedef struct {
    const double *at[SPD_VERTEX_COUNT]; /**< in the frame, or among the copies */
    double copies[SPD_VERTEX_COUNT][SPD_QUANTITY_COUNT];
} spd_element_rows;

void spd_vertex_rows(spd_vertex_cache *cache, const spd_frame *frame, spd_element_id element,
                     spd_element_rows *rows);

/** In the frame, or in `copy`. */
const double *spd_vertex_hub_row(spd_vertex_cache *cache, const spd_frame *frame, spd_index cell,
                                 double *copy);

/** Starts to fetch a cell's row from memory. */
static inline void spd_vertex_expect_hub(const spd_layout *layout, const spd_frame *frame,
                                         spd_index cell)
{
    const double *rows = frame->ready && frame->ready->hubs ? frame->ready->hubs
                         : layout->is_at_points             ? NULL
                                                            : frame->rows;
    if (rows) {
        spd_prefetch_range(rows + (size_t)layout->width * (size_t)cell,
                           (size_t)layout->width * sizeof *rows);
    }
}

/** Starts to fetch the element's rows from memory, all at once. */
static inline void spd_vertex_expect(const spd_layout *layout, const spd_frame *frame,
                                     const spd_element *element)
{
    const spd_ready *ready = frame->ready;
    if (!ready) {
        return;
    }
    const size_t width = (size_t)layout->width;
    const double *points = ready->points ? ready->points : frame->rows;
    spd_vertex_expect_hub(layout, frame, element->id.cell);
    spd_prefetch_range(ready->faces + width * (size_t)element->id.face, width * sizeof(double));
    for (int end = 0; end < 2; end++) {
        spd_prefetch_range(points + width * (size_t)element->ends[end], width * sizeof(double));
    }
    if (ready->edge_start) {
        spd_prefetch(&ready->edge_start[element->ends[element->ends[1] < element->ends[0]]]);
    }
}

/** The short way for a triangle of cell data away from the boundary; false for any other. */
static inline bool spd_vertex_rows_are_ready(const spd_layout *layout, const spd_frame *frame,
                                             const spd_element *element, spd_element_rows *rows)
{
    if (!element->is_inner || !frame->ready || frame->ready->hubs) {
        return false;
    }
    const size_t width = (size_t)layout->width;
    rows->at[SPD_AT_HUB] = rows->at[SPD_AT_EDGE] = frame->rows + width * (size_t)element->id.cell;
    rows->at[SPD_AT_FACE] = frame->ready->faces + width * (size_t)element->id.face;
    rows->at[SPD_AT_CORNER] = frame->ready->points + width * (size_t)element->ends[0];
    return true;
}

/* For making rows ready. */

typedef enum {
    SPD_VERTEX_FITTED,
    SPD_VERTEX_MEAN,     /**< an edge's middle, which has the mean of its ends */
    SPD_VERTEX_TWO_SIDED /**< its row depends on the cell that asks */
} spd_vertex_fit;

/** Of cell data: a point if `a` is `b`, or else an edge's middle. `cells` are those that have both,
 *  rising. The row is set only if it is fitted. */
spd_vertex_fit spd_vertex_fit_ends(spd_vertex_cache *cache, const spd_frame *frame, spd_index a,
                                   spd_index b, const spd_index *cells, int count, double *row);

void spd_vertex_fit_face(spd_vertex_cache *cache, const spd_frame *frame, spd_index face,
                         double *row);

#endif

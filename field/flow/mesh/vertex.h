/* The values at the elements' vertices. A file gives them at cell centres or at points; the others
 * are fitted when first needed and remembered by each thread, so a mesh costs no memory for them.
 */
#ifndef SPD_MESH_VERTEX_H
#define SPD_MESH_VERTEX_H

#include "flow/mesh/element.h"
#include "flow/mesh/frame.h"

typedef struct spd_vertex_cache spd_vertex_cache;

/** NULL if there is no memory. Released with free(). */
spd_vertex_cache *spd_vertex_cache_create(const spd_mesh *mesh, const spd_layout *layout);

/** Sets rows[vertex] for each vertex of the element. */
void spd_vertex_rows(spd_vertex_cache *cache, const spd_frame *frame, spd_element_id element,
                     double rows[SPD_VERTEX_COUNT][SPD_QUANTITY_COUNT]);

#endif

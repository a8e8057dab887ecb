/* Finding a point in the mesh. Each cell is cut, without storing the pieces, into tetrahedra that
 * join its hub, a face's centre, one of that face's corners and the middle of an edge there; in 2D
 * into triangles without the last. Values are linear in such an element. */
#ifndef SPD_MESH_ELEMENT_H
#define SPD_MESH_ELEMENT_H

#include "flow/mesh/cells/shell.h"

enum { SPD_AT_HUB, SPD_AT_FACE, SPD_AT_CORNER, SPD_AT_EDGE, SPD_VERTEX_COUNT };

typedef struct {
    spd_index cell, face; /**< cell -1: none */
    int slot, other_slot; /**< in the face: of the corner, and of the edge's other end */
} spd_element_id;

typedef struct {
    spd_element_id id;
    spd_index ends[2]; /**< the corner and the edge's other end; from a tile, the corner twice */
    bool is_inner;     /**< it is from a tile, and its corner is off the boundary */
    spd_vec3 hub;
    spd_vec3 gradient[SPD_VERTEX_COUNT]; /**< [1/m] of each vertex's weight */
    double bias[SPD_VERTEX_COUNT];       /**< a point is claimed if each weight + bias > 0 */
} spd_element;

static inline void spd_element_weigh(const spd_element *element, spd_vec3 point,
                                     double weights[SPD_VERTEX_COUNT])
{
    const spd_vec3 offset = vec3_sub(point, element->hub);
    for (int i = 1; i < SPD_VERTEX_COUNT; i++) {
        weights[i] = vec3_dot(element->gradient[i], offset);
    }
    weights[0] = 1 - weights[1] - weights[2] - weights[3];
}

/** No two elements claim the same point, so a claim needs no search to confirm it. Points on a
 *  shared face go to the element that a tiny step in a fixed direction leads into. */
static inline bool spd_element_claims(const spd_element *element,
                                      const double weights[SPD_VERTEX_COUNT])
{
    return weights[0] + element->bias[0] > 0 && weights[1] + element->bias[1] > 0 &&
           weights[2] + element->bias[2] > 0 && weights[3] + element->bias[3] > 0;
}

static inline spd_vec3 spd_element_vertex(const spd_mesh *mesh, spd_element_id id, int vertex)
{
    if (vertex == SPD_AT_HUB || vertex == SPD_AT_FACE) {
        return vertex == SPD_AT_HUB ? mesh->hubs[id.cell] : mesh->face_centres[id.face];
    }
    const spd_vec3 corner = spd_face_corner(&mesh->topology, id.face, id.slot);
    const spd_vec3 end = spd_face_corner(&mesh->topology, id.face, id.other_slot);
    return vertex == SPD_AT_CORNER ? corner : vec3_scale(vec3_add(corner, end), 0.5);
}

/** An element that claims nothing. */
spd_element spd_element_none(void);

/** False for an element without volume, which then has the hub's value throughout. */
bool spd_element_enter(const spd_mesh *mesh, spd_element_id id, spd_element *element);

/** Finds the element for `point` in the cells' tree. A point outside is moved to the nearest
 *  boundary, and false is returned unless that was within the mesh's tolerance. */
bool spd_element_find(const spd_mesh *mesh, spd_element *element, spd_vec3 *point,
                      double weights[SPD_VERTEX_COUNT]);

static inline bool spd_point_is_sane(spd_vec3 point)
{
    return vec3_dot(point, point) < 1e30;
}

/* Quicker ways to a sane point from a cell near it. Any way will do, since only a claim ends it. */

/** From the element's cell, in a mesh with tiles; false unless the first guess claims the point. */
bool spd_element_walk_tiles(const spd_mesh *mesh, spd_element *element, spd_vec3 point,
                            double weights[SPD_VERTEX_COUNT]);

/** Goes from cell to cell as if all were convex. */
typedef struct {
    spd_vec3 point;
    const spd_shell *shell; /**< NULL once the walk has failed */
    int hops;
    spd_index passed; /**< the last cell that it has left */
    spd_sighting seen;
} spd_walker;

spd_walker spd_walker_start(const spd_mesh *mesh, spd_index cell, spd_vec3 point);

/** Moves on by one cell. False if it has arrived, or failed. */
bool spd_walker_hop(const spd_mesh *mesh, spd_walker *walker);

/** Starts to fetch from memory what the next needs. */
void spd_element_expect(const spd_mesh *mesh, const spd_walker *walker);

/** For a walker that has arrived, sets only `id` and `ends`, to the likeliest edge. The element
 * must then be settled or found. */
void spd_element_guess(const spd_mesh *mesh, const spd_walker *walker, spd_element *element);

/** Goes on from a guess, from element to element; false if none claims the point soon. */
bool spd_element_settle(const spd_mesh *mesh, spd_element *element, spd_vec3 point,
                        double weights[SPD_VERTEX_COUNT]);

/** Whether a sound cell other than `cell` claims the point. */
bool spd_element_is_in_other(const spd_mesh *mesh, spd_index cell, spd_vec3 point);

#endif

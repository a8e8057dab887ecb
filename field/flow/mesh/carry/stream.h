/* The carrying flow within one element at one time. It is linear, unless the element's corner is
 * on a no-slip wall. There it is the curl of G(distance) B, where B is the layer's potential and G'
 * the law of the wall. That is free of divergence whatever the walls' shape, and runs along them.
 * What it lacks on the element's outer side is added with the cube of the way there. */
#ifndef SPD_MESH_STREAM_H
#define SPD_MESH_STREAM_H

#include "flow/mesh/interpolation/store.h"
#include "flow/mesh/interpolation/vertex.h"

typedef struct spd_current spd_current;
typedef struct spd_current_frame spd_current_frame;

typedef struct {
    spd_vec3 wall, potential; /**< see spd_layer_node */
    double distance;          /**< [m] */
    double inverse_length, density;
    double radius; /**< [m] in a wedge; else 0 */
} spd_layer_vertex;

/** The last distance found for a vertex, which the elements beside need too. */
typedef struct {
    spd_index cell, name[2]; /**< the second is a face, or an edge's ends */
    double distance;         /**< [m] */
} spd_known_distance;

typedef struct {
    spd_vec3 velocity[SPD_VERTEX_COUNT]; /**< [m/s] */
    bool is_in_layer;

    /* In the layer. */
    spd_layer_vertex at[SPD_VERTEX_COUNT];
    spd_vec3 distance_slope, length_slope; /**< the gradients of distance and inverse_length */
    spd_vec3 curl;                         /**< of the potential, as if the mesh were planar */
    double on_axis;                        /**< the limit there of the potential over the radius */

    spd_known_distance known[SPD_VERTEX_COUNT];
} spd_stream;

/** Before a stream first enters an element. */
static inline void spd_stream_forget(spd_stream *stream)
{
    for (int vertex = 0; vertex < SPD_VERTEX_COUNT; vertex++) {
        stream->known[vertex].cell = -1;
    }
}

void spd_stream_enter(spd_stream *stream, const spd_current_frame *frame,
                      const spd_element *element, const spd_element_rows *rows);

/** [m/s] in the mesh's coordinates. The hub's weight is not read. */
spd_vec3 spd_stream_velocity(const spd_stream *stream, const double weights[SPD_VERTEX_COUNT]);

/** [m/s] what the hub has beyond the layer's own flow; 0 outside the layer. */
spd_vec3 spd_stream_hub_excess(const spd_stream *stream);

/** The share of a vertex's velocity in that at a point. Here the hub's weight is read. */
double spd_stream_share(const spd_stream *stream, const double weights[SPD_VERTEX_COUNT],
                        int vertex);

/** [1/s] along each of the mesh's axes, given the velocity there. */
void spd_stream_slopes(const spd_stream *stream, const spd_element *element,
                       const double weights[SPD_VERTEX_COUNT], spd_vec3 velocity,
                       spd_vec3 slopes[3]);

/** One thread's streams, at the two times that it is between. Starts as {0}. */
typedef struct {
    const spd_current *current;
    bool is_on; /**< the current differs from the plain interpolation */
    spd_store_view scales, nodes, changes;
    spd_stream at[2];
} spd_streams;

void spd_streams_open(spd_streams *streams, const spd_current *current);
void spd_streams_close(spd_streams *streams);

/* These start to fetch from memory what a look-up will need. The last waits for the first. */
void spd_streams_expect_cell(const spd_streams *streams, spd_index cell);
void spd_streams_expect(const spd_streams *streams, const spd_element *element);
void spd_streams_expect_walls(const spd_streams *streams, spd_index cell, spd_vec3 point);

void spd_streams_enter(spd_streams *streams, size_t interval, const spd_element *element,
                       const spd_element_rows rows[2]);

#endif

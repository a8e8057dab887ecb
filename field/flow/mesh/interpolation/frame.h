/* The values of one time, checked, mended and packed for interpolation. */
#ifndef SPD_MESH_FRAME_H
#define SPD_MESH_FRAME_H

#include "flow/mesh/mesh.h"

/** A row holds the velocity, then the scalars, which are all positive, then perhaps the stress.
 *  Vectors and tensors are in the mesh's own coordinates. */
typedef struct {
    int width;
    int scalar_end; /**< the stress starts here if the row is wider */
    spd_quantity quantities[SPD_QUANTITY_COUNT];
    spd_quantities given;
    bool is_at_points; /**< the values belong to the points, not to cells and boundary faces */
} spd_layout;

/** Whether the file gives a boundary face's velocity, and on what. */
enum { SPD_RANK_FREE, SPD_RANK_GIVEN, SPD_RANK_WALL };

typedef struct {
    size_t time;       /**< the index in the dataset */
    double *rows;      /**< (cells or points, width) */
    double *face_rows; /**< (boundary faces, width) */
    uint8_t *rank;     /**< (boundary faces) where patches meet, the highest sets the value */
    uint32_t *uniform; /**< (patches) a bit for each column that is the same on all its faces */
    const struct spd_ready *ready; /**< or NULL */
} spd_frame;

/** Chooses what to keep of the fields. What the user has `typed` is left out. */
spd_layout spd_layout_choose(const spd_fields *fields, spd_quantities typed);

static inline size_t spd_layout_site_count(const spd_layout *layout, const spd_mesh *mesh)
{
    return (size_t)(layout->is_at_points ? mesh->topology.point_count : mesh->topology.cell_count);
}

size_t spd_frame_bytes(const spd_mesh *mesh, const spd_layout *layout);

/** The frame that lies in those bytes. */
spd_frame spd_frame_at(const spd_mesh *mesh, const spd_layout *layout, void *bytes, size_t time);

/** From the dataset's fields. Adds to `floored` (width) how many values were negative. */
spd_status spd_frame_fill(const spd_frame *frame, const spd_mesh *mesh, const spd_dataset *dataset,
                          const spd_layout *layout, size_t *floored, spd_error *error);

/** [m/s] of a boundary face; for point data the mean of its corners. */
spd_vec3 spd_frame_face_velocity(const spd_frame *frame, const spd_mesh *mesh,
                                 const spd_layout *layout, spd_index face);

void spd_row_rotate(const spd_layout *layout, double *row, const spd_mat3 *rotation);

/** The mean of the row and its mirror image in a plane with the unit normal. */
void spd_row_mirror(const spd_layout *layout, double *row, spd_vec3 normal);

/** The mean of the row over a turn about a wedge's axis. */
void spd_row_revolve(const spd_layout *layout, double *row);

#endif

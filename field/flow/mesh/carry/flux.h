/* The mass that the carrying flow takes through a face, out of its owner. */
#ifndef SPD_MESH_FLUX_H
#define SPD_MESH_FLUX_H

#include "flow/mesh/carry/current.h"

typedef struct {
    double flux;
    spd_vec3 grip; /**< its gradient by the change at the face's centre, if the frame has changes */
} spd_flux;

/** [kg/s], or [m^3/s] without a density */
spd_flux spd_face_flux(const spd_current_frame *frame, spd_vertex_cache *cache,
                       const spd_frame *values, spd_index face);

/** [m^3/s] what the frame's changes add to it, for a face that does not touch the layer. */
spd_flux spd_face_added_flux(const spd_current_frame *frame, spd_index face);

/** [m/s] the change at a cell's hub with which its divergence has no first moment. The hub bears on
 *  no face's flux. */
spd_vec3 spd_cell_dipole_cure(const spd_current_frame *frame, spd_vertex_cache *cache,
                              const spd_frame *values, spd_index cell);

/** Whether the face's flux may depend on the layer. */
bool spd_face_is_in_layer(const spd_current_frame *frame, spd_index face);

/** [m^2] out of the owner, by the conventions of spd_patch.area. */
spd_vec3 spd_face_area(const spd_mesh *mesh, spd_index face);

#endif

/* Finding cells that overlap others, as at a sliding interface or where zones lie on top of each
 * other. There a search decides between them, so that no value depends on the way to a point. */
#include "fail.h"
#include "flow/mesh/interpolation/element.h"
#include "parallel.h"

/** Marks a cell, and those that it may touch. */
static void mark_around(spd_mesh *mesh, spd_index cell)
{
    spd_box box = spd_box_empty();
    for (spd_index i = mesh->cell_start[cell]; i < mesh->cell_start[cell + 1]; i++) {
        for (int slot = 0; slot < spd_face_size(&mesh->topology, mesh->cell_faces[i]); slot++) {
            spd_box_include(&box, spd_face_corner(&mesh->topology, mesh->cell_faces[i], slot));
        }
    }
    spd_tree_search search;
    spd_tree_search_start(&search, &mesh->cell_tree, box);
    for (spd_index other; (other = spd_tree_search_next(&search)) >= 0;) {
        mesh->soundness[other] =
            mesh->soundness[other] == SPD_CELL_SOUND ? SPD_CELL_SHARED : mesh->soundness[other];
    }
}

/** Tries places just inside a boundary face: at its centre and by its corners. */
static bool reaches_into_another(const spd_mesh *mesh, spd_index face)
{
    const spd_index cell = mesh->topology.owner[face];
    const spd_vec3 centre = mesh->face_centres[face];
    for (int slot = -1; slot < spd_face_size(&mesh->topology, face); slot++) {
        const spd_vec3 place = slot < 0 ? centre : spd_face_corner(&mesh->topology, face, slot);
        const spd_vec3 on_face = vec3_add_scaled(place, 0.1, vec3_sub(centre, place));
        if (spd_element_is_in_other(
                mesh, cell, vec3_add_scaled(on_face, 1e-4, vec3_sub(mesh->hubs[cell], on_face)))) {
            return true;
        }
    }
    return false;
}

typedef struct {
    const spd_mesh *mesh;
    bool *overlaps; /**< (cells) */
} overlap_search;

static void try_boundary_of(void *context, size_t cell)
{
    const overlap_search *search = context;
    const spd_mesh *mesh = search->mesh;
    for (spd_index i = mesh->cell_start[cell]; i < mesh->cell_start[cell + 1]; i++) {
        search->overlaps[cell] |= mesh->cell_faces[i] >= mesh->topology.inner_count &&
                                  mesh->soundness[cell] == SPD_CELL_SOUND &&
                                  reaches_into_another(mesh, mesh->cell_faces[i]);
    }
}

spd_status spd_mesh_find_overlaps(spd_mesh *mesh, spd_dataset *dataset, spd_error *error)
{
    const spd_topology *topology = &mesh->topology;
    if (dataset->has_slivers) {
        // A triangulation does not overlap itself, but the layer around one may.
        for (spd_index cell = topology->cell_count - dataset->layer_count;
             cell < topology->cell_count; cell++) {
            mesh->soundness[cell] =
                mesh->soundness[cell] == SPD_CELL_SOUND ? SPD_CELL_SHARED : mesh->soundness[cell];
        }
        return SPD_OK;
    }
    bool *overlaps, is_any = false;
    SPD_NEW(overlaps, &mesh->pool, topology->cell_count, error);
    SPD_TRY(spd_loop_over((size_t)topology->cell_count, try_boundary_of,
                          &(overlap_search){mesh, overlaps}, error));
    for (spd_index cell = 0; cell < topology->cell_count; cell++) {
        is_any |= overlaps[cell];
    }
    size_t buried = 0;
    for (spd_index cell = 0; is_any && cell < topology->cell_count; cell++) {
        const bool is_buried = spd_element_is_in_other(mesh, cell, mesh->hubs[cell]);
        buried += is_buried;
        overlaps[cell] |= is_buried;
    }
    for (spd_index cell = 0; is_any && cell < topology->cell_count; cell++) {
        if (overlaps[cell]) {
            mark_around(mesh, cell);
        }
    }
    if (buried > 0) {
        spd_dataset_warn(dataset,
                         "%zu cells lie within others; zones that overlap are not joined, and each "
                         "keeps its boundary",
                         buried);
    }
    return SPD_OK;
}

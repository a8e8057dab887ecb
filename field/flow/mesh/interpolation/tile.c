#include "flow/mesh/interpolation/tile.h"

#include "fail.h"
#include "flow/mesh/cells/shell.h"

enum { MOST_CELLS = 250000 };

/** The cell's entry in cell_faces whose edge starts at `point`, or -1. */
static spd_index side_from(const spd_mesh *mesh, spd_index cell, spd_index point)
{
    for (spd_index i = mesh->cell_start[cell]; i < mesh->cell_start[cell + 1]; i++) {
        const spd_index face = mesh->cell_faces[i];
        if (spd_face_points(&mesh->topology, face)[mesh->topology.owner[face] != cell] == point) {
            return i;
        }
    }
    return -1;
}

static bool fill_tile(const spd_mesh *mesh, spd_index cell, spd_tile *tile)
{
    const spd_topology *topology = &mesh->topology;
    const spd_index count = mesh->cell_start[cell + 1] - mesh->cell_start[cell];
    const spd_index first = spd_face_points(topology, mesh->cell_faces[mesh->cell_start[cell]])[0];
    spd_index point = first;
    for (int side = 0; side < SPD_TILE_SIDES; side++) {
        const spd_index entry = side_from(mesh, cell, point);
        if (entry < 0) {
            return false;
        }
        const spd_index face = tile->faces[side] = mesh->cell_faces[entry];
        const spd_vec3 reach =
            spd_gate_reach(spd_shell_of(mesh, cell), entry - mesh->cell_start[cell]);
        for (int axis = 0; axis < 2; axis++) {
            tile->hub[axis] = mesh->hubs[cell].at[axis];
            tile->reach[axis][side] = side < count ? (float)reach.at[axis] : 0;
            tile->centres[side][axis] = mesh->face_centres[face].at[axis] - tile->hub[axis];
            tile->corners[side][axis] = topology->points[point].at[axis] - tile->hub[axis];
        }
        tile->across[side] = spd_mesh_across(mesh, cell, entry);
        tile->points[side] = point;
        tile->is_inner[side] = !mesh->is_on_boundary[point];
        tile->is_reversed[side] = topology->owner[face] != cell;
        point = side < count ? spd_face_points(topology, face)[!tile->is_reversed[side]] : point;
    }
    tile->is_sound = mesh->soundness[cell] == SPD_CELL_SOUND;
    return point == first && count <= SPD_TILE_SIDES;
}

spd_status spd_mesh_lay_tiles(spd_mesh *mesh, spd_error *error)
{
    if (mesh->topology.dimension != 2 || mesh->topology.cell_count > MOST_CELLS) {
        return SPD_OK;
    }
    SPD_NEW(mesh->tiles, &mesh->pool, mesh->topology.cell_count, error);
    for (spd_index cell = 0; mesh->tiles && cell < mesh->topology.cell_count; cell++) {
        mesh->tiles = fill_tile(mesh, cell, &mesh->tiles[cell]) ? mesh->tiles : NULL;
    }
    return SPD_OK;
}

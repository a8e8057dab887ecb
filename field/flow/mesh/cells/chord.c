#include "flow/mesh/cells/chord.h"

#include "flow/mesh/interpolation/tile.h"

/** A line that ends on a face ends in the cell before it, to the single precision of the gates. */
static const float END = 0.999F;

/** All in the gates' precision, and relative to a cell's hub. */
typedef struct {
    float start[3], way[3], sag[3];
} line;

typedef struct {
    float place; /**< INFINITY if the line does not leave */
    spd_index across;
    float shift; /**< by the sag, over the cell's half-width */
} line_exit;

static inline void try_gate(const line *own, float x, float y, float z, spd_index across,
                            line_exit *exit)
{
    const float rate = x * own->way[0] + y * own->way[1] + z * own->way[2];
    const float left = 1 - (x * own->start[0] + y * own->start[1] + z * own->start[2]);
    const float shift = fabsf(x * own->sag[0] + y * own->sag[1] + z * own->sag[2]);
    // Adding a large number, and not choosing, keeps a branch out of the loop.
    const float place = left / (fabsf(rate) + 1e-20F) + (float)(rate <= 0) * 1e30F;
    exit->across += (across - exit->across) * (place < exit->place);
    exit->place = place < exit->place ? place : exit->place;
    exit->shift = shift > exit->shift ? shift : exit->shift;
}

static inline line_exit leave_cell(const spd_mesh *mesh, spd_index cell, const line *own)
{
    line_exit exit = {INFINITY, -1, 0};
    if (mesh->tiles) {
        const spd_tile *tile = &mesh->tiles[cell];
        for (int i = 0; i < SPD_TILE_SIDES; i++) {
            try_gate(own, tile->reach[0][i], tile->reach[1][i], 0, tile->across[i], &exit);
        }
        return exit;
    }
    for (const spd_gate *gate = mesh->gates + mesh->cell_start[cell];
         gate < mesh->gates + mesh->cell_start[cell + 1]; gate++) {
        try_gate(own, gate->reach[0], gate->reach[1], gate->reach[2], gate->across, &exit);
    }
    return exit;
}

int spd_mesh_follow_chord(const spd_mesh *mesh, spd_index cell, spd_vec3 start, spd_vec3 way,
                          spd_vec3 sag, spd_chord_cell *cells, int most)
{
    const double inverse_square = 1 / (vec3_dot(way, way) + 1e-200);
    line own = {.way = {(float)way.x, (float)way.y, (float)way.z},
                .sag = {(float)sag.x, (float)sag.y, (float)sag.z}};
    float entry = 0;
    for (int count = 0; count < most && cell >= 0; count++) {
        const spd_vec3 offset = vec3_sub(
            start, mesh->tiles ? vec3(mesh->tiles[cell].hub[0], mesh->tiles[cell].hub[1], 0)
                               : mesh->hubs[cell]);
        for (int axis = 0; axis < 3; axis++) {
            own.start[axis] = (float)offset.at[axis];
        }
        const line_exit exit = leave_cell(mesh, cell, &own);
        const bool is_last = exit.place >= END;
        if ((count == 0 || is_last) && exit.shift > 1) {
            return 0;
        }
        const float place = is_last ? 1 : exit.place > entry ? exit.place : entry;
        cells[count] = (spd_chord_cell){cell, (entry + place) / 2,
                                        (float)(-vec3_dot(offset, way) * inverse_square)};
        if (is_last) {
            return count + 1;
        }
        entry = place;
        cell = exit.across;
    }
    return 0;
}

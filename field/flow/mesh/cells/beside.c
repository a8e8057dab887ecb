#include "flow/mesh/cells/beside.h"

#include "flow/mesh/cells/gate_lanes.h"
#include "flow/mesh/interpolation/tile.h"

/** A point on a face is in both cells, to the single precision of the gates. */
static const float ON_FACE = 1.001F;

/** Two faces whose normals are closer than this cosine, 60 degrees, lead on in one direction. */
static const double ONWARDS = 0.5;

typedef struct {
    spd_vec3 normal; /**< of any length */
    spd_index across;
} cell_exit;

/** False if the point is in the cell. A tile has just been read in finding the cell, while its
 * gates would have to come from memory. */
static bool find_exit(const spd_mesh *mesh, spd_index cell, spd_vec3 point, cell_exit *exit)
{
    if (mesh->tiles) {
        float most = ON_FACE;
        const spd_tile *tile = &mesh->tiles[cell];
        const float x = (float)(point.x - tile->hub[0]), y = (float)(point.y - tile->hub[1]);
        int side = 0;
        for (int i = 0; i < SPD_TILE_SIDES; i++) {
            const float reach = tile->reach[0][i] * x + tile->reach[1][i] * y;
            side += (i - side) * (reach > most);
            most = reach > most ? reach : most;
        }
        *exit =
            (cell_exit){vec3(tile->reach[0][side], tile->reach[1][side], 0), tile->across[side]};
        return most > ON_FACE;
    }
    const spd_shell *shell = spd_shell_of(mesh, cell);
    const spd_sighting seen = spd_shell_sight(shell, point);
    if (!(seen.reach > ON_FACE)) {
        return false;
    }
    const spd_shell *next = spd_gate_pass(mesh, shell, seen.gate);
    *exit = (cell_exit){spd_gate_reach(shell, seen.gate), next ? next->cell : -1};
    return true;
}

bool spd_mesh_is_beside(const spd_mesh *mesh, spd_index cell, spd_vec3 point)
{
    spd_vec3 passed[3];
    for (int hops = 0; cell >= 0; hops++) {
        cell_exit gate;
        const bool leaves = find_exit(mesh, cell, point, &gate);
        if (!leaves || hops == mesh->topology.dimension) {
            return !leaves;
        }
        const spd_vec3 normal = passed[hops] = gate.normal;
        for (int i = 0; i < hops; i++) {
            const double along = vec3_dot(passed[i], normal);
            if (along > 0 && along * along > ONWARDS * ONWARDS * vec3_dot(normal, normal) *
                                                 vec3_dot(passed[i], passed[i])) {
                return false;
            }
        }
        cell = gate.across;
    }
    return false;
}

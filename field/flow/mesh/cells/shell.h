/* All that passing through a cell needs, side by side in memory. In a large mesh one load that
 * waits for another takes about as long as a sum of modes, so a shell leads straight to the next.
 */
#ifndef SPD_MESH_SHELL_H
#define SPD_MESH_SHELL_H

#include "flow/mesh/mesh.h"
#include "prefetch.h"

enum { SPD_GATE_LANES = 4 };

/** Of a face; this many are fetched before its size is known. */
enum { SPD_USUAL_CORNERS = 6 };

/** A gate is a face as one of its cells sees it. Lanes beyond the last repeat the first gate. */
typedef struct {
    /** [1/m] the normal over its distance from the hub */
    _Alignas(16) float reach[3][SPD_GATE_LANES];
    uint32_t next[SPD_GATE_LANES]; /**< in mesh->shells; 0 at the boundary */
    spd_index face[SPD_GATE_LANES];
    spd_index first_corner[SPD_GATE_LANES]; /**< the face's start in face_points */
} spd_gates;

/** Its gates follow it, in the order of cell_faces. */
typedef struct spd_shell {
    _Alignas(32) spd_vec3 hub;
    spd_index cell;
    int gate_count;
} spd_shell;

/** The hubs and the cells' tree must be there. */
spd_status spd_mesh_make_shells(spd_mesh *mesh, spd_error *error);

static inline const spd_shell *spd_shell_of(const spd_mesh *mesh, spd_index cell)
{
    return mesh->shells + mesh->shell_start[cell];
}

/** The group that has this gate, in the lane `gate % SPD_GATE_LANES`. */
static inline const spd_gates *spd_shell_gates(const spd_shell *shell, unsigned gate)
{
    return (const spd_gates *)(const void *)(shell + 1) + gate / SPD_GATE_LANES;
}

static inline spd_vec3 spd_gate_reach(const spd_shell *shell, unsigned gate)
{
    const spd_gates *gates = spd_shell_gates(shell, gate);
    const unsigned lane = gate % SPD_GATE_LANES;
    return vec3(gates->reach[0][lane], gates->reach[1][lane], gates->reach[2][lane]);
}

static inline spd_index spd_gate_face(const spd_shell *shell, unsigned gate)
{
    return spd_shell_gates(shell, gate)->face[gate % SPD_GATE_LANES];
}

static inline spd_index spd_gate_first_corner(const spd_shell *shell, unsigned gate)
{
    return spd_shell_gates(shell, gate)->first_corner[gate % SPD_GATE_LANES];
}

/** The shell behind a gate, which is then on its way from memory; NULL at the boundary. */
static inline const spd_shell *spd_gate_pass(const spd_mesh *mesh, const spd_shell *shell,
                                             unsigned gate)
{
    const uint32_t next = spd_shell_gates(shell, gate)->next[gate % SPD_GATE_LANES];
    spd_prefetch_range(mesh->shells + next, mesh->usual_shell_bytes);
    return next ? mesh->shells + next : NULL;
}

typedef struct {
    unsigned gate;
    float reach; /**< 0 at the hub, and 1 at the gate */
} spd_sighting;

#endif

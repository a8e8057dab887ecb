/* All that passing through a cell needs, side by side in memory. In a large mesh one load that
 * waits for another is about as slow as a sum of modes, so a shell leads straight to the next. */
#ifndef SPD_MESH_SHELL_H
#define SPD_MESH_SHELL_H

#include "flow/mesh/mesh.h"
#include "prefetch.h"

enum { SPD_GATE_LANES = 4 };

/** Of a face; this many are fetched before its size is known. */
enum { SPD_USUAL_CORNERS = 6 };

/** A gate is a face as one of its cells sees it. The gates follow the shell as columns of
 *  four-byte numbers, in the order of cell_faces. A triangle's columns repeat its first gate. */
typedef struct spd_shell {
    _Alignas(16) spd_vec3 hub;
    spd_index cell;
    uint16_t gate_count;
    uint16_t column_length; /**< at least SPD_GATE_LANES */
} spd_shell;

typedef enum {
    SPD_GATE_REACH,    /**< three of float [1/m]: the normal over its distance from the hub */
    SPD_GATE_NEXT = 3, /**< uint32_t: in mesh->shells; 0 at the boundary */
    SPD_GATE_FACE,
    SPD_GATE_FIRST_CORNER, /**< the face's start in face_points */
    SPD_GATE_COLUMNS
} spd_gate_column;

/** [bytes] in which places in mesh->shells are counted. */
enum { SPD_SHELL_UNIT = _Alignof(spd_shell) };

/** The hubs and the cells' tree must be there. */
spd_status spd_mesh_make_shells(spd_mesh *mesh, spd_error *error);

static inline spd_shell *spd_shell_at(const spd_mesh *mesh, uint32_t place)
{
    return (spd_shell *)(void *)(mesh->shells + (size_t)place * SPD_SHELL_UNIT);
}

static inline const spd_shell *spd_shell_of(const spd_mesh *mesh, spd_index cell)
{
    return spd_shell_at(mesh, mesh->shell_start[cell]);
}

static inline void *spd_shell_column(const spd_shell *shell, int column)
{
    return (char *)(shell + 1) + sizeof(float) * column * shell->column_length;
}

static inline spd_vec3 spd_gate_reach(const spd_shell *shell, unsigned gate)
{
    const float *reach = spd_shell_column(shell, SPD_GATE_REACH);
    return vec3(reach[gate], reach[gate + shell->column_length],
                reach[gate + 2 * shell->column_length]);
}

static inline spd_index spd_gate_face(const spd_shell *shell, unsigned gate)
{
    return ((const spd_index *)spd_shell_column(shell, SPD_GATE_FACE))[gate];
}

static inline spd_index spd_gate_first_corner(const spd_shell *shell, unsigned gate)
{
    return ((const spd_index *)spd_shell_column(shell, SPD_GATE_FIRST_CORNER))[gate];
}

/** The shell behind a gate, which is then on its way from memory; NULL at the boundary. */
static inline const spd_shell *spd_gate_pass(const spd_mesh *mesh, const spd_shell *shell,
                                             unsigned gate)
{
    const uint32_t next = ((const uint32_t *)spd_shell_column(shell, SPD_GATE_NEXT))[gate];
    spd_prefetch_range(spd_shell_at(mesh, next), mesh->usual_shell_bytes);
    return next ? spd_shell_at(mesh, next) : NULL;
}

typedef struct {
    unsigned gate;
    float reach; /**< 0 at the hub, and 1 at the gate */
} spd_sighting;

#endif

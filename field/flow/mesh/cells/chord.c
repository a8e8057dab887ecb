#include "flow/mesh/cells/chord.h"

#include "flow/mesh/cells/gate_lanes.h"
#include "flow/mesh/interpolation/tile.h"

_Static_assert(SPD_TILE_SIDES == LANES, "a tile's sides fill a vector");

/** A line that ends on a face ends in the cell before it, to the single precision of the gates. */
static const float END = 0.999F;

/** Relative to a cell's hub. */
typedef struct {
    triples start, way, sag;
} line;

typedef struct {
    leaders earliest; /**< by the negated place at which the line leaves; huge if it does not */
    floats shift;     /**< by the sag, over the cell's half-width */
} line_exits;

INLINE void try_gates(const line *own, triples reach, int first_gate, line_exits *exits)
{
    const floats rate = dot(reach, own->way), beyond = dot(reach, own->start) - 1;
    challenge(&exits->earliest,
              beyond / (magnitude_of(rate) + 1e-20F) - pick(rate <= 0, spread(1e30F), spread(0)),
              first_gate);
    exits->shift = greater(magnitude_of(dot(reach, own->sag)), exits->shift);
}

/** The cell is given by its tile, or else by its shell. */
INLINE line_exits leave_cell(const spd_shell *shell, const spd_tile *tile, const line *own)
{
    line_exits exits = {no_leaders(), spread(0)};
    if (tile) {
        try_gates(own, (triples){{load(tile->reach[0]), load(tile->reach[1]), spread(0)}}, 0,
                  &exits);
    }
    for (int gate = 0; shell && gate < shell->gate_count; gate += LANES) {
        const int first = vector_start(shell, gate);
        try_gates(own, reach_of(shell, first), first, &exits);
    }
    return exits;
}

int spd_mesh_follow_chord(const spd_mesh *mesh, spd_index cell, spd_vec3 start, spd_vec3 way,
                          spd_vec3 sag, spd_chord_cell *cells, int most)
{
    const double inverse_square = 1 / (vec3_dot(way, way) + 1e-200);
    line own = {.way = spread_offset(way), .sag = spread_offset(sag)};
    const spd_tile *tiles = mesh->tiles;
    const spd_shell *shell = tiles || cell < 0 ? NULL : spd_shell_of(mesh, cell);
    float entry = 0;
    for (int count = 0; count < most && cell >= 0; count++) {
        const spd_tile *tile = tiles ? tiles + cell : NULL;
        const spd_vec3 offset =
            vec3_sub(start, tiles ? vec3(tile->hub[0], tile->hub[1], 0) : shell->hub);
        own.start = spread_offset(offset);
        const line_exits exits = leave_cell(shell, tile, &own);
        const spd_sighting exit = winner_of(exits.earliest);
        const bool is_last = -exit.reach >= END;
        if ((count == 0 || is_last) && greatest_of(exits.shift)[0] > 1) {
            return 0;
        }
        const float place = is_last ? 1 : -exit.reach > entry ? -exit.reach : entry;
        cells[count] = (spd_chord_cell){cell, (entry + place) / 2,
                                        (float)(-vec3_dot(offset, way) * inverse_square)};
        if (is_last) {
            return count + 1;
        }
        entry = place;
        shell = tiles ? NULL : spd_gate_pass(mesh, shell, exit.gate);
        cell = tiles ? tile->across[exit.gate] : shell ? shell->cell : -1;
    }
    return 0;
}

#include "flow/mesh/interpolation/screen.h"

#include "flow/mesh/cells/chord.h"

enum { MOST_CELLS = SPD_MOST_SUSPECTS + 2 };

/** The cells that stray in one frame, a bit for each. */
static uint64_t find_strays(spd_mesh_sampler *sampler, const spd_frame *frame,
                            const spd_screened_path *path, const spd_chord_cell *cells, int count)
{
    const spd_layout *layout = &sampler->series->layout;
    double copies[MOST_CELLS][SPD_QUANTITY_COUNT];
    const double *rows[MOST_CELLS];
    for (int i = 0; i < count; i++) {
        rows[i] = spd_vertex_hub_row(sampler->cache, frame, cells[i].cell, copies[i]);
        spd_prefetch(rows[i]);
    }
    const double *first = rows[0], *last = rows[count - 1];
    const double span = cells[count - 1].hub - cells[0].hub;
    uint64_t strays = 0;
    for (int i = 1; i < count - 1; i++) {
        const double share = span > 0 ? spd_clamp((cells[i].hub - cells[0].hub) / span, 0, 1) : 0.5;
        bool is_stray = false;
        for (int column = 0; column < layout->width; column++) {
            const spd_quantity q = layout->quantities[column];
            const double expected = first[column] + share * (last[column] - first[column]);
            is_stray |= q != SPD_EPSILON && q != SPD_OMEGA &&
                        fabs(rows[i][column] - expected) >
                            path->slack->least[q] + path->slack->share[q] * fabs(expected);
        }
        strays |= (uint64_t)is_stray << i;
    }
    return strays;
}

bool spd_mesh_screen(spd_mesh_sampler *sampler, const spd_screened_path *path,
                     spd_suspects *suspects)
{
    const spd_mesh *mesh = sampler->mesh;
    // In a wedge's half-plane a straight path curves, and the velocity's components turn.
    if (mesh->shape == SPD_SHAPE_WEDGE) {
        return false;
    }
    const spd_vec3 start = spd_mesh_place(mesh, path->start).local,
                   middle = spd_mesh_place(mesh, path->middle).local,
                   end = spd_mesh_place(mesh, path->end).local;
    spd_chord_cell cells[MOST_CELLS];
    const int count = spd_mesh_follow_chord(
        mesh, sampler->element.id.cell, end, vec3_sub(start, end),
        vec3_add_scaled(middle, -0.5, vec3_add(start, end)), cells, MOST_CELLS);
    uint64_t strays = 0;
    for (int i = 0; count > 2 && i < (sampler->series->count > 1 ? 2 : 1); i++) {
        if (!sampler->view.frames[i].rows) {
            return false;
        }
        strays |= find_strays(sampler, &sampler->view.frames[i], path, cells, count);
    }
    for (suspects->count = 0; strays; strays &= strays - 1) {
        suspects->at[suspects->count++] = 1 - cells[__builtin_ctzll(strays)].middle;
    }
    return count > 0;
}

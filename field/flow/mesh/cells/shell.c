#include "flow/mesh/cells/shell.h"

#include "fail.h"
#include "parallel.h"

/** This share of the shells is fetched whole before its size is known. */
static const double USUAL_SHARE = 0.9;
enum { MOST_USUAL_GATES = 24 };

static int length_of(const spd_mesh *mesh, spd_index cell)
{
    const int count = mesh->cell_start[cell + 1] - mesh->cell_start[cell];
    return count > SPD_GATE_LANES ? count : SPD_GATE_LANES;
}

static size_t bytes_for(int length)
{
    return sizeof(spd_shell) + (size_t)length * SPD_GATE_COLUMNS * sizeof(float);
}

static void set_gate(const spd_mesh *mesh, spd_shell *shell, int gate, spd_index face)
{
    const spd_index cell = shell->cell;
    const spd_vec3 out = vec3_sub(mesh->face_centres[face], mesh->hubs[cell]);
    spd_vec3 area = {0};
    for (int slot = 0; slot < spd_facet_count(mesh, face); slot++) {
        area = vec3_add(area, spd_mesh_facet(mesh, face, slot).area);
    }
    const spd_vec3 normal = vec3_scale(vec3_unit(area), spd_face_side(mesh, face, cell));
    const double distance = spd_max(vec3_dot(normal, out), 1e-4 * vec3_norm(out) + mesh->tolerance);
    for (int axis = 0; axis < 3; axis++) {
        ((float *)spd_shell_column(shell, SPD_GATE_REACH + axis))[gate] =
            (float)(normal.at[axis] / distance);
    }
    const spd_index across = spd_face_across(&mesh->topology, face, cell);
    ((uint32_t *)spd_shell_column(shell, SPD_GATE_NEXT))[gate] =
        across < 0 ? 0 : mesh->shell_start[across];
    ((spd_index *)spd_shell_column(shell, SPD_GATE_FACE))[gate] = face;
    ((spd_index *)spd_shell_column(shell, SPD_GATE_FIRST_CORNER))[gate] =
        mesh->topology.face_start[face];
}

static void fill_shell(void *context, size_t index)
{
    const spd_mesh *mesh = context;
    const spd_index cell = (spd_index)index;
    const spd_index *faces = mesh->cell_faces + mesh->cell_start[cell];
    spd_shell *shell = spd_shell_at(mesh, mesh->shell_start[cell]);
    *shell = (spd_shell){mesh->hubs[cell], cell,
                         (uint16_t)(mesh->cell_start[cell + 1] - mesh->cell_start[cell]),
                         (uint16_t)length_of(mesh, cell)};
    for (int gate = 0; gate < shell->column_length; gate++) {
        set_gate(mesh, shell, gate, faces[gate < shell->gate_count ? gate : 0]);
    }
}

static size_t usual_bytes(const spd_mesh *mesh)
{
    spd_index counts[MOST_USUAL_GATES + 1] = {0}, covered = 0;
    for (spd_index cell = 0; cell < mesh->topology.cell_count; cell++) {
        const int length = length_of(mesh, cell);
        counts[length < MOST_USUAL_GATES ? length : MOST_USUAL_GATES]++;
    }
    int length = 0;
    while (covered < USUAL_SHARE * mesh->topology.cell_count) {
        covered += counts[++length];
    }
    return bytes_for(length);
}

spd_status spd_mesh_make_shells(spd_mesh *mesh, spd_error *error)
{
    const spd_index count = mesh->topology.cell_count;
    SPD_NEW(mesh->shell_start, &mesh->pool, count, error);
    size_t end = 1;
    for (spd_index i = 0; i < count; i++) {
        const spd_index cell = mesh->cell_tree.items[i].id; // neighbours then share pages
        mesh->shell_start[cell] = (uint32_t)end;
        end += (bytes_for(length_of(mesh, cell)) + SPD_SHELL_UNIT - 1) / SPD_SHELL_UNIT;
    }
    SPD_REQUIRE(end <= UINT32_MAX, error, "the mesh's %d cells are too many to index", count);
    mesh->usual_shell_bytes = usual_bytes(mesh);
    SPD_NEW(mesh->shells, &mesh->pool, end * SPD_SHELL_UNIT + mesh->usual_shell_bytes, error);
    return spd_loop_over((size_t)count, fill_shell, mesh, error);
}

#include "flow/mesh/cells/shell.h"

#include "fail.h"
#include "parallel.h"

_Static_assert(sizeof(spd_gates) % sizeof(spd_shell) == 0, "shells are counted in their heads");

/** This share of the shells is fetched whole before its size is known. */
static const double USUAL_SHARE = 0.9;
enum { MOST_USUAL_GROUPS = 6 };

static int groups_of(const spd_mesh *mesh, spd_index cell)
{
    return (mesh->cell_start[cell + 1] - mesh->cell_start[cell] + SPD_GATE_LANES - 1) /
           SPD_GATE_LANES;
}

static void set_gate(const spd_mesh *mesh, spd_index cell, spd_index face, spd_gates *gates,
                     int lane)
{
    const spd_vec3 out = vec3_sub(mesh->face_centres[face], mesh->hubs[cell]);
    spd_vec3 area = {0};
    for (int slot = 0; slot < spd_facet_count(mesh, face); slot++) {
        area = vec3_add(area, spd_mesh_facet(mesh, face, slot).area);
    }
    const spd_vec3 normal = vec3_scale(vec3_unit(area), spd_face_side(mesh, face, cell));
    const double distance = spd_max(vec3_dot(normal, out), 1e-4 * vec3_norm(out) + mesh->tolerance);
    for (int axis = 0; axis < 3; axis++) {
        gates->reach[axis][lane] = (float)(normal.at[axis] / distance);
    }
    const spd_index across = spd_face_across(&mesh->topology, face, cell);
    gates->next[lane] = across < 0 ? 0 : mesh->shell_start[across];
    gates->face[lane] = face;
    gates->first_corner[lane] = mesh->topology.face_start[face];
}

static void fill_shell(void *context, size_t index)
{
    const spd_mesh *mesh = context;
    const spd_index cell = (spd_index)index;
    const spd_index *faces = mesh->cell_faces + mesh->cell_start[cell];
    spd_shell *shell = mesh->shells + mesh->shell_start[cell];
    *shell =
        (spd_shell){mesh->hubs[cell], cell, mesh->cell_start[cell + 1] - mesh->cell_start[cell]};
    for (int gate = 0; gate < SPD_GATE_LANES * groups_of(mesh, cell); gate++) {
        set_gate(mesh, cell, faces[gate < shell->gate_count ? gate : 0],
                 (spd_gates *)(void *)(shell + 1) + gate / SPD_GATE_LANES, gate % SPD_GATE_LANES);
    }
}

static size_t usual_bytes(const spd_mesh *mesh)
{
    spd_index with_more[MOST_USUAL_GROUPS] = {0};
    for (spd_index cell = 0; cell < mesh->topology.cell_count; cell++) {
        for (int groups = 1; groups < MOST_USUAL_GROUPS; groups++) {
            with_more[groups] += groups_of(mesh, cell) > groups;
        }
    }
    size_t groups = 1;
    while (groups < MOST_USUAL_GROUPS &&
           with_more[groups] > (1 - USUAL_SHARE) * mesh->topology.cell_count) {
        groups++;
    }
    return sizeof(spd_shell) + groups * sizeof(spd_gates);
}

spd_status spd_mesh_make_shells(spd_mesh *mesh, spd_error *error)
{
    const spd_index count = mesh->topology.cell_count;
    SPD_NEW(mesh->shell_start, &mesh->pool, count, error);
    // There are under 1.5 of these units for each gate, so they cannot overflow.
    uint32_t end = 1;
    for (spd_index i = 0; i < count; i++) {
        const spd_index cell = mesh->cell_tree.items[i].id; // neighbours then share pages
        mesh->shell_start[cell] = end;
        end += 1 + groups_of(mesh, cell) * (sizeof(spd_gates) / sizeof(spd_shell));
    }
    mesh->usual_shell_bytes = usual_bytes(mesh);
    SPD_NEW(mesh->shells, &mesh->pool, end + mesh->usual_shell_bytes / sizeof(spd_shell), error);
    return spd_loop_over((size_t)count, fill_shell, mesh, error);
}

#include "flow/mesh/interpolation/ring.h"

static bool touches(const spd_topology *topology, spd_index face, const spd_index ends[2])
{
    const spd_index *points = spd_face_points(topology, face);
    bool has_first = false, has_second = false;
    for (int i = 0; i < spd_face_size(topology, face); i++) {
        has_first |= points[i] == ends[0];
        has_second |= points[i] == ends[1];
    }
    return has_first && has_second;
}

static bool add_cell(spd_ring *ring, spd_ring_member cell)
{
    for (int i = 0; i < ring->cell_count; i++) {
        const spd_ring_member *known = &ring->cells[i];
        if (known->id == cell.id && known->ends[0] == cell.ends[0] &&
            known->ends[1] == cell.ends[1]) {
            return false;
        }
    }
    if (ring->cell_count == SPD_RING_LIMIT) {
        ring->is_cut_short = true;
        return false;
    }
    ring->cells[ring->cell_count++] = cell;
    return true;
}

static void cross_cyclic(spd_ring *ring, const spd_mesh *mesh, spd_ring_member from, spd_index face)
{
    const spd_topology *topology = &mesh->topology;
    const spd_index twin = mesh->twin[face - topology->inner_count];
    const spd_motion *there = &mesh->to_partner[spd_face_patch(topology, face)];
    spd_ring_member cell = {topology->owner[twin], .motion = ring->motion_count};
    for (int i = 0; i < 2; i++) {
        cell.ends[i] = spd_topology_nearest_corner(
            topology, twin, motion_apply(there, topology->points[from.ends[i]]));
    }
    if (ring->motion_count < SPD_RING_MOTION_LIMIT && add_cell(ring, cell)) {
        ring->motions[ring->motion_count++] = motion_compose(
            &ring->motions[from.motion], &mesh->to_partner[spd_face_patch(topology, twin)]);
    }
}

static void sort_members(spd_ring_member *members, int count)
{
    for (int i = 1; i < count; i++) {
        const spd_ring_member member = members[i];
        int at = i;
        for (; at > 0 && members[at - 1].id > member.id; at--) {
            members[at] = members[at - 1];
        }
        members[at] = member;
    }
}

static void start_ring(spd_ring *ring)
{
    ring->motions[0] = motion_identity();
    ring->motion_count = 1;
    ring->cell_count = ring->face_count = 0;
    ring->is_cut_short = false;
}

void spd_ring_gather(spd_ring *ring, const spd_mesh *mesh, spd_index cell, spd_index a, spd_index b)
{
    const spd_topology *topology = &mesh->topology;
    start_ring(ring);
    add_cell(ring, (spd_ring_member){cell, {a, b}, 0});
    for (int visited = 0; visited < ring->cell_count; visited++) {
        const spd_ring_member from = ring->cells[visited];
        for (spd_index i = mesh->cell_start[from.id]; i < mesh->cell_start[from.id + 1]; i++) {
            const spd_index face = mesh->cell_faces[i];
            if (!touches(topology, face, from.ends)) {
                continue;
            }
            spd_ring_member next = from;
            if (face < topology->inner_count) {
                next.id = spd_face_across(topology, face, from.id);
                add_cell(ring, next);
            } else if (mesh->twin[face - topology->inner_count] >= 0) {
                cross_cyclic(ring, mesh, from, face);
            } else if (ring->face_count < SPD_RING_LIMIT) {
                next.id = face;
                ring->faces[ring->face_count++] = next;
            }
        }
    }
    sort_members(ring->cells, ring->cell_count);
    sort_members(ring->faces, ring->face_count);
}

bool spd_ring_of_cells(spd_ring *ring, const spd_mesh *mesh, const spd_index *cells, int count,
                       spd_index a, spd_index b)
{
    if (count > SPD_RING_LIMIT || (mesh->is_on_boundary[a] && mesh->is_on_boundary[b])) {
        spd_ring_gather(ring, mesh, cells[0], a, b);
        for (int i = 0; i < ring->cell_count; i++) {
            count -= ring->cells[i].motion == 0;
        }
        return count == 0 && !ring->is_cut_short;
    }
    start_ring(ring);
    for (; ring->cell_count < count; ring->cell_count++) {
        ring->cells[ring->cell_count] = (spd_ring_member){cells[ring->cell_count], {a, b}, 0};
    }
    return true;
}

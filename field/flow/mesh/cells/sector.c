#include "flow/mesh/cells/sector.h"

#include "fail.h"
#include "parallel.h"

enum { QUARTER_TURN = 1 << 14, AXIS_BITS = 2 };

/** Not the angle itself, but it rises with it, and wraps with the type. */
static uint16_t angle_of(unsigned axes, spd_vec3 direction)
{
    const double x = direction.at[axes >> AXIS_BITS], y = direction.at[axes % (1 << AXIS_BITS)];
    const double quarters = copysign(1 - x / (fabs(x) + fabs(y) + 1e-300), y);
    return (uint16_t)(int)(QUARTER_TURN * quarters);
}

/** The two across its normal, in the order in which the corners run anticlockwise. */
static unsigned axes_of(spd_vec3 area)
{
    unsigned along = fabs(area.y) > fabs(area.x);
    along = fabs(area.z) > fabs(area.at[along]) ? 2 : along;
    const unsigned next = (along + 1) % 3, last = (along + 2) % 3;
    return area.at[along] > 0 ? next << AXIS_BITS | last : last << AXIS_BITS | next;
}

static void divide_face(void *context, size_t index)
{
    const spd_mesh *mesh = context;
    const spd_topology *topology = &mesh->topology;
    const spd_index face = (spd_index)index;
    const spd_vec3 normal = vec3_unit(spd_topology_face_area(topology, face));
    uint16_t *sectors = spd_sectors_of(mesh, face, topology->face_start[face]);
    sectors[0] = (uint16_t)axes_of(normal);
    for (int slot = 0; slot < spd_face_size(topology, face); slot++) {
        const spd_vec3 out =
            vec3_sub(spd_face_corner(topology, face, slot), mesh->face_centres[face]);
        sectors[1 + slot] =
            angle_of(sectors[0], vec3_add_scaled(out, -vec3_dot(out, normal), normal));
    }
}

spd_status spd_mesh_divide_faces(spd_mesh *mesh, spd_error *error)
{
    const spd_topology *topology = &mesh->topology;
    if (topology->dimension == 2) {
        return SPD_OK;
    }
    SPD_NEW(mesh->sectors, &mesh->pool,
            (size_t)topology->face_start[topology->face_count] + (size_t)topology->face_count,
            error);
    return spd_loop_over((size_t)topology->face_count, divide_face, mesh, error);
}

int spd_sector_towards(const uint16_t *sectors, int size, spd_vec3 direction)
{
    const uint16_t angle = angle_of(sectors[0], direction);
    // With the slot in the low half, one minimum finds it without a branch.
    uint32_t least = UINT32_MAX;
    for (int slot = 0; slot < size; slot++) {
        const uint32_t past =
            (uint32_t)(uint16_t)(angle - sectors[1 + slot]) << 16 | (uint32_t)slot;
        least = past < least ? past : least;
    }
    return (uint16_t)least;
}

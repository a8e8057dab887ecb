#include "flow/mesh/topology.h"

#include "fail.h"

static const double COORDINATE_LIMIT = 1e12;

spd_status spd_topology_allocate(spd_topology *topology, size_t corner_count, spd_error *error)
{
    SPD_REQUIRE(corner_count < INT32_MAX, error,
                "the faces have %zu corners in all; the limit is %d", corner_count, INT32_MAX);
    spd_pool *pool = &topology->pool;
    SPD_NEW(topology->points, pool, topology->point_count, error);
    SPD_NEW(topology->face_start, pool, topology->face_count + 1, error);
    SPD_NEW(topology->face_points, pool, corner_count, error);
    SPD_NEW(topology->owner, pool, topology->face_count, error);
    SPD_NEW(topology->neighbour, pool, topology->inner_count, error);
    SPD_NEW(topology->patch, pool, spd_boundary_count(topology), error);
    return SPD_OK;
}

static spd_status check_face(const spd_topology *topology, spd_index face, spd_error *error)
{
    const int size = spd_face_size(topology, face);
    SPD_REQUIRE(size >= topology->dimension && size <= SPD_FACE_POINT_LIMIT, error,
                "face %d has %d points; it needs at least %d, and the limit is %d", face, size,
                topology->dimension, SPD_FACE_POINT_LIMIT);
    for (int i = 0; i < size; i++) {
        const spd_index point = spd_face_points(topology, face)[i];
        SPD_REQUIRE(point >= 0 && point < topology->point_count, error,
                    "face %d names point %d, but there are %d points", face, point,
                    topology->point_count);
    }
    const spd_index owner = topology->owner[face];
    const bool is_inner = face < topology->inner_count;
    const spd_index other = is_inner ? topology->neighbour[face] : owner;
    SPD_REQUIRE(owner >= 0 && other >= 0 && owner < topology->cell_count &&
                    other < topology->cell_count && (!is_inner || owner != other),
                error, "face %d lies between the cells %d and %d, which cannot be among %d cells",
                face, owner, other, topology->cell_count);
    return SPD_OK;
}

spd_status spd_topology_check(const spd_topology *topology, spd_error *error)
{
    SPD_REQUIRE(topology->cell_count > 0 && spd_boundary_count(topology) > 0, error,
                "the mesh has no cells, or no boundary");
    SPD_REQUIRE(topology->cell_count <= topology->face_count, error,
                "the mesh has %d cells but only %d faces", topology->cell_count,
                topology->face_count);
    for (spd_index i = 0; i < topology->point_count; i++) {
        const spd_vec3 point = topology->points[i];
        SPD_REQUIRE(vec3_norm(point) < COORDINATE_LIMIT, error,
                    "point %d is at (%g, %g, %g); coordinates must be finite and below %g m", i,
                    point.x, point.y, point.z, COORDINATE_LIMIT);
    }
    for (spd_index face = 0; face < topology->face_count; face++) {
        SPD_TRY(check_face(topology, face, error));
    }
    return SPD_OK;
}

spd_vec3 spd_topology_face_area(const spd_topology *topology, spd_index face)
{
    const spd_index *corners = spd_face_points(topology, face);
    const int size = spd_face_size(topology, face);
    const spd_vec3 first = topology->points[corners[0]];
    spd_vec3 area = {0}, last = vec3_sub(topology->points[corners[1]], first);
    for (int i = 2; i < size; i++) {
        const spd_vec3 corner = vec3_sub(topology->points[corners[i]], first);
        area = vec3_add_scaled(area, 0.5, vec3_cross(last, corner));
        last = corner;
    }
    return size == 2 ? vec3(last.y, -last.x, 0) : area;
}

spd_face_shape spd_topology_face_shape(const spd_topology *topology, spd_index face)
{
    const int size = spd_face_size(topology, face);
    const spd_vec3 first = spd_face_corner(topology, face, 0);
    if (size == 2) {
        const spd_vec3 along = vec3_sub(spd_face_corner(topology, face, 1), first);
        return (spd_face_shape){vec3_add_scaled(first, 0.5, along), vec3(along.y, -along.x, 0)};
    }
    // Relative to the first corner, so that a face in a coordinate plane has its centre in it.
    spd_vec3 mean = {0}, area = {0}, last = {0};
    for (int i = 1; i < size; i++) {
        const spd_vec3 corner = vec3_sub(spd_face_corner(topology, face, i), first);
        mean = vec3_add_scaled(mean, 1.0 / size, corner);
        area = vec3_add_scaled(area, 0.5, vec3_cross(last, corner));
        last = corner;
    }
    const spd_vec3 hub = vec3_add(first, mean);
    const double total = 6 * vec3_dot(area, area);
    spd_vec3 moment = {0};
    for (int i = 0; i < size && size > 3 && total > 0; i++) {
        const spd_vec3 a = vec3_sub(spd_face_corner(topology, face, i), hub);
        const spd_vec3 b = vec3_sub(spd_face_corner(topology, face, i + 1), hub);
        moment = vec3_add_scaled(moment, vec3_dot(vec3_cross(a, b), area), vec3_add(a, b));
    }
    return (spd_face_shape){total > 0 ? vec3_add_scaled(hub, 1 / total, moment) : hub, area};
}

void spd_topology_turn_outwards(spd_topology *topology)
{
    double volume = 0;
    for (spd_index face = topology->inner_count; face < topology->face_count; face++) {
        const spd_face_shape shape = spd_topology_face_shape(topology, face);
        volume += vec3_dot(vec3_sub(shape.centre, topology->points[0]), shape.area);
    }
    for (spd_index face = 0; volume < 0 && face < topology->face_count; face++) {
        spd_index *points = spd_face_points(topology, face);
        for (int i = 0, j = spd_face_size(topology, face) - 1; i < j; i++, j--) {
            const spd_index first = points[i];
            points[i] = points[j];
            points[j] = first;
        }
    }
}

spd_box spd_topology_bounds(const spd_topology *topology)
{
    spd_box bounds = spd_box_empty();
    for (spd_index face = topology->inner_count; face < topology->face_count; face++) {
        for (int i = 0; i < spd_face_size(topology, face); i++) {
            spd_box_include(&bounds, spd_face_corner(topology, face, i));
        }
    }
    return bounds;
}

spd_index spd_topology_nearest_corner(const spd_topology *topology, spd_index face, spd_vec3 place)
{
    const spd_index *points = spd_face_points(topology, face);
    spd_index nearest = points[0];
    for (int i = 1; i < spd_face_size(topology, face); i++) {
        if (vec3_distance(topology->points[points[i]], place) <
            vec3_distance(topology->points[nearest], place)) {
            nearest = points[i];
        }
    }
    return nearest;
}

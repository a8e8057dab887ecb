#include "flow/mesh/near_wall/descent.h"

#include "fail.h"

/** The faces at each node, as `start` (nodes + 2) and `faces`; counts them while that is NULL. */
static void visit_nodes(const spd_no_slip *walls, spd_index *start, spd_index *faces)
{
    for (size_t i = 0; i < walls->tree.item_count; i++) {
        const spd_index face = walls->tree.items[i].id, *nodes = spd_no_slip_nodes(walls, face);
        for (int slot = 0; slot < spd_face_size(&walls->mesh->topology, face); slot++) {
            if (faces) {
                faces[start[nodes[slot] + 1]++] = face;
            } else {
                start[nodes[slot] + 2]++;
            }
        }
    }
}

static bool is_in_plane_of(const spd_no_slip *walls, spd_index face, spd_index other)
{
    const spd_wall_face *plane = spd_no_slip_face(walls, face);
    const spd_vec3 *corners = spd_no_slip_corners(walls, other);
    bool is_in_plane = vec3_dot(plane->away, spd_no_slip_face(walls, other)->away) > 0;
    for (int slot = 0; slot < spd_face_size(&walls->mesh->topology, other); slot++) {
        is_in_plane &= fabs(vec3_dot(vec3_sub(corners[slot], plane->centre), plane->away)) <=
                       SPD_WALL_ROUNDING * walls->mesh->size;
    }
    return is_in_plane;
}

/** Completes the first link of a circle, whose faces are listed. */
static void describe_circle(const spd_no_slip *walls, spd_index circle, int size)
{
    spd_wall_link *links = walls->links + circle;
    const spd_index face = links->face;
    const spd_vec3 centre =
        vec3_sub(spd_no_slip_face(walls, face)->centre, walls->mesh->bounds.min);
    *links = (spd_wall_link){{(float)centre.x, (float)centre.y, (float)centre.z},
                             face,
                             spd_no_slip_first_corner(walls, face),
                             circle,
                             size,
                             true};
    for (int i = 0; i < size; i++) {
        links->is_amid_plane &= is_in_plane_of(walls, face, links[i].face);
    }
}

spd_status spd_wall_link_faces(spd_no_slip *walls, spd_index *circles, spd_pool *scratch,
                               spd_error *error)
{
    const spd_topology *topology = &walls->mesh->topology;
    spd_index *start, *faces, *last_beside, count = 1;
    size_t pairs = 0;
    SPD_NEW(start, scratch, walls->node_count + 2, error);
    visit_nodes(walls, start, NULL);
    for (spd_index node = 0; node < walls->node_count; node++) {
        pairs += (size_t)start[node + 2] * (size_t)start[node + 2];
        start[node + 2] += start[node + 1];
    }
    SPD_NEW(faces, scratch, start[walls->node_count + 1], error);
    visit_nodes(walls, start, faces);
    SPD_NEW(last_beside, scratch, spd_boundary_count(topology), error);
    SPD_NEW(walls->links, &walls->pool, 1 + pairs + SPD_USUAL_CIRCLE, error);
    for (size_t i = 0; i < walls->tree.item_count; i++) {
        const spd_index face = walls->tree.items[i].id, circle = count;
        circles[face - topology->inner_count] = circle;
        walls->links[count++].face = last_beside[face - topology->inner_count] = face;
        for (int slot = 0; slot < spd_face_size(topology, face); slot++) {
            const spd_index node = spd_no_slip_nodes(walls, face)[slot];
            for (const spd_index *other = faces + start[node]; other < faces + start[node + 1];
                 other++) {
                if (last_beside[*other - topology->inner_count] != face) {
                    last_beside[*other - topology->inner_count] = face;
                    walls->links[count++].face = *other;
                }
            }
        }
        describe_circle(walls, circle, count - circle);
    }
    for (spd_wall_link *link = walls->links + 1; link < walls->links + count; link++) {
        *link = walls->links[circles[link->face - topology->inner_count]];
    }
    return SPD_OK;
}

/** Of a circle, the face whose centre is nearest. Its foot mostly rules out the others. */
static const spd_wall_link *likeliest_of(const spd_no_slip *walls, spd_index circle, spd_vec3 point)
{
    const spd_wall_link *links = walls->links + circle;
    const spd_vec3 own = vec3_sub(point, walls->mesh->bounds.min);
    float least = INFINITY;
    int nearest = 0;
    for (int i = 0; i < links->circle_size; i++) {
        const float x = links[i].centre[0] - (float)own.x, y = links[i].centre[1] - (float)own.y,
                    z = links[i].centre[2] - (float)own.z, square = x * x + y * y + z * z;
        nearest += (i - nearest) * (square < least);
        least = square < least ? square : least;
    }
    return links + nearest;
}

static void expect_face(const spd_no_slip *walls, const spd_wall_link *link)
{
    spd_prefetch(spd_no_slip_face(walls, link->face));
    spd_prefetch(&walls->mesh->topology.face_start[link->face]);
    spd_prefetch_range(walls->corners + link->first_corner, SPD_USUAL_CORNERS * sizeof(spd_vec3));
    spd_prefetch_range(walls->corner_nodes + link->first_corner,
                       SPD_USUAL_CORNERS * sizeof(spd_index));
}

static void expect_scales(const spd_no_slip *walls, const spd_wall_link *link,
                          const spd_wall_scales *scales)
{
    const spd_topology *topology = &walls->mesh->topology;
    if (!scales) {
        return;
    }
    spd_prefetch_range(scales + (link->face - topology->inner_count), sizeof *scales);
    for (int slot = 0; slot < spd_face_size(topology, link->face); slot++) {
        spd_prefetch_range(scales + spd_boundary_count(topology) +
                               walls->corner_nodes[link->first_corner + slot],
                           sizeof *scales);
    }
}

/** Returns the link of the best foot, given that of the best so far. */
static const spd_wall_link *try_circle(const spd_no_slip *walls, const spd_wall_link *centre,
                                       spd_vec3 point, spd_wall_foot *best)
{
    const spd_wall_link *links = walls->links + centre->circle, *nearest = centre;
    for (int i = 1; i < centre->circle_size; i++) {
        spd_prefetch(spd_no_slip_face(walls, links[i].face));
    }
    for (int i = 1; i < centre->circle_size; i++) {
        const spd_wall_image image = {links[i].face, SPD_DIRECT};
        if (spd_wall_is_beyond(walls, image, point, best->distance)) {
            continue;
        }
        expect_face(walls, &links[i]);
        const spd_wall_foot foot = spd_wall_foot_on(walls, image, point);
        if (foot.distance < best->distance) {
            *best = foot;
            nearest = &links[i];
        }
    }
    return nearest;
}

spd_wall_foot spd_wall_descend(const spd_no_slip *walls, spd_index circle, spd_vec3 point,
                               const spd_wall_scales *scales)
{
    const spd_wall_link *link = likeliest_of(walls, circle, point), *last = NULL;
    expect_face(walls, link);
    spd_wall_circle_expect(walls, link->circle);
    expect_scales(walls, link, scales);
    spd_wall_foot best = spd_wall_foot_on(walls, (spd_wall_image){link->face, SPD_DIRECT}, point);
    while (link != last && !(link->is_amid_plane && best.is_straight_below)) {
        last = link;
        link = try_circle(walls, last, point, &best);
    }
    return best;
}

#include "flow/mesh/near_wall/nearest.h"

#include "flow/mesh/near_wall/lists.h"

/** False if the cell is out of reach. */
static bool find_foot(const spd_no_slip *walls, spd_index cell, spd_vec3 point,
                      const spd_wall_scales *scales, spd_wall_foot *best)
{
    return spd_wall_seeds_serve(walls, cell) ? spd_wall_seeds_find(walls, cell, point, scales, best)
                                             : spd_wall_lists_find(walls, cell, point, best);
}

static spd_wall_foot foot_however_far(const spd_no_slip *walls, spd_index cell, spd_vec3 point)
{
    spd_wall_foot foot;
    return find_foot(walls, cell, point, NULL, &foot) ? foot : spd_wall_search(walls, point);
}

static bool touches_wall(const spd_no_slip *walls, const spd_wall_foot *foot)
{
    return foot->distance <= 100 * SPD_WALL_ROUNDING * walls->mesh->size;
}

double spd_no_slip_distance(const spd_no_slip *walls, spd_index cell, spd_vec3 point)
{
    return foot_however_far(walls, cell, point).distance;
}

static spd_vec3 turned_back(const spd_mesh *mesh, int through, spd_vec3 direction)
{
    return through == SPD_DIRECT
               ? direction
               : mat3_apply_transposed(&mesh->to_partner[through].rotation, direction);
}

spd_bearing spd_no_slip_bearing(const spd_no_slip *walls, spd_index cell, spd_vec3 point)
{
    const spd_wall_foot foot = foot_however_far(walls, cell, point);
    const spd_wall_face *disc = spd_no_slip_face(walls, foot.image.face);
    const spd_face_sector sector = spd_wall_sector(walls, &foot);
    spd_vec3 away = disc->away;
    for (int end = 0; end < 2; end++) {
        const spd_vec3 corner = spd_no_slip_rounded(walls, foot.image.face, sector.slots[end]);
        away = vec3_add_scaled(away, sector.weights[end], vec3_sub(corner, disc->away));
    }
    away = turned_back(walls->mesh, foot.image.through, vec3_unit(away));
    return (spd_bearing){touches_wall(walls, &foot) ? 0 : foot.distance,
                         {(float)away.x, (float)away.y, (float)away.z},
                         disc->sag};
}

static spd_wall_scales scales_at(const spd_no_slip *walls, const spd_store_view *view, double share,
                                 const spd_wall_foot *foot)
{
    const spd_topology *topology = &walls->mesh->topology;
    const spd_index face = foot->image.face, *nodes = spd_no_slip_nodes(walls, face);
    const spd_face_sector sector = spd_wall_sector(walls, foot);
    const double sum = sector.weights[0] + sector.weights[1], within = 1 / spd_max(sum, 1);
    spd_wall_scales scales = {0};
    for (int i = 0; i < (share > 0 ? 2 : 1); i++) {
        const spd_wall_scales *faces = (const void *)view->blocks[i];
        const double weight = i ? share : 1 - share;
        spd_wall_scales_add(&scales, weight * spd_max(1 - sum, 0),
                            faces[face - topology->inner_count]);
        for (int end = 0; end < 2; end++) {
            spd_wall_scales_add(&scales, weight * within * sector.weights[end],
                                faces[spd_boundary_count(topology) + nodes[sector.slots[end]]]);
        }
    }
    return scales;
}

bool spd_no_slip_near(const spd_no_slip *walls, spd_mesh_sampler *sampler, spd_vec3 position,
                      double time, spd_near_wall *wall)
{
    const spd_mesh *mesh = walls->mesh;
    if (walls->node_count == 0) {
        return false;
    }
    spd_place place = spd_mesh_place(mesh, position);
    const double share = spd_mesh_sampler_move(sampler, &place.local, time);
    spd_wall_foot foot;
    spd_store_view *view = &sampler->streams.scales;
    spd_store_view_move(&walls->scales, view, sampler->interval);
    const spd_index cell = sampler->element.id.cell;
    if (spd_wall_seeds_clear(walls, cell, place.local) ||
        !find_foot(walls, cell, place.local, (const void *)view->blocks[0], &foot) ||
        !view->blocks[0]) {
        return false;
    }
    const bool is_on_wall = touches_wall(walls, &foot);
    wall->distance = is_on_wall ? 0 : foot.distance;
    if (!spd_wall_reaches(scales_at(walls, view, share, &foot), wall)) {
        return false;
    }
    spd_vec3 away = is_on_wall ? spd_no_slip_face(walls, foot.image.face)->away
                               : vec3_scale(foot.offset, 1 / foot.distance);
    away = turned_back(mesh, foot.image.through, away);
    place.local = vec3_add_scaled(place.local, -wall->distance, away);
    const bool is_world = mesh->shape == SPD_SHAPE_VOLUME;
    wall->away = is_world ? away : spd_mesh_direction(mesh, &place, away);
    wall->foot = is_world ? place.local : spd_mesh_world(mesh, &place);
    wall->patch = spd_face_patch(&mesh->topology, foot.image.face);
    return true;
}

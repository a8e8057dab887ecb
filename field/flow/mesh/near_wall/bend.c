#include "flow/mesh/near_wall/bend.h"

#include "fail.h"
#include "flow/mesh/cells/shell.h"
#include "flow/mesh/near_wall/nearest.h"

/** A cell is thin if it is this many times as long as it is thick. */
static const double THIN = 3;

/** In sags from the wall. Beyond the first, a fit by place errs by under 2 % of the distance. The
 *  flow turns fully within the second, and not at all at twice that. */
static const double FITTED = 100, FOLLOWED = 15;

static bool is_thin(const spd_mesh *mesh, spd_index cell)
{
    double least = INFINITY, most = 0;
    const spd_shell *shell = spd_shell_of(mesh, cell);
    for (int gate = 0; gate < shell->gate_count; gate++) {
        const double own = vec3_norm(spd_gate_reach(shell, gate));
        least = spd_min(least, own);
        most = spd_max(most, own);
    }
    return mesh->soundness[cell] != SPD_CELL_TANGLED && most > THIN * least;
}

static spd_vec3 away_of(const spd_bearing *bearing)
{
    return vec3(bearing->away[0], bearing->away[1], bearing->away[2]);
}

static void take_bearing(const spd_no_slip *walls, spd_index cell, spd_vec3 point,
                         spd_bearing *bearing)
{
    if (bearing->away[0] == 0 && bearing->away[1] == 0 && bearing->away[2] == 0) {
        *bearing = spd_no_slip_bearing(walls, cell, point);
    }
}

static void take_bearings(const spd_bends *bends, const spd_no_slip *walls, spd_index cell)
{
    const spd_mesh *mesh = walls->mesh;
    take_bearing(walls, cell, mesh->hubs[cell], &bends->cells[cell]);
    for (spd_index i = mesh->cell_start[cell]; i < mesh->cell_start[cell + 1]; i++) {
        const spd_index face = mesh->cell_faces[i];
        take_bearing(walls, cell, mesh->face_centres[face], &bends->faces[face]);
        for (int slot = 0; slot < spd_face_size(&mesh->topology, face); slot++) {
            const spd_index point = spd_face_points(&mesh->topology, face)[slot];
            take_bearing(walls, cell, mesh->topology.points[point], &bends->points[point]);
        }
    }
}

/** Nothing turns on a cell that is not bent, so that its neighbours' flow joins its own. */
static void straighten(const spd_bends *bends, const spd_mesh *mesh, spd_index cell)
{
    for (spd_index i = mesh->cell_start[cell]; i < mesh->cell_start[cell + 1]; i++) {
        const spd_index face = mesh->cell_faces[i];
        bends->faces[face].sag = 0;
        for (int slot = 0; slot < spd_face_size(&mesh->topology, face); slot++) {
            bends->points[spd_face_points(&mesh->topology, face)[slot]].sag = 0;
        }
    }
}

/** Goes out from the `count` cells in the queue, through all that are bent. */
static void flood(const spd_bends *bends, const spd_no_slip *walls, spd_index *queue,
                  spd_index count, bool *is_seen)
{
    const spd_mesh *mesh = walls->mesh;
    for (spd_index done = 0; done < count; done++) {
        const spd_index cell = queue[done];
        take_bearings(bends, walls, cell);
        bends->is_bent[cell] =
            is_thin(mesh, cell) && bends->cells[cell].distance < FITTED * bends->cells[cell].sag;
        if (!bends->is_bent[cell]) {
            straighten(bends, mesh, cell);
            continue;
        }
        for (spd_index i = mesh->cell_start[cell]; i < mesh->cell_start[cell + 1]; i++) {
            const spd_index other = spd_mesh_across(mesh, cell, i);
            if (other >= 0 && !is_seen[other]) {
                is_seen[other] = true;
                queue[count++] = other;
            }
        }
    }
}

spd_status spd_bends_find(spd_bends *bends, spd_no_slip *walls, spd_error *error)
{
    const spd_mesh *mesh = walls->mesh;
    const spd_topology *topology = &mesh->topology;
    spd_index *queue, count = 0;
    bool *is_seen;
    SPD_NEW(queue, &walls->pool, topology->cell_count, error);
    SPD_NEW(is_seen, &walls->pool, topology->cell_count, error);
    for (size_t i = 0; i < walls->tree.item_count; i++) {
        const spd_index face = walls->tree.items[i].id, cell = topology->owner[face];
        const spd_wall_face *disc = spd_no_slip_face(walls, face);
        const double height =
            vec3_dot(vec3_sub(mesh->hubs[cell], mesh->face_centres[face]), disc->away);
        if (height < FITTED * disc->sag && !is_seen[cell] && is_thin(mesh, cell)) {
            is_seen[cell] = true;
            queue[count++] = cell;
        }
    }
    if (count > 0) {
        SPD_NEW(bends->is_bent, &walls->pool, topology->cell_count, error);
        SPD_NEW(bends->cells, &walls->pool, topology->cell_count, error);
        SPD_NEW(bends->faces, &walls->pool, topology->face_count, error);
        SPD_NEW(bends->points, &walls->pool, topology->point_count, error);
        flood(bends, walls, queue, count, is_seen);
    }
    return SPD_OK;
}

spd_bearing spd_bend_between(const spd_bends *bends, spd_index a, spd_index b)
{
    const spd_bearing *first = &bends->points[a], *second = &bends->points[b];
    // A point on a baffle may have the other side's normal.
    const spd_vec3 away = vec3_unit(vec3_add(away_of(first->distance > 0 ? first : second),
                                             away_of(second->distance > 0 ? second : first)));
    return (spd_bearing){(first->distance + second->distance) / 2,
                         {(float)away.x, (float)away.y, (float)away.z},
                         (first->sag + second->sag) / 2};
}

spd_vec3 spd_bend_unroll(const spd_bearing *place, const spd_bearing *site,
                         const spd_motion *motion, spd_vec3 offset)
{
    const spd_vec3 away = away_of(place);
    if (vec3_dot(away, motion ? mat3_apply(&motion->rotation, away_of(site)) : away_of(site)) <
        SPD_SAME_WALL) {
        return offset;
    }
    return vec3_add_scaled(offset, site->distance - place->distance - vec3_dot(offset, away), away);
}

void spd_bend_follow(const spd_bends *bends, const spd_mesh *mesh, const spd_element *element,
                     bool is_rebuilt, spd_vec3 velocity[SPD_VERTEX_COUNT])
{
    const spd_element_id id = element->id;
    const spd_index *points = spd_face_points(&mesh->topology, id.face);
    const spd_bearing bearings[SPD_VERTEX_COUNT] = {
        bends->cells[id.cell], bends->faces[id.face], bends->points[points[id.slot]],
        spd_bend_between(bends, points[id.slot], points[id.other_slot])};
    spd_vec3 slope = {0};
    for (int vertex = 0; vertex < SPD_VERTEX_COUNT; vertex++) {
        slope = vec3_add_scaled(slope, bearings[vertex].distance, element->gradient[vertex]);
    }
    const spd_vec3 away = vec3_unit(slope);
    for (int vertex = 0; vertex < SPD_VERTEX_COUNT; vertex++) {
        const spd_bearing *own = &bearings[vertex];
        if (own->distance < 2 * FOLLOWED * own->sag &&
            vec3_dot(away, away_of(own)) > SPD_SAME_WALL) {
            const double share = spd_min(2 - own->distance / (FOLLOWED * own->sag), 1);
            const double wanted = is_rebuilt ? 0 : vec3_dot(velocity[vertex], away_of(own));
            const double lack = wanted - vec3_dot(velocity[vertex], away);
            velocity[vertex] = vec3_add_scaled(velocity[vertex], share * lack, away);
        }
    }
}

#include "flow/mesh/near_wall/no_slip.h"

#include <stdlib.h>

#include "fail.h"
#include "flow/mesh/cells/shell.h"
#include "flow/mesh/near_wall/lists.h"
#include "flow/mesh/near_wall/seeds.h"
#include "parallel.h"

/** The air rests on a wall if it is this much slower there than at the first value off it. */
static const double AT_REST = 1e-3;

/** Where a file has no boundary conditions, a wall is taken to move if the air on it differs from
 *  the next by this share of its speed. On a plane of symmetry it differs far less. */
static const double DRAGGED = 0.2;

/** A face is no wall if this share of the velocity on it passes through it. */
static const double PASSED = 0.3;

/** Of a transient flow, this many times decide which faces are walls. */
enum { JUDGED_TIMES = 5 };

spd_vec3 spd_no_slip_first(const spd_no_slip *walls, const spd_layout *layout, spd_index face)
{
    const spd_mesh *mesh = walls->mesh;
    const spd_index cell = mesh->topology.owner[face];
    if (!layout->is_at_points) {
        return mesh->centroids[cell];
    }
    // The line from the face through the hub leaves a prism at twice, and a cone at its tip.
    const spd_vec3 out = vec3_sub(mesh->hubs[cell], mesh->face_centres[face]);
    double most = 1.0 / 3;
    const spd_shell *shell = spd_shell_of(mesh, cell);
    for (int gate = 0; gate < shell->gate_count; gate++) {
        most = spd_max(most, vec3_dot(spd_gate_reach(shell, gate), out));
    }
    return vec3_add_scaled(mesh->hubs[cell], 0.999 / most, out);
}

static spd_vec3 to_world(const spd_mesh *mesh, spd_vec3 local)
{
    const spd_place place = spd_mesh_middle(mesh, local);
    return spd_mesh_world(mesh, &place);
}

static spd_vec3 velocity_at(const spd_wall_source *source, spd_vec3 position, double time)
{
    spd_air air;
    spd_probe_air(source->probe, position, time, &air);
    return air.velocity;
}

static double probe_time(const spd_wall_source *source, size_t time)
{
    const spd_series *series = source->sampler->series;
    return series->count > 1 ? series->times[time] - source->start_time : 0;
}

static spd_wall_station station_of(const spd_no_slip *walls, const spd_wall_source *source,
                                   const spd_frame *frame, spd_index face)
{
    const spd_mesh *mesh = walls->mesh;
    const spd_layout *layout = &source->sampler->series->layout;
    const spd_place place = spd_mesh_middle(mesh, mesh->face_centres[face]);
    const spd_vec3 area = spd_topology_face_area(&mesh->topology, face);
    spd_wall_station station = {spd_mesh_world(mesh, &place),
                                spd_mesh_direction(mesh, &place, vec3_scale(vec3_unit(area), -1)),
                                .first = to_world(mesh, spd_no_slip_first(walls, layout, face))};
    station.velocity =
        source->has_typed_velocity || !frame->rows
            ? velocity_at(source, station.foot, probe_time(source, frame->time))
            : spd_mesh_direction(mesh, &place, spd_frame_face_velocity(frame, mesh, layout, face));
    return station;
}

/** Counts one time's evidence that the air sticks to a wall's face: 1 for, -1 against, 0 none. */
static int judge(const spd_no_slip *walls, const spd_wall_source *source, spd_index face,
                 size_t time)
{
    const spd_mesh *mesh = walls->mesh;
    const spd_frame *frame = spd_mesh_sampler_frame(source->sampler, time);
    const bool has_conditions =
        !source->has_typed_velocity && frame->rows && !source->sampler->series->layout.is_at_points;
    if (has_conditions && frame->rank[face - mesh->topology.inner_count] != SPD_RANK_WALL) {
        return -1;
    }
    const bool is_stated =
        has_conditions && !mesh->patches[spd_face_patch(&mesh->topology, face)].is_guessed;
    const spd_wall_station station = station_of(walls, source, frame, face);
    const spd_vec3 next = velocity_at(source, station.first, probe_time(source, time));
    const spd_place place = spd_mesh_middle(mesh, mesh->face_centres[face]);
    const spd_vec3 in_zone = vec3_sub(
        station.velocity,
        spd_mesh_direction(mesh, &place,
                           spd_mesh_zone_velocity(mesh, mesh->topology.owner[face], place.local)));
    const double own = vec3_norm(in_zone),
                 top = spd_max(vec3_norm(station.velocity), vec3_norm(next));
    if (spd_min(own, vec3_norm(station.velocity)) <= AT_REST * top) {
        return top > 0 || is_stated;
    }
    const double slip = vec3_norm(vec3_cross(vec3_sub(next, station.velocity), station.away));
    const bool is_passed = fabs(vec3_dot(in_zone, station.away)) > PASSED * own;
    return !is_passed && slip > (is_stated ? AT_REST : DRAGGED) * top ? 1 : -1;
}

static spd_wall_face describe(const spd_mesh *mesh, spd_index face)
{
    const spd_vec3 away = vec3_scale(vec3_unit(spd_topology_face_area(&mesh->topology, face)), -1);
    double radius = 0, warp = 0;
    for (int slot = 0; slot < spd_face_size(&mesh->topology, face); slot++) {
        const spd_vec3 out =
            vec3_sub(spd_face_corner(&mesh->topology, face, slot), mesh->face_centres[face]);
        radius = spd_max(radius, vec3_norm(out));
        warp = spd_max(warp, fabs(vec3_dot(out, away)));
    }
    const double safe = vec3_dot(away, away) > 0 ? 1 + 1e-6 : 0; // of the rounding to float
    return (spd_wall_face){mesh->face_centres[face], away, (float)(safe * radius),
                           .warp = (float)(safe * warp)};
}

static spd_status choose_faces(spd_no_slip *walls, const spd_wall_source *source, spd_error *error)
{
    const spd_mesh *mesh = walls->mesh;
    const spd_topology *topology = &mesh->topology;
    const size_t count = source->sampler->series->count;
    const size_t visits = count < JUDGED_TIMES ? count : JUDGED_TIMES;
    int8_t *votes;
    SPD_NEW(votes, &walls->pool, spd_boundary_count(topology), error);
    SPD_NEW(walls->faces, &walls->pool, spd_boundary_count(topology), error);
    for (size_t visit = 0; visit < visits; visit++) {
        const size_t time = visits > 1 ? visit * (count - 1) / (visits - 1) : 0;
        for (spd_index own = 0; own < spd_boundary_count(topology); own++) {
            if (topology->patch[own] >= 0 && !mesh->patches[topology->patch[own]].is_passed &&
                mesh->patches[topology->patch[own]].kind == SPD_PATCH_WALL) {
                votes[own] =
                    (int8_t)(votes[own] + judge(walls, source, topology->inner_count + own, time));
            }
        }
    }
    for (spd_index own = 0; own < spd_boundary_count(topology); own++) {
        if (votes[own] > 0) {
            walls->faces[own] = describe(mesh, topology->inner_count + own);
        }
    }
    return SPD_OK;
}

static void add_node(spd_no_slip *walls, spd_index face, int slot, spd_ring *ring)
{
    const spd_topology *topology = &walls->mesh->topology;
    const spd_wall_node node = {spd_face_points(topology, face)[slot],
                                .cell = topology->owner[face]};
    spd_no_slip_nodes(walls, face)[slot] = walls->node_count;
    spd_wall_node *own = &walls->nodes[walls->node_count];
    *own = node;
    double weights[SPD_RING_LIMIT];
    spd_no_slip_weigh(walls, walls->node_count, ring, weights);
    for (int i = 0; i < ring->face_count; i++) {
        const spd_index other = ring->faces[i].id;
        own->away = vec3_add_scaled(own->away, weights[i],
                                    mat3_apply(&ring->motions[ring->faces[i].motion].rotation,
                                               spd_no_slip_face(walls, other)->away));
        for (int at = 0; at < spd_face_size(topology, other); at++) {
            if (spd_face_points(topology, other)[at] == node.point) {
                spd_no_slip_nodes(walls, other)[at] = walls->node_count;
            }
        }
    }
    walls->node_count++;
}

/** A parabola bulges by half of its slope at the end times the way from its middle. */
static float sag_of(const spd_no_slip *walls, spd_index face)
{
    const spd_topology *topology = &walls->mesh->topology;
    double sag = 0;
    for (int slot = 0; slot < spd_face_size(topology, face); slot++) {
        const spd_vec3 out =
            vec3_sub(spd_face_corner(topology, face, slot), walls->mesh->face_centres[face]);
        sag = spd_max(sag, fabs(vec3_dot(out, spd_no_slip_rounded(walls, face, slot))) / 2);
    }
    return (float)sag;
}

static spd_status index_faces(spd_no_slip *walls, spd_ring *ring, spd_error *error)
{
    const spd_topology *topology = &walls->mesh->topology;
    const spd_index corners =
        topology->face_start[topology->face_count] - topology->face_start[topology->inner_count];
    spd_tree_item *items;
    size_t count = 0;
    SPD_NEW(items, &walls->pool, spd_boundary_count(topology), error);
    SPD_NEW(walls->nodes, &walls->pool, corners, error);
    SPD_NEW(walls->corner_nodes, &walls->pool, corners, error);
    SPD_NEW(walls->corners, &walls->pool, corners, error);
    for (spd_index i = 0; i < corners; i++) {
        walls->corner_nodes[i] = -1;
    }
    for (spd_index face = topology->inner_count; face < topology->face_count; face++) {
        if (!spd_is_no_slip(walls, face)) {
            continue;
        }
        spd_box box = {walls->mesh->face_centres[face], walls->mesh->face_centres[face]};
        for (int slot = 0; slot < spd_face_size(topology, face); slot++) {
            spd_no_slip_corners(walls, face)[slot] = spd_face_corner(topology, face, slot);
            spd_box_include(&box, spd_face_corner(topology, face, slot));
            if (spd_no_slip_nodes(walls, face)[slot] < 0) {
                add_node(walls, face, slot, ring);
            }
        }
        walls->faces[face - topology->inner_count].sag = sag_of(walls, face);
        items[count++] = spd_tree_item_of(box, face);
    }
    SPD_ALLOCATED(spd_tree_build(&walls->tree, items, count, &walls->pool), error);
    return SPD_OK;
}

void spd_no_slip_weigh(const spd_no_slip *walls, spd_index node, spd_ring *ring,
                       double weights[SPD_RING_LIMIT])
{
    const spd_mesh *mesh = walls->mesh;
    const spd_index point = walls->nodes[node].point;
    spd_ring_gather(ring, mesh, walls->nodes[node].cell, point, point);
    double sum = 0;
    for (int i = 0; i < ring->face_count; i++) {
        const spd_ring_member *face = &ring->faces[i];
        const double distance =
            vec3_distance(mesh->face_centres[face->id], mesh->topology.points[face->ends[0]]);
        sum += weights[i] = spd_is_no_slip(walls, face->id) ? 1 / (distance + mesh->tolerance) : 0;
    }
    for (int i = 0; i < ring->face_count && sum > 0; i++) {
        weights[i] /= sum;
    }
}

static float reach_of(spd_wall_scales scales)
{
    const double speed = spd_max(scales.shear_speed, scales.eddy_speed);
    return speed > 0 ? (float)spd_min(SPD_WALL_REACH * scales.nu / speed, 1e30) : 0;
}

typedef struct {
    const spd_no_slip *walls;
    const spd_wall_source *source;
    const spd_frame *frame;
    spd_wall_scales *faces, *nodes;
} measurement;

/** With a probe of its own, which leaves the source's frame where it is. */
static spd_status measure_faces(void *context, size_t first, size_t end, spd_error *error)
{
    const measurement *job = context;
    spd_wall_source source = *job->source;
    SPD_TRY(spd_probe_create(source.flow, &source.probe, error));
    for (size_t i = first; i < end; i++) {
        const spd_index face = job->walls->tree.items[i].id;
        const spd_wall_station station = station_of(job->walls, &source, job->frame, face);
        job->faces[face - job->walls->mesh->topology.inner_count] = spd_wall_measure(
            source.probe, &station, probe_time(&source, job->frame->time), source.has_turbulence);
    }
    spd_probe_free(source.probe);
    return SPD_OK;
}

static void measure_node(void *context, size_t node)
{
    const measurement *job = context;
    spd_ring ring;
    double weights[SPD_RING_LIMIT];
    spd_no_slip_weigh(job->walls, (spd_index)node, &ring, weights);
    job->nodes[node] = (spd_wall_scales){0};
    for (int i = 0; i < ring.face_count; i++) {
        spd_wall_scales_add(&job->nodes[node], weights[i],
                            job->faces[ring.faces[i].id - job->walls->mesh->topology.inner_count]);
    }
}

static spd_status measure_time(spd_no_slip *walls, const spd_wall_source *source, size_t time,
                               spd_error *error)
{
    const spd_topology *topology = &walls->mesh->topology;
    spd_wall_scales *faces = spd_store_blank(&walls->scales, time);
    spd_wall_scales *nodes = faces + spd_boundary_count(topology);
    measurement job = {walls, source, spd_mesh_sampler_frame(source->sampler, time), faces, nodes};
    SPD_ALLOCATED(job.frame->rows, error);
    SPD_TRY(spd_loop_in_parts(walls->tree.item_count, measure_faces, &job, error));
    SPD_TRY(spd_loop_over((size_t)walls->node_count, measure_node, &job, error));
    for (size_t i = 0; i < walls->tree.item_count; i++) {
        const spd_index face = walls->tree.items[i].id, own = face - topology->inner_count;
        float *reach = &walls->faces[own].reach;
        *reach = fmaxf(*reach, reach_of(faces[own]));
        for (int slot = 0; slot < spd_face_size(topology, face); slot++) {
            *reach = fmaxf(*reach, reach_of(nodes[spd_no_slip_nodes(walls, face)[slot]]));
        }
    }
    return spd_store_keep(&walls->scales, time, error);
}

spd_status spd_no_slip_find(spd_no_slip *walls, const spd_wall_source *source, spd_error *error)
{
    const spd_series *series = source->sampler->series;
    const spd_topology *topology = &series->mesh->topology;
    spd_ring *ring;
    walls->mesh = series->mesh;
    SPD_NEW(ring, &walls->pool, 1, error);
    SPD_TRY(choose_faces(walls, source, error));
    SPD_TRY(index_faces(walls, ring, error));
    if (walls->node_count == 0) {
        return SPD_OK;
    }
    SPD_NEW(walls->lists, &walls->pool, topology->cell_count, error);
    const size_t sites = (size_t)spd_boundary_count(topology) + (size_t)walls->node_count;
    SPD_TRY(
        spd_store_create(&walls->scales, series->count, sites * sizeof(spd_wall_scales), error));
    for (size_t time = 0; time < series->count; time++) {
        SPD_TRY(measure_time(walls, source, time, error));
    }
    SPD_TRY(spd_wall_seeds_sow(walls, error));
    return spd_bends_find(&walls->bends, walls, error);
}

void spd_no_slip_free(spd_no_slip *walls)
{
    spd_wall_lists_free(walls);
    spd_store_free(&walls->scales);
    spd_pool_free(&walls->pool);
    *walls = (spd_no_slip){0};
}

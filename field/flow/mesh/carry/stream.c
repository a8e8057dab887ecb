#include "flow/mesh/carry/stream.h"

#include "flow/mesh/carry/current.h"
#include "flow/mesh/near_wall/nearest.h"

/** Within this share of the way from the wall, its cube is lost in rounding. */
static const double DEEP = 1e-5;

/** Slopes in the layer are differences over this share of the element. */
static const double STEP = 1e-7;

/** The cell, face, edge or point whose middle a vertex is. */
typedef struct {
    const spd_index *points; /**< NULL for the cell */
    int count;
} vertex_part;

static bool holds(const vertex_part *part, spd_index point)
{
    for (int i = 0; part->points && i < part->count; i++) {
        if (part->points[i] == point) {
            return true;
        }
    }
    return !part->points;
}

/** The mean over the part's nodes, with the velocity relative to the cell's zone. Returns their
 * number. */
static int mean_layer(const spd_current_frame *frame, spd_index cell, const vertex_part *part,
                      spd_layer_node *mean)
{
    const spd_current *current = frame->current;
    const spd_mesh *mesh = current->walls->mesh;
    int count = 0;
    *mean = (spd_layer_node){0};
    for (spd_index i = current->cell_start[cell]; i < current->cell_start[cell + 1]; i++) {
        const spd_index node = current->cell_nodes[i];
        if (holds(part, current->walls->nodes[node].point)) {
            const spd_layer_node *own = &frame->nodes[node];
            mean->velocity =
                vec3_add(mean->velocity,
                         vec3_sub(own->velocity,
                                  spd_mesh_zone_velocity(
                                      mesh, cell,
                                      mesh->topology.points[current->walls->nodes[node].point])));
            mean->potential = vec3_add(mean->potential, own->potential);
            mean->away = vec3_add(mean->away, own->away);
            mean->inverse_length += own->inverse_length;
            count++;
        }
    }
    const double share = count > 0 ? 1.0 / count : 0;
    *mean = (spd_layer_node){vec3_scale(mean->velocity, share), vec3_scale(mean->potential, share),
                             vec3_scale(mean->away, share), share * mean->inverse_length};
    return count;
}

/** The share of a cell's corners that are off the walls, with each counted once for each face. */
static double share_off_walls(const spd_current_frame *frame, spd_index cell)
{
    const spd_mesh *mesh = frame->current->walls->mesh;
    int all = 0, on_walls = 0;
    for (spd_index i = mesh->cell_start[cell]; i < mesh->cell_start[cell + 1]; i++) {
        const vertex_part face = {.points = spd_face_points(&mesh->topology, mesh->cell_faces[i]),
                                  .count = spd_face_size(&mesh->topology, mesh->cell_faces[i])};
        spd_layer_node unused;
        on_walls += mean_layer(frame, cell, &face, &unused);
        all += face.count;
    }
    return 1 - (double)on_walls / all;
}

/** Point data gives a vertex `share` of the first points' velocity, as on a straight line from the
 *  wall. This puts it on the law's profile, and the normal part on that profile's integral. */
static spd_vec3 lift(spd_vec3 velocity, const spd_layer_node *layer, double distance, double share)
{
    const double y_plus = distance * layer->inverse_length;
    const spd_wall_profile own = spd_wall_law(y_plus), first = spd_wall_law(y_plus / share);
    const spd_vec3 relative = vec3_sub(velocity, layer->velocity);
    const spd_vec3 normal = vec3_scale(layer->away, vec3_dot(relative, layer->away));
    velocity =
        vec3_add_scaled(layer->velocity, own.speed / first.speed, vec3_sub(relative, normal));
    return vec3_add_scaled(velocity, share * own.flux / first.flux, normal);
}

/** [m] of a vertex from the walls. */
static double distance_of(spd_stream *stream, const spd_no_slip *walls, spd_element_id id,
                          int vertex, const vertex_part *part)
{
    spd_index name[2] = {vertex == SPD_AT_FACE ? id.face : 0, 0};
    if (vertex == SPD_AT_EDGE) {
        const int low = part->points[1] < part->points[0];
        name[0] = part->points[low];
        name[1] = part->points[!low];
    }
    spd_known_distance *known = &stream->known[vertex];
    if (known->cell != id.cell || known->name[0] != name[0] || known->name[1] != name[1]) {
        *known = (spd_known_distance){
            id.cell,
            {name[0], name[1]},
            spd_no_slip_distance(walls, id.cell, spd_element_vertex(walls->mesh, id, vertex))};
    }
    return known->distance;
}

static void enter_vertex(spd_stream *stream, const spd_current_frame *frame, spd_element_id id,
                         int vertex, const vertex_part *part)
{
    const spd_no_slip *walls = frame->current->walls;
    spd_layer_node layer;
    const int count = mean_layer(frame, id.cell, part, &layer);
    if (count == 0) {
        return;
    }
    double distance = 0;
    if (vertex == SPD_AT_HUB || (vertex != SPD_AT_CORNER && !spd_is_no_slip(walls, id.face))) {
        distance = distance_of(stream, walls, id, vertex, part);
        distance = count == part->count && distance < walls->mesh->tolerance ? 0 : distance;
    }
    stream->at[vertex] =
        (spd_layer_vertex){layer.velocity, layer.potential, distance, layer.inverse_length,
                           .radius = walls->mesh->shape == SPD_SHAPE_WEDGE
                                         ? spd_element_vertex(walls->mesh, id, vertex).y
                                         : 0};
    if (frame->current->series->layout.is_at_points) {
        const double share =
            part->points ? 1 - (double)count / part->count : share_off_walls(frame, id.cell);
        if (share > 0) {
            stream->velocity[vertex] = lift(stream->velocity[vertex], &layer, distance, share);
        }
    }
}

static void find_gradients(spd_stream *stream, const spd_element *element)
{
    stream->distance_slope = stream->length_slope = stream->curl = vec3(0, 0, 0);
    stream->on_axis = 0;
    for (int vertex = 0; vertex < SPD_VERTEX_COUNT; vertex++) {
        const spd_layer_vertex *at = &stream->at[vertex];
        const spd_vec3 gradient = element->gradient[vertex];
        stream->distance_slope = vec3_add_scaled(stream->distance_slope, at->distance, gradient);
        stream->length_slope = vec3_add_scaled(stream->length_slope, at->inverse_length, gradient);
        stream->curl = vec3_add(stream->curl, vec3_cross(gradient, at->potential));
        stream->on_axis += gradient.y * at->potential.z;
    }
}

static void enter_layer(spd_stream *stream, const spd_current_frame *frame,
                        const spd_element *element, const spd_element_rows *rows)
{
    const spd_mesh *mesh = frame->current->walls->mesh;
    const spd_topology *topology = &mesh->topology;
    const spd_element_id id = element->id;
    const spd_index *points = spd_face_points(topology, id.face);
    const spd_index ends[] = {points[id.slot], points[id.other_slot]};
    const vertex_part parts[SPD_VERTEX_COUNT] = {
        [SPD_AT_HUB] = {NULL, 0},
        [SPD_AT_FACE] = {points, spd_face_size(topology, id.face)},
        [SPD_AT_CORNER] = {ends, 1},
        [SPD_AT_EDGE] = {ends, 2}};
    spd_layer_node unused;
    stream->is_in_layer = mean_layer(frame, id.cell, &parts[SPD_AT_CORNER], &unused) > 0;
    if (!stream->is_in_layer && !frame->current->series->layout.is_at_points) {
        return;
    }
    for (int vertex = 0; vertex <= topology->dimension; vertex++) {
        enter_vertex(stream, frame, id, vertex, &parts[vertex]);
        stream->at[vertex].density = spd_current_density(frame->current, rows->at[vertex]);
    }
    if (stream->is_in_layer && topology->dimension == 2) {
        stream->at[SPD_AT_EDGE] = stream->at[SPD_AT_HUB];
    }
    if (stream->is_in_layer) {
        find_gradients(stream, element);
    }
}

/** Walls rest or slide only in their zone's frame, so the stream is made there. That frame's
 *  velocity is linear, so it can be taken off and added again at the vertices. */
static void add_zone_velocity(spd_stream *stream, const spd_mesh *mesh, spd_element_id id,
                              double sign)
{
    for (int vertex = 0; vertex < SPD_VERTEX_COUNT; vertex++) {
        const spd_vec3 of_zone = spd_mesh_zone_velocity(
            mesh, id.cell,
            spd_element_vertex(mesh, id, vertex > mesh->topology.dimension ? SPD_AT_HUB : vertex));
        stream->velocity[vertex] = vec3_add_scaled(stream->velocity[vertex], sign, of_zone);
        if (sign > 0 && stream->is_in_layer) {
            stream->at[vertex].wall = vec3_add(stream->at[vertex].wall, of_zone);
        }
    }
}

void spd_stream_enter(spd_stream *stream, const spd_current_frame *frame,
                      const spd_element *element, const spd_element_rows *rows)
{
    const spd_current *current = frame->current;
    const spd_element_id id = element->id;
    spd_vec3 *velocity = stream->velocity;
    for (int vertex = 0; vertex < SPD_VERTEX_COUNT; vertex++) {
        velocity[vertex] = vec3_load(rows->at[vertex]);
    }
    const spd_mesh *mesh = current->series->mesh;
    const bool is_in_zone = mesh->cell_zone && mesh->cell_zone[id.cell];
    if (is_in_zone) {
        add_zone_velocity(stream, mesh, id, -1);
    }
    if (spd_is_bent(&current->walls->bends, id.cell)) {
        spd_bend_follow(&current->walls->bends, current->walls->mesh, element, frame->is_balanced,
                        velocity);
    }
    stream->is_in_layer = false;
    if (frame->nodes && current->cell_start[id.cell] < current->cell_start[id.cell + 1]) {
        enter_layer(stream, frame, element, rows);
    }
    if (is_in_zone) {
        add_zone_velocity(stream, mesh, id, 1);
    }
    if (frame->cells) {
        const spd_vec3 corner = spd_change_load(frame->points[element->ends[0]]);
        const spd_vec3 end = spd_change_load(frame->points[element->ends[1]]);
        velocity[SPD_AT_HUB] =
            vec3_add(velocity[SPD_AT_HUB], spd_change_load(frame->cells[id.cell]));
        velocity[SPD_AT_FACE] =
            vec3_add(velocity[SPD_AT_FACE], spd_change_load(frame->faces[id.face]));
        velocity[SPD_AT_CORNER] = vec3_add(velocity[SPD_AT_CORNER], corner);
        velocity[SPD_AT_EDGE] = vec3_add_scaled(velocity[SPD_AT_EDGE], 0.5, vec3_add(corner, end));
    }
}

void spd_streams_open(spd_streams *streams, const spd_current *current)
{
    streams->current = current;
    spd_stream_forget(&streams->at[0]);
    spd_stream_forget(&streams->at[1]);
    streams->is_on = current->has_layer || current->summary.times[SPD_BALANCE_MADE] > 0;
}

void spd_streams_close(spd_streams *streams)
{
    if (streams->current) {
        spd_store_view_close(&streams->current->walls->scales, &streams->scales);
        spd_store_view_close(&streams->current->nodes, &streams->nodes);
        spd_store_view_close(&streams->current->changes, &streams->changes);
    }
}

void spd_streams_expect(const spd_streams *streams, const spd_element *element)
{
    const spd_current *current = streams->current;
    if (!current) {
        return;
    }
    const spd_current_frame frame =
        spd_current_frame_at(current, NULL, (void *)streams->changes.blocks[0]);
    if (frame.cells) {
        spd_prefetch_range(&frame.cells[element->id.cell], sizeof(spd_change));
        spd_prefetch_range(&frame.faces[element->id.face], sizeof(spd_change));
        spd_prefetch_range(&frame.points[element->ends[0]], sizeof(spd_change));
        spd_prefetch_range(&frame.points[element->ends[1]], sizeof(spd_change));
    }
}

void spd_streams_expect_cell(const spd_streams *streams, spd_index cell)
{
    const spd_current *current = streams->current;
    if (current && current->cell_start) {
        spd_prefetch(&current->cell_start[cell]);
        spd_no_slip_expect(current->walls, cell);
    }
}

void spd_streams_expect_walls(const spd_streams *streams, spd_index cell, spd_vec3 point)
{
    const spd_current *current = streams->current;
    if (current && current->cell_start) {
        spd_prefetch(&current->cell_nodes[current->cell_start[cell]]);
        spd_wall_seeds_expect(current->walls, cell, point);
    }
}

void spd_streams_enter(spd_streams *streams, size_t interval, const spd_element *element,
                       const spd_element_rows rows[2])
{
    const spd_current *current = streams->current;
    const bool has_changes = current->changes.count > 0;
    if (current->has_layer) {
        spd_store_view_move(&current->nodes, &streams->nodes, interval);
    }
    if (has_changes) {
        spd_store_view_move(&current->changes, &streams->changes, interval);
    }
    for (int i = 0; i < (current->series->count > 1 ? 2 : 1); i++) {
        const spd_current_frame frame = spd_current_frame_at(current, streams->nodes.blocks[i],
                                                             (void *)streams->changes.blocks[i]);
        spd_stream_enter(&streams->at[i], &frame, element, &rows[i]);
        if ((current->has_layer && !frame.nodes) || (has_changes && !frame.cells)) {
            // There was no memory to map them.
            streams->at[i].is_in_layer = false;
            streams->at[i].velocity[0].x = NAN;
        }
    }
}

static spd_vec3 wall_flow(const spd_stream *stream, const double *weights)
{
    spd_layer_vertex here = {0};
    for (int vertex = 0; vertex < SPD_VERTEX_COUNT; vertex++) {
        const spd_layer_vertex *at = &stream->at[vertex];
        here.wall = vec3_add_scaled(here.wall, weights[vertex], at->wall);
        here.potential = vec3_add_scaled(here.potential, weights[vertex], at->potential);
        here.distance += weights[vertex] * at->distance;
        here.inverse_length += weights[vertex] * at->inverse_length;
        here.density += weights[vertex] * at->density;
        here.radius += weights[vertex] * at->radius;
    }
    const double d = here.distance;
    const spd_wall_profile law = spd_wall_law(d * here.inverse_length);
    spd_vec3 slope = vec3_scale(stream->distance_slope, d * law.speed), curl = stream->curl;
    if (here.inverse_length > 0) {
        slope = vec3_add_scaled(slope, d * d * (law.speed - law.flux) / here.inverse_length,
                                stream->length_slope);
    }
    if (stream->at[SPD_AT_HUB].radius > 0) {
        curl.x += here.radius > DEEP * stream->at[SPD_AT_HUB].radius
                      ? here.potential.z / here.radius
                      : stream->on_axis;
    }
    const spd_vec3 flux =
        vec3_add_scaled(vec3_cross(slope, here.potential), d * d / 2 * law.flux, curl);
    return vec3_add_scaled(here.wall, 1 / here.density, flux);
}

/** By differences from the hub, so that a constant stays one. */
static spd_vec3 weigh(const spd_vec3 *velocity, double hub, const double *factors)
{
    spd_vec3 sum = vec3_scale(velocity[0], hub);
    for (int vertex = 1; vertex < SPD_VERTEX_COUNT; vertex++) {
        sum = vec3_add_scaled(sum, factors[vertex], vec3_sub(velocity[vertex], velocity[0]));
    }
    return sum;
}

spd_vec3 spd_stream_velocity(const spd_stream *stream, const double weights[SPD_VERTEX_COUNT])
{
    if (!stream->is_in_layer) {
        return weigh(stream->velocity, 1, weights);
    }
    const double own[] = {1 - weights[1] - weights[2] - weights[3], weights[1], weights[2],
                          weights[3]};
    double outer[SPD_VERTEX_COUNT], way = 0;
    for (int vertex = 0; vertex < SPD_VERTEX_COUNT; vertex++) {
        way += outer[vertex] = stream->at[vertex].distance > 0 ? own[vertex] : 0;
    }
    const spd_vec3 velocity = wall_flow(stream, own);
    if (way < DEEP) {
        return velocity;
    }
    for (int vertex = 0; vertex < SPD_VERTEX_COUNT; vertex++) {
        outer[vertex] /= way;
    }
    const spd_vec3 lack = vec3_sub(weigh(stream->velocity, 1, outer), wall_flow(stream, outer));
    return vec3_add_scaled(velocity, way * way * way, lack);
}

spd_vec3 spd_stream_hub_excess(const spd_stream *stream)
{
    const double hub[SPD_VERTEX_COUNT] = {1};
    return stream->is_in_layer ? vec3_sub(stream->velocity[SPD_AT_HUB], wall_flow(stream, hub))
                               : vec3(0, 0, 0);
}

double spd_stream_share(const spd_stream *stream, const double weights[SPD_VERTEX_COUNT],
                        int vertex)
{
    if (!stream->is_in_layer) {
        return weights[vertex];
    }
    double way = 1;
    for (int i = 0; i < SPD_VERTEX_COUNT; i++) {
        way -= stream->at[i].distance > 0 ? 0 : weights[i];
    }
    return stream->at[vertex].distance > 0 ? way * way * weights[vertex] : 0;
}

void spd_stream_slopes(const spd_stream *stream, const spd_element *element,
                       const double weights[SPD_VERTEX_COUNT], spd_vec3 velocity,
                       spd_vec3 slopes[3])
{
    for (int axis = 0; axis < 3; axis++) {
        double factors[SPD_VERTEX_COUNT], most = 0;
        for (int vertex = 0; vertex < SPD_VERTEX_COUNT; vertex++) {
            factors[vertex] = element->gradient[vertex].at[axis];
            most = spd_max(most, fabs(factors[vertex]));
        }
        if (!stream->is_in_layer || most == 0) {
            slopes[axis] = weigh(stream->velocity, 0, factors);
            continue;
        }
        for (int vertex = 0; vertex < SPD_VERTEX_COUNT; vertex++) {
            factors[vertex] = weights[vertex] + STEP / most * factors[vertex];
        }
        slopes[axis] =
            vec3_scale(vec3_sub(spd_stream_velocity(stream, factors), velocity), most / STEP);
    }
}

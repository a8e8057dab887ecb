#include "flow/mesh/carry/flux.h"

#include "flow/mesh/carry/stream.h"

/** A point on an element's part of the face. */
typedef struct {
    double weights[SPD_VERTEX_COUNT], share;
} rule_point;

typedef struct {
    int count;
    rule_point at[7];
} rule;

/* Gauss's rules on a line; on a triangle its centroid, and Radon's rule of degree 5. The layer's
 * profile needs the longer ones. */
static const rule LINE = {
    2, {{{0, 0.2113248654, 0.7886751346}, 0.5}, {{0, 0.7886751346, 0.2113248654}, 0.5}}};
static const rule LAYER_LINE = {4,
                                {{{0, 0.0694318442, 0.9305681558}, 0.1739274226},
                                 {{0, 0.3300094782, 0.6699905218}, 0.3260725774},
                                 {{0, 0.6699905218, 0.3300094782}, 0.3260725774},
                                 {{0, 0.9305681558, 0.0694318442}, 0.1739274226}}};
static const rule TRIANGLE = {1, {{{0, 1.0 / 3, 1.0 / 3, 1.0 / 3}, 1}}};
static const rule LAYER_TRIANGLE = {
    7,
    {{{0, 1.0 / 3, 1.0 / 3, 1.0 / 3}, 0.225},
     {{0, 0.0597158718, 0.4701420641, 0.4701420641}, 0.1323941528},
     {{0, 0.4701420641, 0.0597158718, 0.4701420641}, 0.1323941528},
     {{0, 0.4701420641, 0.4701420641, 0.0597158718}, 0.1323941528},
     {{0, 0.7974269854, 0.1012865073, 0.1012865073}, 0.1259391805},
     {{0, 0.1012865073, 0.7974269854, 0.1012865073}, 0.1259391805},
     {{0, 0.1012865073, 0.1012865073, 0.7974269854}, 0.1259391805}}};

static int element_count(const spd_topology *topology, spd_index face)
{
    return topology->dimension == 2 ? 2 : 2 * spd_face_size(topology, face);
}

static spd_element_id element_at(const spd_topology *topology, spd_index face, int index)
{
    const int slot = index / 2, next = (slot + 1) % spd_face_size(topology, face);
    return (spd_element_id){topology->owner[face], face, index % 2 ? next : slot,
                            index % 2 ? slot : next};
}

/** Of the element's part of the face; in 2D as long as that part. */
static spd_vec3 area_of(const spd_mesh *mesh, spd_element_id id, int index)
{
    const spd_facet facet = spd_mesh_facet(mesh, id.face, index / 2);
    if (mesh->topology.dimension == 3) {
        return vec3_scale(facet.area, 0.5);
    }
    const spd_vec3 along = vec3_sub(mesh->face_centres[id.face], facet.corners[id.slot]);
    return id.slot ? vec3(-along.y, along.x, 0) : vec3(along.y, -along.x, 0);
}

/** [m] what a 2D mesh stands for across its plane, at a point of the element; 1 in 3D. */
static double breadth_at(const spd_mesh *mesh, spd_element_id id, const double *weights)
{
    if (mesh->shape != SPD_SHAPE_WEDGE) {
        return mesh->shape == SPD_SHAPE_PLANAR ? mesh->depth : 1;
    }
    return 2 * M_PI *
           (weights[SPD_AT_HUB] * mesh->hubs[id.cell].y +
            weights[SPD_AT_FACE] * mesh->face_centres[id.face].y +
            weights[SPD_AT_CORNER] * spd_face_corner(&mesh->topology, id.face, id.slot).y);
}

static double density_at(const spd_current *current, const spd_element_rows *rows,
                         const double *weights)
{
    double density = 0;
    for (int vertex = 0; vertex < SPD_VERTEX_COUNT; vertex++) {
        density += weights[vertex] * spd_current_density(current, rows->at[vertex]);
    }
    return density;
}

static void add_element(const spd_current_frame *frame, const spd_stream *stream,
                        const spd_element *element, const spd_element_rows *rows, spd_vec3 area,
                        spd_flux *sum)
{
    const spd_mesh *mesh = frame->current->series->mesh;
    const bool is_curved =
        stream->is_in_layer && !spd_is_no_slip(frame->current->walls, element->id.face);
    const rule *points = mesh->topology.dimension == 2 ? (is_curved ? &LAYER_LINE : &LINE)
                         : is_curved                   ? &LAYER_TRIANGLE
                                                       : &TRIANGLE;
    for (const rule_point *point = points->at; point < points->at + points->count; point++) {
        const double factor = point->share * density_at(frame->current, rows, point->weights) *
                              breadth_at(mesh, element->id, point->weights);
        sum->flux += factor * vec3_dot(spd_stream_velocity(stream, point->weights), area);
        sum->grip = vec3_add_scaled(
            sum->grip, factor * spd_stream_share(stream, point->weights, SPD_AT_FACE), area);
    }
}

bool spd_face_is_in_layer(const spd_current_frame *frame, spd_index face)
{
    const spd_current *current = frame->current;
    const spd_topology *topology = &current->series->mesh->topology;
    const spd_index cell = topology->owner[face], *points = spd_face_points(topology, face);
    if (!frame->nodes) {
        return false;
    }
    for (spd_index i = current->cell_start[cell]; i < current->cell_start[cell + 1]; i++) {
        for (int slot = 0; slot < spd_face_size(topology, face); slot++) {
            if (points[slot] == current->walls->nodes[current->cell_nodes[i]].point) {
                return true;
            }
        }
    }
    return false;
}

/** In 3D, where the velocity is the rows' own. The two elements of a facet differ in one corner. */
static double plain_flux(const spd_current *current, spd_vertex_cache *cache,
                         const spd_frame *values, spd_index face)
{
    const spd_mesh *mesh = current->series->mesh;
    const int size = spd_face_size(&mesh->topology, face);
    double flux = 0, density_before = 0;
    spd_vec3 sum_before = {0}, area_before = {0};
    for (int slot = 0; slot <= size; slot++) {
        const int own = slot < size ? slot : 0;
        spd_element_rows rows;
        spd_vertex_rows(cache, values, element_at(&mesh->topology, face, 2 * own), &rows);
        const spd_vec3 corner = vec3_load(rows.at[SPD_AT_CORNER]);
        const spd_vec3 sum =
            vec3_add(vec3_load(rows.at[SPD_AT_FACE]), vec3_load(rows.at[SPD_AT_EDGE]));
        const double at_corner = spd_current_density(current, rows.at[SPD_AT_CORNER]);
        const double density = spd_current_density(current, rows.at[SPD_AT_FACE]) +
                               spd_current_density(current, rows.at[SPD_AT_EDGE]);
        const spd_vec3 area = slot < size ? spd_mesh_facet(mesh, face, slot).area : vec3(0, 0, 0);
        flux += (density_before + at_corner) * vec3_dot(vec3_add(sum_before, corner), area_before) +
                (density + at_corner) * vec3_dot(vec3_add(sum, corner), area);
        density_before = density;
        sum_before = sum;
        area_before = area;
    }
    return flux / (3 * 3 * 2);
}

spd_flux spd_face_flux(const spd_current_frame *frame, spd_vertex_cache *cache,
                       const spd_frame *values, spd_index face)
{
    const spd_mesh *mesh = frame->current->series->mesh;
    spd_current_frame own = *frame;
    own.nodes = spd_face_is_in_layer(frame, face) ? frame->nodes : NULL;
    const bool is_shaped =
        own.nodes || spd_is_bent(&own.current->walls->bends, mesh->topology.owner[face]);
    if (!is_shaped && !own.cells && mesh->topology.dimension == 3) {
        return (spd_flux){.flux = plain_flux(own.current, cache, values, face)};
    }
    spd_flux sum = {0};
    spd_stream stream;
    spd_stream_forget(&stream);
    for (int i = 0; i < element_count(&mesh->topology, face); i++) {
        spd_element element;
        spd_element_rows rows;
        element.id = element_at(&mesh->topology, face, i);
        if (is_shaped) {
            spd_element_enter(mesh, element.id, &element);
        }
        element.ends[0] = spd_face_points(&mesh->topology, face)[element.id.slot];
        element.ends[1] = spd_face_points(&mesh->topology, face)[element.id.other_slot];
        spd_vertex_rows(cache, values, element.id, &rows);
        spd_stream_enter(&stream, &own, &element, &rows);
        add_element(&own, &stream, &element, &rows, area_of(mesh, element.id, i), &sum);
    }
    return sum;
}

spd_flux spd_face_added_flux(const spd_current_frame *frame, spd_index face)
{
    const spd_mesh *mesh = frame->current->series->mesh;
    const spd_index *corners = spd_face_points(&mesh->topology, face);
    const int size = spd_face_size(&mesh->topology, face);
    spd_flux sum = {0};
    for (int slot = 0; slot < size; slot++) {
        const spd_vec3 corner = spd_change_load(frame->points[corners[slot]]);
        if (mesh->topology.dimension == 3) {
            const spd_vec3 third = vec3_scale(spd_mesh_facet(mesh, face, slot).area, 1.0 / 3);
            const spd_vec3 next =
                spd_change_load(frame->points[corners[slot + 1 < size ? slot + 1 : 0]]);
            sum.flux += vec3_dot(vec3_add(corner, next), third);
            sum.grip = vec3_add(sum.grip, third);
            continue;
        }
        const spd_element_id id = element_at(&mesh->topology, face, slot);
        for (const rule_point *point = LINE.at; point < LINE.at + LINE.count; point++) {
            const spd_vec3 area = vec3_scale(area_of(mesh, id, slot),
                                             point->share * breadth_at(mesh, id, point->weights));
            sum.flux += point->weights[SPD_AT_CORNER] * vec3_dot(corner, area);
            sum.grip = vec3_add_scaled(sum.grip, point->weights[SPD_AT_FACE], area);
        }
    }
    sum.flux += vec3_dot(spd_change_load(frame->faces[face]), sum.grip);
    return sum;
}

/** The first moment of the divergence is that of the faces' flux, less the integral of the flow. */
typedef struct {
    spd_vec3 moment;
    double grip; /**< what a change of 1 m/s at the hub adds to that integral */
} dipole;

/** `area` points out of the cell. */
static void add_dipole(const spd_current_frame *frame, const spd_element *element,
                       const spd_element_rows *rows, spd_vec3 area, dipole *sum)
{
    const spd_mesh *mesh = frame->current->series->mesh;
    const rule *points = mesh->topology.dimension == 2 ? &LAYER_LINE : &LAYER_TRIANGLE;
    spd_stream stream;
    spd_stream_forget(&stream);
    spd_stream_enter(&stream, frame, element, rows);
    for (const rule_point *point = points->at; point < points->at + points->count; point++) {
        spd_vec3 out = vec3_scale(element->hub, -1);
        for (int vertex = 1; vertex < SPD_VERTEX_COUNT; vertex++) {
            out = vec3_add_scaled(out, point->weights[vertex],
                                  spd_element_vertex(mesh, element->id, vertex));
        }
        const double flux = point->share * density_at(frame->current, rows, point->weights) *
                            breadth_at(mesh, element->id, point->weights) *
                            vec3_dot(spd_stream_velocity(&stream, point->weights), area);
        sum->moment = vec3_add_scaled(sum->moment, flux, out);
        for (const rule_point *ray = LAYER_LINE.at; ray < LAYER_LINE.at + LAYER_LINE.count; ray++) {
            const double way = ray->weights[1], *end = point->weights;
            const double weights[] = {1 - way, way * end[1], way * end[2], way * end[3]};
            const double mass = point->share * ray->share * vec3_dot(area, out) * way *
                                (mesh->topology.dimension == 2 ? 1 : way) *
                                density_at(frame->current, rows, weights) *
                                breadth_at(mesh, element->id, weights);
            sum->moment =
                vec3_add_scaled(sum->moment, -mass, spd_stream_velocity(&stream, weights));
            sum->grip += mass * spd_stream_share(&stream, weights, SPD_AT_HUB);
        }
    }
}

spd_vec3 spd_cell_dipole_cure(const spd_current_frame *frame, spd_vertex_cache *cache,
                              const spd_frame *values, spd_index cell)
{
    const spd_mesh *mesh = frame->current->series->mesh;
    dipole sum = {0};
    for (spd_index entry = mesh->cell_start[cell]; entry < mesh->cell_start[cell + 1]; entry++) {
        const spd_index face = mesh->cell_faces[entry];
        for (int i = 0; i < element_count(&mesh->topology, face); i++) {
            spd_element_id id = element_at(&mesh->topology, face, i);
            spd_element element;
            spd_element_rows rows;
            id.cell = cell;
            spd_element_enter(mesh, id, &element);
            spd_vertex_rows(cache, values, id, &rows);
            add_dipole(frame, &element, &rows,
                       vec3_scale(area_of(mesh, id, i), spd_face_side(mesh, face, cell)), &sum);
        }
    }
    sum.moment.z *= mesh->topology.dimension == 3;
    return vec3_scale(sum.moment, sum.grip > 0 ? 1 / sum.grip : 0);
}

spd_vec3 spd_face_area(const spd_mesh *mesh, spd_index face)
{
    const spd_vec3 area = spd_topology_face_area(&mesh->topology, face);
    if (mesh->shape == SPD_SHAPE_WEDGE) {
        return vec3_scale(area, 2 * M_PI * spd_topology_face_shape(&mesh->topology, face).centre.y);
    }
    return mesh->shape == SPD_SHAPE_PLANAR ? vec3_scale(area, mesh->depth) : area;
}

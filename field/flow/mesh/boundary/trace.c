/* Where a moving point or sphere first meets the boundary. */
#include "flow/mesh/boundary/walls.h"
#include "flow/mesh/cells/seams.h"

enum { NEWTON_STEPS = 50, SPLIT_DEPTH = 26 };

/** As a fraction of the mesh's tolerance: less than this is a rounding error, not a movement. */
static const double NOISE = 2e-6;

/** A straight piece of the path, in the mesh's coordinates. */
typedef struct {
    spd_vec3 from, to;
    double start, end; /**< as fractions of the whole path */
} chord;

typedef struct {
    const spd_mesh *mesh;
    spd_vec3 from, to; /**< in the world */

    /* The facet being tried. */
    spd_index face;
    int patch;
    bool is_partly_open;
    spd_facet facet;
    spd_vec3 normal;
    double radius; /**< [m] */
    bool is_two_sided;

    /* The first contact so far. */
    double fraction;
    spd_index hit_face;
    int hit_patch;
    spd_vec3 hit_normal;
    double overshoot; /**< [m] of a point that starts beyond the facet */
} tracer;

static spd_vec3 between(spd_vec3 from, spd_vec3 to, double fraction)
{
    return vec3_add_scaled(from, fraction, vec3_sub(to, from));
}

/** [m] negative on the side of the air */
static double height(const tracer *trace, spd_vec3 point)
{
    return vec3_dot(vec3_sub(point, trace->facet.corners[0]), trace->normal);
}

static void record(tracer *trace, const chord *piece, double along, spd_vec3 normal,
                   double overshoot)
{
    const double fraction = piece->start + along * (piece->end - piece->start);
    if (fraction < trace->fraction &&
        !(trace->is_partly_open &&
          spd_seam_is_open(
              trace->mesh, trace->face,
              spd_facet_nearest(&trace->facet, between(piece->from, piece->to, along))))) {
        trace->hit_patch = trace->patch;
        trace->fraction = fraction;
        trace->hit_face = trace->face;
        trace->hit_normal = normal;
        trace->overshoot = overshoot;
    }
}

/** Contact with the facet's plane, `radius` before it. Facets overlap by the mesh's tolerance, so
 *  that nothing slips between them. */
static void meet_plane(tracer *trace, const chord *piece, double radius)
{
    const double tolerance = trace->mesh->tolerance, noise = NOISE * tolerance;
    const double start = height(trace, piece->from), end = height(trace, piece->to);
    if (end + radius <= noise || end - start <= noise ||
        start > (trace->is_two_sided ? 0 : tolerance)) {
        return;
    }
    const double along = spd_max(0, -(start + radius) / (end - start));
    const spd_vec3 centre = between(piece->from, piece->to, along);
    const spd_vec3 foot = vec3_add_scaled(centre, -height(trace, centre), trace->normal);
    if (vec3_distance(spd_facet_nearest(&trace->facet, foot), foot) <= 1.5 * tolerance) {
        record(trace, piece, along, trace->normal, spd_max(start, 0));
    }
}

/** Whether a sphere meets an edge that sticks out, not a seam in a wall that it overlaps anyway. */
static bool is_exposed(const tracer *trace, spd_vec3 centre, double distance)
{
    const spd_mesh *mesh = trace->mesh;
    const int patch = spd_face_patch(&mesh->topology, trace->face);
    spd_tree_search search;
    spd_tree_search_start(&search, &mesh->wall_tree,
                          spd_box_grown((spd_box){centre, centre}, distance));
    for (spd_index face; (face = spd_tree_search_next(&search)) >= 0;) {
        for (int slot = 0; slot < spd_facet_count(mesh, face); slot++) {
            const spd_facet facet = spd_mesh_facet(mesh, face, slot);
            const bool is_same_wall = spd_face_patch(&mesh->topology, face) == patch ||
                                      vec3_dot(vec3_unit(facet.area), trace->normal) > 0.99;
            if (is_same_wall && !spd_face_is_seam(mesh, face) &&
                vec3_distance(spd_facet_nearest(&facet, centre), centre) <
                    distance - NOISE * mesh->tolerance) {
                return false;
            }
        }
    }
    return true;
}

/** Contact with the facet's edges and corners. The distance to a facet is convex along a line, so
 *  Newton's steps approach the first contact from before it. */
static void meet_rim(tracer *trace, const chord *piece)
{
    const double tolerance = trace->mesh->tolerance, noise = NOISE * tolerance;
    const double radius = trace->radius - tolerance;
    const spd_vec3 path = vec3_sub(piece->to, piece->from);
    double along = 0;
    for (int step = 0; step < NEWTON_STEPS && along <= 1; step++) {
        const spd_vec3 centre = between(piece->from, piece->to, along);
        const spd_vec3 gap = vec3_sub(spd_facet_nearest(&trace->facet, centre), centre);
        const double distance = vec3_norm(gap), closing = vec3_dot(gap, path) / distance;
        if (!(distance > 4 * tolerance && closing > noise * (1 + vec3_norm(path) / distance))) {
            return;
        }
        if (distance <= radius + 100 * noise) {
            const double level = height(trace, centre);
            if (level <= noise && distance + level > noise && is_exposed(trace, centre, distance)) {
                record(trace, piece, along, vec3_scale(gap, 1 / distance), 0);
            }
            return;
        }
        along += (distance - radius) / closing;
    }
}

static void meet_facet(tracer *trace, const chord *piece)
{
    const double start = height(trace, piece->from), end = height(trace, piece->to);
    // A point stops short of a baffle, so that it stays clear on which side it is.
    const double least = trace->is_two_sided ? trace->mesh->tolerance / 16 : 0;
    if (spd_max(start, end) < -trace->radius - least) {
        return;
    }
    meet_plane(trace, piece, least);
    if (trace->radius > least) {
        meet_plane(trace, piece, trace->radius);
        meet_rim(trace, piece);
    }
}

static spd_vec3 local_at(const tracer *trace, double fraction)
{
    return spd_mesh_place(trace->mesh, between(trace->from, trace->to, fraction)).local;
}

/** Whether a box about the chord, in the 2D facet's own directions, comes within `reach` of it. */
static bool is_near_edge(const tracer *trace, const chord *piece, double reach)
{
    const spd_vec3 tangent = vec3(-trace->normal.y, trace->normal.x, 0);
    const double a = vec3_dot(vec3_sub(piece->from, trace->facet.corners[0]), tangent);
    const double b = vec3_dot(vec3_sub(piece->to, trace->facet.corners[0]), tangent);
    const double start = height(trace, piece->from), end = height(trace, piece->to);
    return spd_max(a, b) >= -reach && spd_min(a, b) <= vec3_norm(trace->facet.area) + reach &&
           spd_max(start, end) >= -reach && spd_min(start, end) <= reach;
}

/** In a wedge's half-plane a straight path is a hyperbola. Near the facet it is halved until its
 *  chords are true to rounding, which makes the revolved facet an exact cone. */
static void meet_cone(tracer *trace, const chord *piece, int depth)
{
    const double half = (piece->start + piece->end) / 2, tolerance = trace->mesh->tolerance;
    const spd_vec3 middle = local_at(trace, half);
    // The radius is convex along the path, so it sags by at most twice what it does midway.
    const double sag = spd_max(0, piece->from.y + piece->to.y - 2 * middle.y);
    if (piece->start >= trace->fraction ||
        !is_near_edge(trace, piece, trace->radius + sag + 2 * tolerance)) {
        return;
    }
    const double error = trace->radius > 0 ? sag : sag * fabs(trace->normal.y);
    const bool is_straight = error <= spd_max(1e-3 * tolerance, 1e-7 * trace->radius);
    // Along a flat annulus only the place of the crossing is in doubt, until the chord is short.
    const bool may_cross = height(trace, piece->to) > height(trace, piece->from) &&
                           height(trace, piece->to) > -tolerance;
    if (depth == SPLIT_DEPTH || (is_straight && (sag <= 0.1 * tolerance || !may_cross))) {
        meet_facet(trace, piece);
        return;
    }
    meet_cone(trace, &(chord){piece->from, middle, piece->start, half}, depth + 1);
    meet_cone(trace, &(chord){middle, piece->to, half, piece->end}, depth + 1);
}

static void meet_face(tracer *trace, const chord *whole, spd_index face, const double *standoff)
{
    const spd_mesh *mesh = trace->mesh;
    const int patch = spd_face_patch(&mesh->topology, face);
    const int closed_part =
        mesh->closed_part ? mesh->closed_part[face - mesh->topology.inner_count] : -1;
    const bool is_seam = spd_face_is_seam(mesh, face);
    trace->is_partly_open = closed_part >= 0 && (is_seam || closed_part == patch);
    if (is_seam && !trace->is_partly_open) {
        return;
    }
    trace->face = face;
    trace->patch = trace->is_partly_open ? closed_part : patch;
    trace->radius = standoff ? standoff[trace->patch] : 0;
    trace->is_two_sided = mesh->is_two_sided[face - mesh->topology.inner_count];
    for (int slot = 0; slot < spd_facet_count(mesh, face); slot++) {
        trace->facet = spd_mesh_facet(mesh, face, slot);
        trace->normal = vec3_unit(trace->facet.area);
        if (vec3_dot(trace->normal, trace->normal) == 0) {
            continue;
        }
        if (mesh->shape == SPD_SHAPE_WEDGE) {
            meet_cone(trace, whole, 0);
        } else {
            meet_facet(trace, whole);
        }
    }
}

/** In the mesh's coordinates, all that a sphere of that radius [m] can touch on the way. */
static spd_box reach_of(const spd_mesh *mesh, spd_vec3 from, spd_vec3 to, double radius)
{
    const spd_vec3 start = spd_mesh_place(mesh, from).local, end = spd_mesh_place(mesh, to).local;
    spd_box box = {start, start};
    spd_box_include(&box, end);
    if (mesh->shape == SPD_SHAPE_WEDGE) {
        const spd_vec3 middle = spd_mesh_place(mesh, between(from, to, 0.5)).local;
        box.min.y -= spd_max(0, start.y + end.y - 2 * middle.y);
    }
    return spd_box_grown(box, radius + 3 * mesh->tolerance);
}

static void list_faces(const spd_mesh *mesh, spd_box box, spd_wall_memory *memory)
{
    spd_tree_search search;
    spd_tree_search_start(&search, &mesh->wall_tree, box);
    memory->listed = box;
    memory->count = 0;
    while (spd_tree_search_next(&search) >= 0) {
        if (memory->count == SPD_MOST_LISTED_FACES) {
            memory->listed = spd_box_empty();
            return;
        }
        memory->items[memory->count++] = mesh->wall_tree.items[search.item - 1];
    }
}

static bool holds_box(const spd_box *outer, const spd_box *inner)
{
    return spd_box_holds(outer, inner->min) && spd_box_holds(outer, inner->max);
}

static bool is_clear(const spd_mesh *mesh, spd_wall_memory *memory, spd_box reach)
{
    if (holds_box(&memory->clear, &reach) ||
        spd_tree_find_clearing(&mesh->wall_tree, reach, &memory->clear)) {
        return true;
    }
    list_faces(mesh, reach, memory);
    return false;
}

bool spd_walls_are_clear(const spd_mesh *mesh, spd_wall_memory *memory, spd_vec3 from, spd_vec3 to,
                         double radius)
{
    return is_clear(mesh, memory, reach_of(mesh, from, to, radius));
}

bool spd_walls_trace(const spd_mesh *mesh, spd_wall_memory *memory, spd_vec3 from, spd_vec3 to,
                     const double *standoff, spd_hit *hit)
{
    double radius = 0;
    for (int patch = 0; standoff && patch < mesh->patch_count; patch++) {
        radius = spd_max(radius, standoff[patch]);
    }
    const spd_box reach = reach_of(mesh, from, to, radius);
    if (!vec3_is_finite(vec3_add(from, to)) ||
        (!holds_box(&memory->listed, &reach) && is_clear(mesh, memory, reach))) {
        return false;
    }
    tracer trace = {mesh, from, to, .fraction = INFINITY, .hit_face = -1};
    const chord whole = {local_at(&trace, 0), spd_mesh_place(mesh, to).local, 0, 1};
    spd_tree_search search;
    if (holds_box(&memory->listed, &reach)) {
        spd_tree_search_among(&search, memory->items, memory->count, reach);
    } else {
        spd_tree_search_start(&search, &mesh->wall_tree, reach);
    }
    for (spd_index face; (face = spd_tree_search_next(&search)) >= 0;) {
        meet_face(&trace, &whole, face, standoff);
    }
    if (trace.hit_face < 0) {
        return false;
    }
    const spd_vec3 position = between(from, to, trace.fraction);
    const spd_place place = spd_mesh_place(mesh, position);
    const spd_vec3 normal = spd_mesh_direction(mesh, &place, trace.hit_normal);
    *hit = (spd_hit){trace.hit_patch, vec3_add_scaled(position, -trace.overshoot, normal), normal,
                     trace.fraction};
    return true;
}

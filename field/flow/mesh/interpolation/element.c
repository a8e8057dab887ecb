#include "flow/mesh/interpolation/element.h"

#include "flow/mesh/boundary/walls.h"
#include "flow/mesh/cells/gate_lanes.h"
#include "flow/mesh/cells/sector.h"
#include "flow/mesh/interpolation/tile.h"

enum { WALK_STEPS = 24, ELEMENT_STEPS = 16, CELL_STEPS = 64 };

/* As fractions of the mesh's size: a bound on rounding errors, and the step that breaks ties. */
static const double ROUNDING = 1e-13;
static const spd_vec3 NUDGE = {{0.5377e-11, 0.8321e-11, 0.3189e-11}};

/** This many half-cells away, the tree is quicker than a walk. */
static const float FAR_REACH = 40;

spd_element spd_element_none(void)
{
    return (spd_element){.id.cell = -1, .bias[0] = -INFINITY};
}

static double bias_of(const spd_mesh *mesh, spd_vec3 gradient)
{
    return mesh->size * (vec3_dot(gradient, NUDGE) - ROUNDING * vec3_taxicab(gradient));
}

/** For a guess at a hub, a face's centre or a corner, where many elements meet. */
static spd_vec3 nudged(const spd_mesh *mesh, spd_vec3 point)
{
    return vec3_add_scaled(point, mesh->size, NUDGE);
}

/** Scales the gradients, which come times the volume, and finds the rest. */
static inline bool complete(const spd_mesh *mesh, spd_vec3 a, int vertex_count, bool is_sound,
                            spd_element *element)
{
    spd_vec3 *gradient = element->gradient, sum = {0};
    const double volume = vec3_dot(gradient[1], a);
    const bool is_solid =
        fabs(volume) > 1e-13 * vec3_taxicab(gradient[1]) * vec3_taxicab(a) + 1e-200;
    const double inverse = is_solid ? 1 / volume : 0;
    for (int i = 1; i < vertex_count; i++) {
        gradient[i] = vec3_scale(gradient[i], inverse);
        sum = vec3_sub(sum, gradient[i]);
        element->bias[i] = bias_of(mesh, gradient[i]);
    }
    gradient[0] = sum;
    element->bias[0] = is_solid && is_sound ? bias_of(mesh, sum) : -INFINITY;
    return is_solid;
}

/** `a` leads from the hub to the face's centre, and `b` to the corner. */
static inline bool enter_triangle(const spd_mesh *mesh, spd_vec3 a, spd_vec3 b, bool is_sound,
                                  spd_element *element)
{
    element->gradient[SPD_AT_FACE] = vec3(b.y, -b.x, 0);
    element->gradient[SPD_AT_CORNER] = vec3(-a.y, a.x, 0);
    element->gradient[SPD_AT_EDGE] = vec3(0, 0, 0);
    element->bias[SPD_AT_EDGE] = 1;
    return complete(mesh, a, SPD_AT_EDGE, is_sound, element);
}

bool spd_element_enter(const spd_mesh *mesh, spd_element_id id, spd_element *element)
{
    const spd_topology *topology = &mesh->topology;
    const spd_index *points = spd_face_points(topology, id.face);
    const spd_vec3 hub = mesh->hubs[id.cell], corner = topology->points[points[id.slot]];
    const spd_vec3 a = vec3_sub(mesh->face_centres[id.face], hub), b = vec3_sub(corner, hub);
    spd_vec3 *gradient = element->gradient;
    element->id = id;
    element->hub = hub;
    element->ends[0] = points[id.slot];
    element->ends[1] = points[id.other_slot];
    element->is_inner = false;
    const bool is_sound = mesh->soundness[id.cell] == SPD_CELL_SOUND;
    if (topology->dimension == 2) {
        return enter_triangle(mesh, a, b, is_sound, element);
    }
    const spd_vec3 other = vec3_sub(topology->points[points[id.other_slot]], hub);
    const spd_vec3 c = vec3_scale(vec3_add(b, other), 0.5);
    gradient[1] = vec3_cross(b, c);
    gradient[2] = vec3_cross(c, a);
    gradient[3] = vec3_cross(a, b);
    return complete(mesh, a, SPD_VERTEX_COUNT, is_sound, element);
}

static int next_slot(int slot, int size)
{
    return slot + 1 < size ? slot + 1 : 0;
}

static int previous_slot(int slot, int size)
{
    return slot > 0 ? slot - 1 : size - 1;
}

/** Turns to the cell's other face at the element's edge, or in 2D at its corner. */
static bool switch_face(const spd_mesh *mesh, spd_element_id *id)
{
    const spd_topology *topology = &mesh->topology;
    const spd_index corner = spd_face_points(topology, id->face)[id->slot];
    const spd_index end = spd_face_points(topology, id->face)[id->other_slot];
    const spd_shell *shell = spd_shell_of(mesh, id->cell);
    for (int gate = 0; gate < shell->gate_count; gate++) {
        spd_prefetch(&topology->face_start[spd_gate_face(shell, gate)]);
        spd_prefetch(&topology->face_points[spd_gate_first_corner(shell, gate) + 1]);
    }
    for (int gate = 0; gate < shell->gate_count; gate++) {
        const spd_index face = spd_gate_face(shell, gate),
                        *points = spd_face_points(topology, face);
        const int size = face == id->face ? 0 : spd_face_size(topology, face);
        for (int slot = 0; slot < size; slot++) {
            if (points[slot] != corner) {
                continue;
            }
            const int next = next_slot(slot, size), previous = previous_slot(slot, size);
            if (size == 2 || points[next] == end || points[previous] == end) {
                *id = (spd_element_id){id->cell, face, slot, points[next] == end ? next : previous};
                return true;
            }
        }
    }
    return false;
}

/** Turns to the element that shares all vertices but one; false if there is none. */
static bool switch_vertex(const spd_mesh *mesh, spd_element_id *id, int vertex)
{
    if (vertex == SPD_AT_HUB) {
        id->cell = spd_face_across(&mesh->topology, id->face, id->cell);
        return id->cell >= 0;
    }
    if (vertex == SPD_AT_FACE) {
        return switch_face(mesh, id);
    }
    if (vertex == SPD_AT_CORNER) {
        *id = (spd_element_id){id->cell, id->face, id->other_slot, id->slot};
    } else {
        const int size = spd_face_size(&mesh->topology, id->face), next = next_slot(id->slot, size);
        id->other_slot = id->other_slot == next ? previous_slot(id->slot, size) : next;
    }
    return true;
}

/** The vertex from `first` on that is most against a claim, or -1 if none is. */
static int weakest_vertex(const spd_element *element, const double *weights, int first)
{
    int weakest = -1;
    double least = 0;
    for (int i = first; i < SPD_VERTEX_COUNT; i++) {
        if (weights[i] + element->bias[i] <= least) {
            least = weights[i] + element->bias[i];
            weakest = i;
        }
    }
    return weakest;
}

void spd_element_expect(const spd_mesh *mesh, const spd_walker *walker)
{
    const spd_shell *shell = walker->shell;
    const spd_index face = spd_gate_face(shell, walker->seen.gate),
                    first = spd_gate_first_corner(shell, walker->seen.gate);
    spd_prefetch_range(&mesh->face_centres[face], sizeof(spd_vec3));
    spd_prefetch_range(&mesh->topology.face_points[first], SPD_USUAL_CORNERS * sizeof(spd_index));
    if (mesh->sectors) {
        spd_prefetch_range(spd_sectors_of(mesh, face, first),
                           (1 + SPD_USUAL_CORNERS) * sizeof(uint16_t));
    }
    spd_prefetch(&mesh->topology.face_start[face]);
    spd_prefetch_range(&mesh->hubs[shell->cell], sizeof(spd_vec3));
    spd_prefetch(&mesh->soundness[shell->cell]);
    spd_prefetch(&mesh->shell_start[shell->cell]);
}

void spd_element_guess(const spd_mesh *mesh, const spd_walker *walker, spd_element *element)
{
    const spd_shell *shell = walker->shell;
    const spd_index face = spd_gate_face(shell, walker->seen.gate),
                    first = spd_gate_first_corner(shell, walker->seen.gate);
    const spd_index *points = mesh->topology.face_points + first;
    int slot = 0, other_slot = 1;
    if (mesh->sectors) {
        const uint16_t *sectors = spd_sectors_of(mesh, face, first);
        const int size = spd_face_size(&mesh->topology, face);
        slot = spd_sector_towards(sectors, size,
                                  vec3_add_scaled(vec3_sub(walker->point, shell->hub),
                                                  -walker->seen.reach,
                                                  vec3_sub(mesh->face_centres[face], shell->hub)));
        other_slot = next_slot(slot, size);
    }
    element->id = (spd_element_id){shell->cell, face, slot, other_slot};
    element->ends[0] = points[slot];
    element->ends[1] = points[other_slot];
    spd_prefetch_range(&mesh->topology.points[element->ends[0]], sizeof(spd_vec3));
    spd_prefetch_range(&mesh->topology.points[element->ends[1]], sizeof(spd_vec3));
}

/** Of the two elements at a guess's edge, that on the point's side. */
static spd_element_id nearer_half(const spd_mesh *mesh, const spd_element *guess, spd_vec3 point)
{
    const spd_element_id id = guess->id;
    const spd_vec3 hub = mesh->hubs[id.cell], *points = mesh->topology.points;
    const spd_vec3 corner = vec3_sub(points[guess->ends[0]], hub);
    const spd_vec3 middle = mesh->topology.dimension == 2
                                ? vec3(0, 0, 1)
                                : vec3_add(corner, vec3_sub(points[guess->ends[1]], hub));
    const spd_vec3 normal = vec3_cross(vec3_sub(mesh->face_centres[id.face], hub), middle);
    const int shift = (id.other_slot - id.slot) *
                      (vec3_dot(normal, vec3_sub(point, hub)) * vec3_dot(normal, corner) < 0);
    return (spd_element_id){id.cell, id.face, id.slot + shift, id.other_slot - shift};
}

bool spd_element_walk_tiles(const spd_mesh *mesh, spd_element *element, spd_vec3 point,
                            double weights[SPD_VERTEX_COUNT])
{
    spd_index cell = element->id.cell;
    for (int step = 0; step < WALK_STEPS && cell >= 0; step++) {
        const spd_tile *tile = &mesh->tiles[cell];
        spd_prefetch(tile->centres);
        spd_prefetch(tile->corners);
        spd_prefetch(tile->faces);
        const double x = point.x - tile->hub[0], y = point.y - tile->hub[1];
        float reach[SPD_TILE_SIDES];
        for (int i = 0; i < SPD_TILE_SIDES; i++) {
            reach[i] = tile->reach[0][i] * (float)x + tile->reach[1][i] * (float)y;
        }
        const int low = reach[1] > reach[0], high = 2 + (reach[3] > reach[2]);
        const int side = low + (high - low) * (reach[high] > reach[low]);
        if (reach[side] > 1) {
            cell = reach[side] < FAR_REACH ? tile->across[side] : -1;
            continue;
        }
        const spd_vec3 centre = vec3(tile->centres[side][0], tile->centres[side][1], 0);
        const int is_late = centre.x * y > centre.y * x, corner = (side + is_late) % SPD_TILE_SIDES;
        const int slot = is_late ^ tile->is_reversed[side];
        element->id = (spd_element_id){cell, tile->faces[side], slot, 1 - slot};
        element->ends[0] = element->ends[1] = tile->points[corner];
        element->is_inner = tile->is_inner[corner];
        element->hub = vec3(tile->hub[0], tile->hub[1], 0);
        enter_triangle(mesh, centre, vec3(tile->corners[corner][0], tile->corners[corner][1], 0),
                       tile->is_sound, element);
        spd_element_weigh(element, point, weights);
        return spd_element_claims(element, weights);
    }
    return false;
}

spd_walker spd_walker_start(const spd_mesh *mesh, spd_index cell, spd_vec3 point)
{
    return (spd_walker){nudged(mesh, point), .shell = spd_shell_of(mesh, cell)};
}

bool spd_walker_hop(const spd_mesh *mesh, spd_walker *walker)
{
    const spd_shell *shell = walker->shell;
    walker->seen = spd_shell_sight(shell, walker->point);
    if (walker->seen.reach < 1.001F) {
        return false;
    }
    walker->passed = shell->cell;
    const bool goes_on =
        ++walker->hops < WALK_STEPS &&
        (walker->seen.reach < FAR_REACH || mesh->soundness[shell->cell] == SPD_CELL_TANGLED);
    walker->shell = goes_on ? spd_gate_pass(mesh, shell, walker->seen.gate) : NULL;
    return walker->shell != NULL;
}

bool spd_element_settle(const spd_mesh *mesh, spd_element *element, spd_vec3 point,
                        double weights[SPD_VERTEX_COUNT])
{
    spd_element_id id = nearer_half(mesh, element, nudged(mesh, point));
    for (int step = 0; step < ELEMENT_STEPS && mesh->soundness[id.cell] == SPD_CELL_SOUND; step++) {
        spd_element_enter(mesh, id, element);
        spd_element_weigh(element, point, weights);
        if (spd_element_claims(element, weights)) {
            return true;
        }
        if (!switch_vertex(mesh, &id, weakest_vertex(element, weights, 0))) {
            break;
        }
    }
    return false;
}

/** [m] how far the nudged point is inside the element; negative outside. */
static double depth_at(const spd_mesh *mesh, const spd_element *element, const double *weights,
                       int vertex)
{
    const spd_vec3 gradient = element->gradient[vertex];
    return (weights[vertex] + mesh->size * vec3_dot(gradient, NUDGE)) / vec3_taxicab(gradient);
}

typedef enum { CLAIMED, ELSEWHERE, UNCLEAR } cell_verdict;

/** Turns about the cell's hub until the element looks at the point. */
static cell_verdict try_cell(const spd_mesh *mesh, spd_index cell, spd_element *element,
                             spd_vec3 point, double *weights)
{
    spd_walker walker = spd_walker_start(mesh, cell, point);
    walker.seen = spd_shell_sight(walker.shell, walker.point);
    spd_element_guess(mesh, &walker, element);
    spd_element_id id = nearer_half(mesh, element, nudged(mesh, point));
    for (int step = 0; step < CELL_STEPS && mesh->soundness[cell] != SPD_CELL_TANGLED &&
                       spd_element_enter(mesh, id, element);
         step++) {
        spd_element_weigh(element, point, weights);
        const int vertex = weakest_vertex(element, weights, 1);
        if (vertex < 0) {
            return spd_element_claims(element, weights)                           ? CLAIMED
                   : depth_at(mesh, element, weights, 0) < -ROUNDING * mesh->size ? ELSEWHERE
                                                                                  : UNCLEAR;
        }
        if (!switch_vertex(mesh, &id, vertex)) {
            break;
        }
    }
    return UNCLEAR;
}

typedef struct {
    spd_element_id id;
    double depth; /**< [m] */
} candidate;

static void try_all_of_face(const spd_mesh *mesh, spd_index cell, spd_index face, spd_vec3 point,
                            candidate *best)
{
    const int size = spd_face_size(&mesh->topology, face);
    for (int i = 0; i < (size == 2 ? 2 : 2 * size); i++) {
        const int slot = i % size;
        const spd_element_id id = {cell, face, slot,
                                   i < size ? next_slot(slot, size) : previous_slot(slot, size)};
        spd_element element;
        if (!spd_element_enter(mesh, id, &element)) {
            continue;
        }
        double weights[SPD_VERTEX_COUNT], depth = INFINITY;
        spd_element_weigh(&element, point, weights);
        for (int vertex = 0; vertex < (size == 2 ? 3 : 4); vertex++) {
            depth = spd_min(depth, depth_at(mesh, &element, weights, vertex));
        }
        // A folded cell overlaps others, and yields to them.
        depth = mesh->soundness[cell] == SPD_CELL_TANGLED ? spd_min(depth, 0) : depth;
        if (depth > best->depth) {
            *best = (candidate){id, depth};
        }
    }
}

static bool search(const spd_mesh *mesh, spd_element *element, spd_vec3 point, double *weights)
{
    candidate best = {.id.cell = -1, .depth = -ROUNDING * mesh->size};
    spd_tree_search cells;
    spd_tree_search_start(&cells, &mesh->cell_tree,
                          spd_box_grown((spd_box){point, point}, 2e-11 * mesh->size));
    for (spd_index cell; (cell = spd_tree_search_next(&cells)) >= 0;) {
        const cell_verdict verdict = try_cell(mesh, cell, element, point, weights);
        if (verdict == CLAIMED) {
            return true;
        }
        for (spd_index i = mesh->cell_start[cell];
             verdict == UNCLEAR && i < mesh->cell_start[cell + 1]; i++) {
            try_all_of_face(mesh, cell, mesh->cell_faces[i], point, &best);
        }
    }
    if (best.id.cell >= 0) {
        spd_element_enter(mesh, best.id, element);
        spd_element_weigh(element, point, weights);
    }
    return best.id.cell >= 0;
}

bool spd_element_is_in_other(const spd_mesh *mesh, spd_index cell, spd_vec3 point)
{
    spd_tree_search cells;
    spd_tree_search_start(&cells, &mesh->cell_tree, (spd_box){point, point});
    for (spd_index other; (other = spd_tree_search_next(&cells)) >= 0;) {
        spd_element element;
        double weights[SPD_VERTEX_COUNT];
        if (other != cell && try_cell(mesh, other, &element, point, weights) == CLAIMED) {
            return true;
        }
    }
    return false;
}

bool spd_element_find(const spd_mesh *mesh, spd_element *element, spd_vec3 *point,
                      double weights[SPD_VERTEX_COUNT])
{
    const spd_vec3 asked = *point;
    const bool is_sane = spd_point_is_sane(*point);
    if (is_sane && search(mesh, element, *point, weights)) {
        return true;
    }
    const spd_foot foot = spd_walls_nearest(mesh, is_sane ? *point : mesh->hubs[0], NULL, true);
    const spd_index face = foot.face >= 0 ? foot.face : mesh->topology.inner_count;
    candidate best = {{mesh->topology.owner[face], face, 0, 1}, -INFINITY};
    *point = foot.face >= 0 ? foot.position : mesh->face_centres[face];
    try_all_of_face(mesh, best.id.cell, face, *point, &best);
    spd_element_enter(mesh, best.id, element);
    spd_element_weigh(element, *point, weights);
    // The two sides of a curved seam leave gaps, which are air.
    const double gap =
        spd_face_is_seam(mesh, face) &&
                vec3_dot(vec3_sub(asked, foot.position), foot.normal) > 0.999 * foot.distance
            ? vec3_distance(mesh->face_centres[face], spd_face_corner(&mesh->topology, face, 0))
            : 0;
    return is_sane && foot.distance <= mesh->tolerance + gap;
}

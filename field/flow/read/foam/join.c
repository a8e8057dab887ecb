/* One mesh from the pieces of a decomposed case. Two processors list the faces between them in the
 * same order, so neither the undecomposed mesh nor the addressing files are needed. */
#include <string.h>

#include "fail.h"
#include "flow/read/foam/case.h"

typedef struct {
    foam_case *foam;
    const spd_topology *meshes;
    spd_topology *whole;
    spd_index *first_point; /**< (pieces) */
    spd_index *same_point;  /**< (points) leads to the one that stands for all its copies */
    spd_index face_count;   /**< so far */
    spd_pool pool;
} joiner;

static spd_index find_original(spd_index *same, spd_index point)
{
    while (same[point] != point) {
        point = same[point] = same[same[point]];
    }
    return point;
}

static spd_index add_face(joiner *join, int piece, spd_index face)
{
    const spd_topology *mesh = &join->meshes[piece];
    spd_topology *whole = join->whole;
    const spd_index added = join->face_count++;
    const int size = spd_face_size(mesh, face);
    whole->face_start[added + 1] = whole->face_start[added] + size;
    for (int i = 0; i < size; i++) {
        spd_face_points(whole, added)[i] =
            join->first_point[piece] + spd_face_points(mesh, face)[i];
    }
    whole->owner[added] = join->foam->pieces[piece].first_cell + mesh->owner[face];
    return added;
}

static int neighbour_of(const foam_patch *patch)
{
    double piece = NAN;
    spd_error ignored;
    const bool is_known = patch->first < 0 && foam_number(patch->entry, "neighbProcNo", NULL,
                                                          &piece, &ignored) == SPD_OK;
    return is_known && piece >= 0 && piece < INT32_MAX ? (int)piece : -1;
}

static const foam_patch *find_counterpart(const foam_case *foam, int piece, const foam_patch *patch)
{
    const int other = neighbour_of(patch);
    for (int i = 0; other >= 0 && other < foam->piece_count && other != piece &&
                    i < foam->pieces[other].patch_count;
         i++) {
        const foam_patch *candidate = &foam->pieces[other].patches[i];
        if (neighbour_of(candidate) == piece) {
            return candidate->count == patch->count ? candidate : NULL;
        }
    }
    return NULL;
}

static spd_status join_patch(joiner *join, int piece, const foam_patch *patch, spd_error *error)
{
    const foam_patch *counterpart = find_counterpart(join->foam, piece, patch);
    const int other = neighbour_of(patch);
    const spd_topology *far = &join->meshes[other];
    for (spd_index i = 0; i < patch->count; i++) {
        const spd_index face = add_face(join, piece, patch->start + i),
                        twin = counterpart->start + i;
        join->whole->neighbour[face] = join->foam->pieces[other].first_cell + far->owner[twin];
        const double size = sqrt(vec3_norm(spd_topology_face_shape(far, twin).area));
        for (int slot = 0; slot < spd_face_size(join->whole, face); slot++) {
            const spd_index point = spd_face_points(join->whole, face)[slot];
            const spd_index copy =
                spd_topology_nearest_corner(far, twin, join->whole->points[point]);
            SPD_REQUIRE(vec3_distance(far->points[copy], join->whole->points[point]) <= 0.1 * size,
                        error, "%s:%zu: face %d of '%s' is not where processor %d has it",
                        patch->entry->path, patch->entry->line, i, patch->entry->key, other);
            join->same_point[find_original(join->same_point, join->first_point[other] + copy)] =
                find_original(join->same_point, point);
        }
    }
    return SPD_OK;
}

static spd_status count_parts(joiner *join, spd_error *error)
{
    size_t points = 0, cells = 0, inner = 0, outer = 0, corners = 0;
    SPD_NEW(join->first_point, &join->pool, join->foam->piece_count, error);
    for (int i = 0; i < join->foam->piece_count; i++) {
        const spd_topology *mesh = &join->meshes[i];
        foam_piece *piece = &join->foam->pieces[i];
        join->first_point[i] = (spd_index)points;
        piece->first_cell = (spd_index)cells;
        points += (size_t)mesh->point_count;
        cells += (size_t)mesh->cell_count;
        inner += (size_t)mesh->inner_count;
        corners += (size_t)mesh->face_start[mesh->face_count];
        SPD_REQUIRE(corners < INT32_MAX && points < INT32_MAX, error,
                    "%s: the mesh is beyond the limit of %d face corners", join->foam->folder,
                    INT32_MAX);
        for (const foam_patch *patch = piece->patches; patch < piece->patches + piece->patch_count;
             patch++) {
            SPD_REQUIRE(
                patch->first >= 0 || find_counterpart(join->foam, i, patch), error,
                "%s:%zu: no processor has the other side of '%s'; is a processor folder missing?",
                patch->entry->path, patch->entry->line, patch->entry->key);
            outer += patch->first >= 0 ? (size_t)patch->count : 0;
            inner += neighbour_of(patch) > i ? (size_t)patch->count : 0;
        }
    }
    *join->whole = (spd_topology){3, (spd_index)points, (spd_index)cells,
                                  (spd_index)(inner + outer), .inner_count = (spd_index)inner};
    SPD_NEW(join->same_point, &join->pool, points, error);
    return spd_topology_allocate(join->whole, corners, error);
}

static spd_status add_inner_faces(joiner *join, int index, spd_error *error)
{
    const spd_topology *mesh = &join->meshes[index];
    const foam_piece *piece = &join->foam->pieces[index];
    for (spd_index face = 0; face < mesh->inner_count; face++) {
        join->whole->neighbour[add_face(join, index, face)] =
            piece->first_cell + mesh->neighbour[face];
    }
    for (int i = 0; i < piece->patch_count; i++) {
        SPD_TRY(neighbour_of(&piece->patches[i]) > index
                    ? join_patch(join, index, &piece->patches[i], error)
                    : SPD_OK);
    }
    return SPD_OK;
}

static void add_boundary_faces(joiner *join, int index)
{
    const foam_piece *piece = &join->foam->pieces[index];
    for (foam_patch *patch = piece->patches; patch < piece->patches + piece->patch_count; patch++) {
        if (patch->first < 0) {
            continue;
        }
        patch->first = join->face_count - join->whole->inner_count;
        for (spd_index i = 0; i < patch->count; i++) {
            add_face(join, index, patch->start + i);
            join->whole->patch[patch->first + i] =
                spd_face_patch(&join->meshes[index], patch->start + i);
        }
    }
}

static spd_status join_all(joiner *join, spd_error *error)
{
    spd_topology *whole = join->whole;
    SPD_TRY(count_parts(join, error));
    for (int i = 0; i < join->foam->piece_count; i++) {
        memcpy(whole->points + join->first_point[i], join->meshes[i].points,
               (size_t)join->meshes[i].point_count * sizeof(spd_vec3));
    }
    for (spd_index point = 0; point < whole->point_count; point++) {
        join->same_point[point] = point;
    }
    for (int i = 0; i < join->foam->piece_count; i++) {
        SPD_TRY(add_inner_faces(join, i, error));
    }
    for (int i = 0; i < join->foam->piece_count; i++) {
        add_boundary_faces(join, i);
    }
    for (spd_index i = 0; i < whole->face_start[whole->face_count]; i++) {
        whole->face_points[i] = find_original(join->same_point, whole->face_points[i]);
    }
    return SPD_OK;
}

spd_status foam_join_pieces(foam_case *foam, const spd_topology *meshes, spd_topology *whole,
                            spd_error *error)
{
    joiner join = {foam, meshes, .whole = whole};
    const spd_status status = join_all(&join, error);
    spd_pool_free(&join.pool);
    return status;
}

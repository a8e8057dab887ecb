/* A cell's list is made when it is first asked for, and then shared by all threads. It depends on
 * the cell alone, so no result depends on who asked first. */
#include "flow/mesh/near_wall/lists.h"

#include <stdatomic.h>
#include <stdlib.h>

enum { CORNER_LIMIT = 256 };

typedef struct spd_wall_list {
    int count;
    spd_wall_image at[];
} wall_list;

/** Most cells share this, so that it stays in the processor's cache. It is never written. */
static wall_list no_faces;

static void free_list(wall_list *list)
{
    if (list != &no_faces) {
        free(list);
    }
}

void spd_wall_lists_free(spd_no_slip *walls)
{
    for (spd_index cell = 0; walls->lists && cell < walls->mesh->topology.cell_count; cell++) {
        free_list(walls->lists[cell]);
    }
}

/** A cell's corners, and how far each is from the face that is nearest to the hub. */
typedef struct {
    spd_vec3 hub;
    spd_wall_foot first;
    int count; /**< 0 if there are too many */
    spd_vec3 corners[CORNER_LIMIT];
    double distances[CORNER_LIMIT];
    double radius; /**< [m] about the hub */
} cell_outline;

static void outline_cell(const spd_no_slip *walls, spd_index cell, cell_outline *outline)
{
    const spd_mesh *mesh = walls->mesh;
    spd_index points[CORNER_LIMIT];
    int count = 0;
    outline->hub = mesh->hubs[cell];
    outline->first = spd_wall_search(walls, outline->hub);
    outline->radius = 0;
    for (spd_index i = mesh->cell_start[cell]; i < mesh->cell_start[cell + 1]; i++) {
        for (int slot = 0; slot < spd_face_size(&mesh->topology, mesh->cell_faces[i]); slot++) {
            const spd_index point = spd_face_points(&mesh->topology, mesh->cell_faces[i])[slot];
            int at = 0;
            while (at < count && points[at] != point) {
                at++;
            }
            if (at == count && count < CORNER_LIMIT) {
                points[count++] = point;
            }
            outline->radius =
                spd_max(outline->radius, vec3_distance(mesh->topology.points[point], outline->hub));
        }
    }
    outline->count = count < CORNER_LIMIT ? count : 0;
    for (int i = 0; i < outline->count; i++) {
        outline->corners[i] = mesh->topology.points[points[i]];
        outline->distances[i] =
            spd_wall_foot_on(walls, outline->first.image, outline->corners[i]).distance;
    }
}

/** Whether the first face is nearer, all over the cell, than the half-space behind a plane. The
 *  distance to a face is convex, so the corners decide. */
static bool is_hidden(const spd_mesh *mesh, const cell_outline *outline, int through,
                      spd_vec3 origin, spd_vec3 normal, double margin)
{
    for (int i = 0; i < outline->count; i++) {
        const spd_vec3 corner = spd_wall_carried(mesh, through, outline->corners[i]);
        if (vec3_dot(vec3_sub(corner, origin), normal) - margin + SPD_WALL_ROUNDING * mesh->size <
            outline->distances[i]) {
            return false;
        }
    }
    return outline->count > 0;
}

static bool may_be_nearest(const spd_no_slip *walls, const cell_outline *outline,
                           spd_wall_image image)
{
    const spd_mesh *mesh = walls->mesh;
    const spd_wall_face *disc = spd_no_slip_face(walls, image.face);
    if ((image.face == outline->first.image.face &&
         image.through == outline->first.image.through) ||
        spd_wall_is_beyond(walls, image, outline->hub,
                           outline->first.distance + 2 * outline->radius) ||
        is_hidden(mesh, outline, image.through, mesh->face_centres[image.face], disc->away,
                  disc->warp)) {
        return false;
    }
    const spd_wall_foot foot = spd_wall_foot_on(walls, image, outline->hub);
    return !is_hidden(mesh, outline, image.through, foot.position, vec3_unit(foot.offset),
                      2 * disc->warp);
}

/** Frees the list and returns NULL if there is no memory. */
static wall_list *append(wall_list *list, spd_wall_image image)
{
    if ((list->count & (list->count - 1)) == 0) {
        const size_t room = list->count > 0 ? 2 * (size_t)list->count : 1;
        wall_list *grown = realloc(list, sizeof *list + room * sizeof image);
        if (!grown) {
            free(list);
            return NULL;
        }
        list = grown;
    }
    list->at[list->count++] = image;
    return list;
}

static wall_list *make_list(const spd_no_slip *walls, spd_index cell)
{
    cell_outline outline;
    outline_cell(walls, cell, &outline);
    if (spd_wall_is_out_of_reach(walls, &outline.first, outline.radius)) {
        return &no_faces;
    }
    wall_list *list = calloc(1, sizeof *list);
    list = list ? append(list, outline.first.image) : NULL;
    for (int through = SPD_DIRECT; through < walls->mesh->patch_count; through++) {
        if (!spd_wall_leads_on(walls->mesh, through)) {
            continue;
        }
        const spd_vec3 hub = spd_wall_carried(walls->mesh, through, outline.hub);
        spd_tree_search search;
        spd_tree_search_start(
            &search, &walls->tree,
            spd_box_grown((spd_box){hub, hub}, outline.first.distance + 2 * outline.radius));
        for (spd_index face; list && (face = spd_tree_search_next(&search)) >= 0;) {
            const spd_wall_image image = {face, through};
            list = may_be_nearest(walls, &outline, image) ? append(list, image) : list;
        }
    }
    return list;
}

/** NULL if there is no memory. */
static const wall_list *list_of(const spd_no_slip *walls, spd_index cell)
{
    wall_list *list = atomic_load_explicit(&walls->lists[cell], memory_order_acquire);
    if (list) {
        return list;
    }
    wall_list *made = make_list(walls, cell);
    if (atomic_compare_exchange_strong(&walls->lists[cell], &list, made)) {
        return made;
    }
    free_list(made);
    return list;
}

bool spd_wall_lists_find(const spd_no_slip *walls, spd_index cell, spd_vec3 point,
                         spd_wall_foot *best)
{
    const wall_list *list = list_of(walls, cell);
    if (list && list->count == 0) {
        return false;
    }
    *best = list ? spd_wall_foot_on(walls, list->at[0], point) : spd_wall_search(walls, point);
    for (int i = 1; list && i < list->count; i++) {
        if (!spd_wall_is_beyond(walls, list->at[i], point, best->distance)) {
            const spd_wall_foot foot = spd_wall_foot_on(walls, list->at[i], point);
            *best = foot.distance < best->distance ? foot : *best;
        }
    }
    return true;
}

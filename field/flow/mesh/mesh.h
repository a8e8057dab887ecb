/* A mesh ready for use, in its own coordinates: those of the world for a 3D mesh, two in the plane
 * for a planar one, and (along the axis, radius) for a wedge. */
#ifndef SPD_MESH_H
#define SPD_MESH_H

#include "flow/mesh/dataset.h"
#include "flow/summary.h"

enum {
    SPD_CELL_SOUND,
    SPD_CELL_SHARED, /**< another cell may overlap it */
    SPD_CELL_TANGLED /**< it is flat or folded: no place in it sees all its faces */
};

/** What the air does at a boundary face, beyond what the file's values say. */
enum {
    SPD_WALL_AS_GIVEN,
    SPD_WALL_RESTS, /**< in its zone's frame */
    SPD_WALL_SLIDES,
    SPD_WALL_DRAGS,  /**< the values are those of a moving wall */
    SPD_WALL_IS_NONE /**< the values are those of a wall that is not there */
};

typedef struct spd_mesh {
    spd_topology topology;
    spd_flow_shape shape;
    spd_vec3 origin;  /**< [m] */
    spd_mat3 axes;    /**< rows: the mesh's own axes in the world; a wedge's on its middle plane */
    bool is_turned;   /**< the axes are not the world's */
    double depth;     /**< [m] of a planar mesh */
    spd_box bounds;   /**< in the world */
    double size;      /**< [m] the diagonal, in its own coordinates */
    double tolerance; /**< [m] this far beyond the boundary is still on it */

    /* Where a flattened mesh's parts come from in the dataset; NULL if nothing has moved. */
    spd_index *point_origin;
    spd_index *boundary_origin; /**< counted among the boundary faces; -1 on the axis */
    spd_vec3 *point_radial;     /**< of a 3D wedge: the unit radius of each original point */

    spd_index *cell_start; /**< (cell_count + 1) into cell_faces */
    spd_index *cell_faces;
    char *shells;          /**< see shell.h */
    uint32_t *shell_start; /**< (cells) into shells */
    size_t usual_shell_bytes;
    spd_vec3 *face_centres;
    uint16_t *sectors;   /**< see sector.h; NULL in 2D */
    spd_vec3 *centroids; /**< where the cells' values belong */
    spd_vec3 *hubs;      /**< from where a cell sees all of its faces: nearly always the centroid */
    uint8_t *soundness;  /**< (cells) */
    bool *is_on_boundary; /**< (points) */
    double *volume_sums;  /**< (cells) [m^3] running */
    spd_tree cell_tree;
    struct spd_tile
        *tiles; /**< (cells) of a small 2D mesh of triangles and quadrilaterals; else NULL */

    int patch_count;
    spd_patch *patches;
    spd_index *patch_start; /**< (patch_count + 1) into patch_faces */
    spd_index *patch_faces;
    double *area_sums;      /**< [m^2] running within each patch, along patch_faces */
    spd_motion *to_partner; /**< (patches) in the mesh's own coordinates */
    spd_index *twin;        /**< (boundary faces) the same face on the cyclic partner, or -1 */
    bool *is_two_sided;     /**< (boundary faces) a baffle, with air right behind it */
    uint8_t *wall_guess;    /**< (boundary faces) SPD_WALL_RESTS and so on */
    bool *drags;            /**< (boundary faces) the air on it has the wall's own velocity */
    /** (boundary faces) of one that an interface opens only in part, the patch of the rest; else
     *  -1. NULL without interfaces. */
    int *closed_part;
    spd_tree seam_tree; /**< of the interfaces' faces */
    spd_tree wall_tree;
    const struct spd_mesh_ridges *ridges;

    const uint8_t *cell_zone;           /**< the dataset's; NULL without turning zones */
    const spd_dataset_zone *cell_zones; /**< to which it leads */
    int zone_count;                     /**< of those that have cells and turn */
    spd_zone *zones;
    spd_pool pool;
} spd_mesh;

/* The steps that make a mesh, in their order. */

/** Takes the dataset's topology, and reduces a planar or wedge mesh to two dimensions. */
spd_status spd_mesh_flatten(spd_mesh *mesh, spd_dataset *dataset, const spd_flow_options *options,
                            spd_error *error);

/** Lists each cell's faces. */
spd_status spd_mesh_connect(spd_mesh *mesh, spd_error *error);

/** Opens unnamed faces that lie against each other, as at hanging nodes. */
spd_status spd_mesh_find_seams(spd_mesh *mesh, spd_dataset *dataset, spd_error *error);

/** Gives every boundary face a patch, from the user's parts and from the data. */
spd_status spd_mesh_name_boundary(spd_mesh *mesh, spd_dataset *dataset,
                                  const spd_flow_options *options, spd_error *error);

spd_status spd_mesh_name_parts(spd_mesh *mesh, spd_dataset *dataset,
                               const spd_flow_options *options, spd_error *error);

/** Lists the patches that have faces, and finds their partners. */
spd_status spd_mesh_list_patches(spd_mesh *mesh, spd_dataset *dataset, spd_error *error);
spd_status spd_mesh_pair_patches(spd_mesh *mesh, spd_dataset *dataset, spd_error *error);

/** Finds centres and volumes, and builds the cells' tree. */
spd_status spd_mesh_measure(spd_mesh *mesh, spd_dataset *dataset, spd_error *error);

spd_status spd_mesh_find_overlaps(spd_mesh *mesh, spd_dataset *dataset, spd_error *error);

spd_status spd_mesh_lay_tiles(spd_mesh *mesh, spd_error *error);

/** Builds the boundary's tree, and finds baffles and ridges. */
spd_status spd_mesh_index_walls(spd_mesh *mesh, spd_error *error);

spd_status spd_mesh_map_zones(spd_mesh *mesh, spd_dataset *dataset, spd_error *error);

/** Gives the walls in the dataset's fields their velocity, and warns of those that air passes. */
spd_status spd_mesh_move_walls(spd_mesh *mesh, spd_dataset *dataset, spd_error *error);

/** Gives it to them in the fields of another time. */
spd_status spd_mesh_complete_fields(const spd_mesh *mesh, spd_dataset *dataset, spd_error *error);

/** In the mesh's coordinates; false if the fields have none on the face or at its points. */
bool spd_mesh_stored_velocity(const spd_mesh *mesh, const spd_fields *fields, spd_index face,
                              spd_vec3 *velocity);

/** [m^2] by the conventions of spd_patch.area */
double spd_mesh_face_area(const spd_mesh *mesh, spd_index face);

/** Uniform by area or volume, in the world. */
spd_hit spd_mesh_draw_on_patch(const spd_mesh *mesh, int patch, spd_random *random);
spd_vec3 spd_mesh_draw_inside(const spd_mesh *mesh, spd_random *random);

/** A place in the mesh's coordinates, with what leads back to the world. */
typedef struct {
    spd_vec3 local;
    spd_vec3 aside; /**< planar: the offset from the middle plane; wedge: the unit radius */
} spd_place;

static inline spd_vec3 spd_mesh_axis(const spd_mesh *mesh, int axis)
{
    return vec3_load(mesh->axes.at[axis]);
}

static inline spd_place spd_mesh_place(const spd_mesh *mesh, spd_vec3 world)
{
    if (mesh->shape == SPD_SHAPE_VOLUME) {
        return (spd_place){.local = world};
    }
    const spd_vec3 offset = vec3_sub(world, mesh->origin);
    const spd_vec3 own = mesh->is_turned ? mat3_apply(&mesh->axes, offset) : offset;
    if (mesh->shape == SPD_SHAPE_PLANAR) {
        return (spd_place){vec3(own.x, own.y, 0), vec3_scale(spd_mesh_axis(mesh, 2), own.z)};
    }
    const double radius = sqrt(own.y * own.y + own.z * own.z);
    const spd_vec3 radial = radius > 0 ? vec3(0, own.y / radius, own.z / radius) : vec3(0, 1, 0);
    return (spd_place){vec3(own.x, radius, 0),
                       mesh->is_turned ? mat3_apply_transposed(&mesh->axes, radial) : radial};
}

/** The place on the middle plane. */
static inline spd_place spd_mesh_middle(const spd_mesh *mesh, spd_vec3 local)
{
    return (spd_place){local,
                       mesh->shape == SPD_SHAPE_WEDGE ? spd_mesh_axis(mesh, 1) : vec3(0, 0, 0)};
}

/** Turns vectors at a place from the mesh's coordinates to the world's. */
static inline spd_mat3 spd_mesh_rotation(const spd_mesh *mesh, const spd_place *place)
{
    spd_mat3 axes = mesh->axes;
    if (mesh->shape == SPD_SHAPE_WEDGE) {
        vec3_store(place->aside, axes.at[1]);
        vec3_store(vec3_cross(spd_mesh_axis(mesh, 0), place->aside), axes.at[2]);
    }
    return mat3_transpose(&axes);
}

static inline spd_vec3 spd_mesh_direction(const spd_mesh *mesh, const spd_place *place,
                                          spd_vec3 own)
{
    const spd_mat3 rotation = spd_mesh_rotation(mesh, place);
    return mat3_apply(&rotation, own);
}

static inline spd_vec3 spd_mesh_world(const spd_mesh *mesh, const spd_place *place)
{
    const spd_vec3 world = vec3_add(mesh->origin, spd_mesh_direction(mesh, place, place->local));
    return mesh->shape == SPD_SHAPE_PLANAR ? vec3_add(world, place->aside) : world;
}

/** [m/s] of the frame in which a cell was solved, all in the mesh's coordinates. */
static inline spd_vec3 spd_mesh_zone_velocity(const spd_mesh *mesh, spd_index cell, spd_vec3 local)
{
    if (!mesh->cell_zone || !mesh->cell_zone[cell]) {
        return vec3(0, 0, 0);
    }
    const spd_vec3 world = vec3_add(mesh->origin, mat3_apply_transposed(&mesh->axes, local));
    return mat3_apply(
        &mesh->axes,
        spd_rotation_velocity(&mesh->cell_zones[mesh->cell_zone[cell] - 1].rotation, world));
}

/** Whether air lies behind a boundary face, and bodies pass it. */
static inline bool spd_face_is_seam(const spd_mesh *mesh, spd_index face)
{
    const int patch = spd_face_patch(&mesh->topology, face);
    return patch == SPD_SEAM || (patch >= 0 && mesh->patches[patch].is_passed);
}

/** A boundary is made of facets: in 3D the triangles from a face's centre, in 2D the edges. */
static inline int spd_facet_count(const spd_mesh *mesh, spd_index face)
{
    return mesh->topology.dimension == 2 ? 1 : spd_face_size(&mesh->topology, face);
}

typedef struct {
    spd_vec3 corners[3]; /**< in 2D the last is the first again */
    spd_vec3 area;       /**< out of the face's owner; in 2D as long as the edge */
} spd_facet;

static inline spd_facet spd_mesh_facet(const spd_mesh *mesh, spd_index face, int slot)
{
    const spd_vec3 a = spd_face_corner(&mesh->topology, face, slot);
    const spd_vec3 b = spd_face_corner(&mesh->topology, face, slot + 1), along = vec3_sub(b, a);
    if (mesh->topology.dimension == 2) {
        return (spd_facet){{a, b, a}, vec3(along.y, -along.x, 0)};
    }
    const spd_vec3 centre = mesh->face_centres[face];
    return (spd_facet){{a, b, centre}, vec3_scale(vec3_cross(along, vec3_sub(centre, a)), 0.5)};
}

/** The piece of a cell between a facet and a place in the cell. */
typedef struct {
    double volume; /**< [m^3] negative if the place is behind the facet */
    spd_vec3 centroid;
} spd_cone;

spd_cone spd_mesh_cone(const spd_mesh *mesh, const spd_facet *facet, double side, spd_vec3 apex);

/** The cell behind an entry of that cell in cell_faces, or -1 at the boundary. */
static inline spd_index spd_mesh_across(const spd_mesh *mesh, spd_index cell, spd_index entry)
{
    return spd_face_across(&mesh->topology, mesh->cell_faces[entry], cell);
}

/** 1 if the face's area points out of the cell, else -1. */
static inline double spd_face_side(const spd_mesh *mesh, spd_index face, spd_index cell)
{
    return mesh->topology.owner[face] == cell ? 1 : -1;
}

#endif

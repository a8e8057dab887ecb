/* An OpenFOAM case: one piece, or one for each processor folder. */
#ifndef SPD_FOAM_CASE_H
#define SPD_FOAM_CASE_H

#include "flow/read/foam/dict.h"

typedef struct {
    const foam_entry *entry; /**< in the boundary file */
    spd_index start, count;  /**< of its faces in the piece */
    spd_index first;         /**< among the whole mesh's boundary faces; -1 between processors */
} foam_patch;

typedef struct {
    const char *folder;
    spd_index first_cell, cell_count;
    int patch_count;
    foam_patch *patches;
} foam_piece;

/** The fields that are read. The pressure only serves to find the density. */
enum {
    FOAM_U,
    FOAM_K,
    FOAM_EPSILON,
    FOAM_OMEGA,
    FOAM_R,
    FOAM_T,
    FOAM_RHO,
    FOAM_NU,
    FOAM_MU,
    FOAM_P,
    FOAM_FIELD_COUNT
};

/** What gives the viscosity and density where no field does; NaN where it does not apply. */
typedef struct {
    double sutherland_scale, sutherland_temperature; /**< As [kg/(m s K^0.5)] and Ts [K] */
    double gas_constant;                             /**< [J/(kg K)] of a perfect gas */
    double pressure;                                 /**< [Pa] if that is incompressible */
    double mu;                                       /**< [Pa s] */
} foam_gas;

typedef struct spd_reader_state {
    const char *folder;
    int piece_count;
    foam_piece *pieces;
    spd_index cell_count, boundary_count;
    spd_index *boundary_owner;
    const char **time_names;                   /**< (the dataset's time_count) */
    const char *field_names[FOAM_FIELD_COUNT]; /**< NULL for those that are not read */
    foam_gas gas;
} foam_case;

/** Reads the pieces' meshes, their points from `points_folder` and the rest from `faces_folder`
 *  ("constant", or a time), and joins them in the dataset. */
spd_status foam_read_mesh(foam_case *foam, const char *points_folder, const char *faces_folder,
                          spd_dataset *dataset, spd_error *error);

/** Joins meshes where their processor patches meet. */
spd_status foam_join_pieces(foam_case *foam, const spd_topology *meshes, spd_topology *whole,
                            spd_error *error);

/** Sets the gas, and the dataset's constants. Returns words on the viscosity in `remark`. */
spd_status foam_read_properties(foam_case *foam, spd_dataset *dataset, const char **remark,
                                spd_error *error);

spd_status foam_read_fields(spd_dataset *dataset, size_t time, spd_error *error);

#endif

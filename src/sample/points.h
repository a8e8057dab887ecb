/* Where and when `sample` evaluates the field: the rows of a file, or the case's sets. */
#ifndef SPD_SAMPLE_POINTS_H
#define SPD_SAMPLE_POINTS_H

#include "case/setup.h"
#include "table.h"

enum { SAMPLE_MOST_POINTS = 1000000000 };

/** Its points run over the first axis fastest, then the second and third, and then over time. */
struct sample_set {
    const char *name;
    int rank;             /**< 0 a point, 1 a line or a list, 2 a plane, 3 a box */
    size_t shape[3];      /**< points along each axis; 1 beyond the rank */
    spd_vec3 origin;      /**< [m] */
    spd_vec3 edges[3];    /**< [m] from the first point of each axis to its last */
    spd_box bounds;       /**< [m] keeps rounding from putting an end beyond a wall */
    const spd_vec3 *list; /**< [m] in place of origin and edges; or NULL */
    size_t time_count;
    const double *times; /**< [s] */
    spd_vec3 *path;      /**< [m] a pathline's place at each time, added to every point; or NULL */
    size_t first_point;  /**< among those of all sets */
};

/** The points at one time. */
size_t sample_set_places(const sample_set *set);

typedef struct {
    size_t count;
    size_t set_count; /**< 0 for a file */
    const sample_set *sets;
    spd_table table;
    const double *columns[4]; /**< the file's x, y, z, t; NULL stands for zeros */
} sample_points;

sample_points sample_points_of_case(const case_setup *setup);

/** `path` may be "-" for standard input. Free the points in any case. */
spd_status sample_points_read(const char *path, sample_points *points, spd_error *error);
void sample_points_free(sample_points *points);

void sample_point_at(const sample_points *points, size_t index, spd_vec3 *position, double *time);

/** Carries path[0], at times[0], with the mean flow to the later times. */
spd_status sample_pathline(const spd_flow *flow, size_t count, const double *times, spd_vec3 *path,
                           spd_error *error);

#endif

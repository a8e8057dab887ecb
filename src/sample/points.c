#include "sample/points.h"

#include <string.h>

#include "fail.h"
#include "vec3.h"

size_t sample_set_places(const sample_set *set)
{
    return set->shape[0] * set->shape[1] * set->shape[2];
}

sample_points sample_points_of_case(const case_setup *setup)
{
    sample_points points = {.set_count = setup->set_count, .sets = setup->sets};
    for (size_t i = 0; i < setup->set_count; i++) {
        points.count += sample_set_places(&setup->sets[i]) * setup->sets[i].time_count;
    }
    return points;
}

spd_status sample_points_read(const char *path, sample_points *points, spd_error *error)
{
    static const char *const NAMES[] = {"x", "y", "z", "t"};
    *points = (sample_points){0};
    spd_table table;
    SPD_TRY(spd_table_read(strcmp(path, "-") == 0 ? "/dev/stdin" : path, &table, error));
    points->table = table;
    points->count = table.row_count;
    for (int c = 0; c < 4; c++) {
        const char *name = c == 3 && spd_table_find(&table, "t") < 0 ? "time" : NAMES[c];
        if (c < 2 || spd_table_find(&table, name) >= 0) {
            SPD_TRY(spd_table_numbers(&points->table, name, c < 3 ? "m" : "s", &points->columns[c],
                                      error));
        }
    }
    return SPD_OK;
}

void sample_points_free(sample_points *points)
{
    spd_table_free(&points->table);
}

static spd_vec3 place_in_set(const sample_set *set, size_t place)
{
    if (set->list) {
        return set->list[place];
    }
    spd_vec3 position = set->origin;
    for (int axis = 0; axis < set->rank; axis++) {
        const size_t count = set->shape[axis];
        if (count > 1) {
            const double share = (double)(place % count) / (double)(count - 1);
            position = vec3_add_scaled(position, share, set->edges[axis]);
        }
        place /= count;
    }
    for (int i = 0; i < 3; i++) {
        position.at[i] = spd_clamp(position.at[i], set->bounds.min.at[i], set->bounds.max.at[i]);
    }
    return position;
}

void sample_point_at(const sample_points *points, size_t index, spd_vec3 *position, double *time)
{
    if (points->set_count == 0) {
        const double *const *columns = points->columns;
        *position = vec3(columns[0][index], columns[1][index], columns[2] ? columns[2][index] : 0);
        *time = columns[3] ? columns[3][index] : 0;
        return;
    }
    size_t low = 0, high = points->set_count;
    while (high - low > 1) {
        const size_t middle = (low + high) / 2;
        *(points->sets[middle].first_point <= index ? &low : &high) = middle;
    }
    const sample_set *set = &points->sets[low];
    const size_t places = sample_set_places(set), within = index - set->first_point;
    *position = place_in_set(set, within % places);
    *time = set->times[within / places];
    if (set->path) {
        *position = vec3_add(*position, set->path[within / places]);
    }
}

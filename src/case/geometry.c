#include "case/geometry.h"

#include <stdio.h>

#include "vec3.h"

spd_vec3 case_direction(case_reader *reader, case_node *map, const char *key)
{
    const spd_vec3 vector = case_vector(reader, map, key, NULL);
    const double length = vec3_norm(vector);
    if (!(length > 0 && isfinite(length))) {
        case_fail(reader, case_find(map, key), "has the length %g; give a direction, as [1, 0, 0]",
                  length);
    }
    return vec3_unit(vector);
}

const double *case_as_numbers(case_reader *reader, case_node *node, size_t least, case_range range,
                              bool rising)
{
    if (!node || node->kind != CASE_LIST || node->count < least) {
        char expected[64];
        snprintf(expected, sizeof expected, "a list of %zu or more numbers", least);
        case_refuse(reader, node, expected);
        return NULL;
    }
    double *values = case_alloc(reader, node->count, sizeof *values);
    size_t i = 0;
    for (case_node *item = node->first; values && item; item = item->next, i++) {
        values[i] = case_as_number(reader, item, range);
        if (rising && i > 0 && values[i] <= values[i - 1]) {
            case_refuse(reader, item, "larger than the number before it");
        }
    }
    return reader->status == SPD_OK ? values : NULL;
}

#include <string.h>

#include "case/sections.h"
#include "fail.h"
#include "sample/points.h"
#include "vec3.h"

enum { MOST_SETS = 1000, MOST_TIMES = 10000000 };

static void read_shape(case_reader *reader, case_node *map, sample_set *set)
{
    case_node *points = case_require(reader, map, "points");
    if (points && points->kind == CASE_LIST && points->count == (size_t)set->rank) {
        int axis = 0;
        for (case_node *item = points->first; item; item = item->next) {
            set->shape[axis++] = case_as_count(reader, item, 1, SAMPLE_MOST_POINTS);
        }
        return;
    }
    if (points && points->kind != CASE_TEXT) {
        case_refuse(reader, points, "a count, or a list with one count for each axis");
    }
    const size_t count = case_as_count(reader, points, 1, SAMPLE_MOST_POINTS);
    for (int axis = 0; axis < set->rank; axis++) {
        set->shape[axis] = count;
    }
}

static void read_point(case_reader *reader, case_node *node, sample_set *set)
{
    set->origin = case_as_vector(reader, node);
}

static void read_list(case_reader *reader, case_node *node, sample_set *set)
{
    if (node->kind != CASE_LIST || node->count == 0) {
        case_refuse(reader, node, "a list of points, [[x, y, z], ...]");
    }
    spd_vec3 *list = case_alloc(reader, node->count, sizeof *list);
    set->list = list;
    set->shape[0] = node->count;
    for (case_node *item = list ? node->first : NULL; item; item = item->next) {
        *list++ = case_as_vector(reader, item);
    }
}

static void read_line(case_reader *reader, case_node *map, sample_set *set)
{
    case_keys(reader, map, CASE_WORDS("from", "to", "points"));
    set->origin = case_vector(reader, map, "from", NULL);
    const spd_vec3 end = case_vector(reader, map, "to", NULL);
    set->edges[0] = vec3_sub(end, set->origin);
    for (int i = 0; i < 3; i++) {
        set->bounds.min.at[i] = spd_min(set->origin.at[i], end.at[i]);
        set->bounds.max.at[i] = spd_max(set->origin.at[i], end.at[i]);
    }
    read_shape(reader, map, set);
}

static void read_plane(case_reader *reader, case_node *map, sample_set *set)
{
    case_keys(reader, map, CASE_WORDS("origin", "edges", "points"));
    set->origin = case_vector(reader, map, "origin", NULL);
    case_node *edges = case_require(reader, map, "edges");
    if (edges && edges->kind == CASE_LIST && edges->count == 2) {
        set->edges[0] = case_as_vector(reader, edges->first);
        set->edges[1] = case_as_vector(reader, edges->last);
    } else {
        case_refuse(reader, edges, "two vectors, as in [[1, 0, 0], [0, 1, 0]]");
    }
    read_shape(reader, map, set);
}

static void read_box(case_reader *reader, case_node *map, sample_set *set)
{
    case_keys(reader, map, CASE_WORDS("min", "max", "points"));
    set->origin = set->bounds.min = case_vector(reader, map, "min", NULL);
    set->bounds.max = case_vector(reader, map, "max", NULL);
    for (int axis = 0; axis < 3; axis++) {
        set->edges[axis].at[axis] = set->bounds.max.at[axis] - set->origin.at[axis];
        if (set->edges[axis].at[axis] < 0) {
            case_fail(reader, map, "has min above max in %c", "xyz"[axis]);
        }
    }
    read_shape(reader, map, set);
}

#define SHAPE_KEYS "point", "points", "line", "plane", "box"

static const struct {
    int rank;
    void (*read)(case_reader *reader, case_node *node, sample_set *set);
} SHAPES[] = {{0, read_point}, {1, read_list}, {1, read_line}, {2, read_plane}, {3, read_box}};

static void read_time_range(case_reader *reader, case_node *map, sample_set *set)
{
    case_keys(reader, map, CASE_WORDS("from", "to", "count"));
    const double from = case_number(reader, map, "from", 0, CASE_ANY);
    const double to = case_number(reader, map, "to", CASE_REQUIRED, CASE_ANY);
    set->time_count = case_count(reader, map, "count", CASE_REQUIRED_COUNT, 2, MOST_TIMES);
    if (set->first_point + set->time_count > SAMPLE_MOST_POINTS) {
        return; // refused by the caller
    }
    double *times = case_alloc(reader, set->time_count, sizeof *times);
    for (size_t i = 0; times && i < set->time_count; i++) {
        const double share = (double)i / (double)(set->time_count - 1);
        times[i] = i + 1 < set->time_count ? from + share * (to - from) : to;
    }
    set->times = times;
}

static void read_times(case_reader *reader, case_node *node, sample_set *set)
{
    if (!node || node->kind == CASE_MAP) {
        read_time_range(reader, node, set);
        return;
    }
    const bool is_list = node->kind == CASE_LIST && node->count > 0;
    set->time_count = is_list ? node->count : 1;
    double *times = case_alloc(reader, set->time_count, sizeof *times);
    case_node *item = is_list ? node->first : node;
    for (size_t i = 0; times && i < set->time_count; i++, item = item->next) {
        times[i] = case_as_number(reader, item, CASE_ANY);
    }
    set->times = times;
}

static spd_status read_places(case_reader *reader, case_node *map, sample_set *set)
{
    const char *const *keys = CASE_WORDS(SHAPE_KEYS);
    bool has_shape = false;
    for (int i = 0; keys[i]; i++) {
        has_shape = has_shape || case_find(map, keys[i]);
    }
    set->name = "pathline";
    const int shape =
        has_shape || !case_find(map, "pathline") ? case_one_of(reader, map, keys) : -1;
    if (shape >= 0) {
        set->name = keys[shape];
        set->rank = SHAPES[shape].rank;
        SHAPES[shape].read(reader, case_find(map, keys[shape]), set);
    }
    return reader->status;
}

static bool is_taken(const case_setup *setup, const char *name)
{
    for (size_t i = 0; i < setup->set_count; i++) {
        if (strcmp(setup->sets[i].name, name) == 0) {
            return true;
        }
    }
    return false;
}

static spd_status read_name(case_setup *setup, case_node *map, sample_set *set)
{
    case_reader *reader = &setup->reader;
    if (is_taken(setup, set->name)) {
        set->name = spd_pool_format(&reader->tree.pool, "%s%zu", set->name, setup->set_count + 1);
        SPD_ALLOCATED(set->name, reader->error);
    }
    case_node *name = case_default(reader, map, "name", set->name);
    set->name = case_as_name(reader, name);
    return is_taken(setup, set->name) ? case_refuse(reader, name, "a name that no other set has")
                                      : reader->status;
}

static spd_status read_set(case_setup *setup, case_node *map, size_t *points, size_t *times)
{
    case_reader *reader = &setup->reader;
    sample_set *set = &setup->sets[setup->set_count];
    const spd_vec3 far = vec3(INFINITY, INFINITY, INFINITY);
    *set = (sample_set){
        .shape = {1, 1, 1}, .bounds = {vec3_scale(far, -1), far}, .first_point = *points};
    SPD_TRY(case_keys(reader, map, CASE_WORDS("name", SHAPE_KEYS, "pathline", "times")));
    SPD_TRY(read_places(reader, map, set));
    SPD_TRY(read_name(setup, map, set));
    read_times(reader, case_default(reader, map, "times", "0"), set);
    const double count = (double)set->shape[0] * (double)set->shape[1] * (double)set->shape[2] *
                         (double)set->time_count;
    *times += set->time_count;
    if ((double)*points + count > SAMPLE_MOST_POINTS || *times > MOST_TIMES) {
        return case_fail(reader, map,
                         "takes the sample to %.3g points and %zu times; the limits are %d and %d",
                         (double)*points + count, *times, SAMPLE_MOST_POINTS, MOST_TIMES);
    }
    *points += (size_t)count;
    if (case_find(map, "pathline") &&
        (set->path = case_alloc(reader, set->time_count, sizeof *set->path))) {
        set->path[0] = case_vector(reader, map, "pathline", NULL);
    }
    setup->set_count++;
    return reader->status;
}

spd_status sample_section_read(case_setup *setup, case_node *root)
{
    case_reader *reader = &setup->reader;
    case_node *list = case_find(root, "sample"), *item = case_items(reader, list);
    if (item && list->count > MOST_SETS) {
        return case_fail(reader, list, "has %zu sets; the limit is %d", list->count, MOST_SETS);
    }
    setup->sets = item ? case_alloc(reader, list->count, sizeof *setup->sets) : NULL;
    size_t points = 0, times = 0;
    for (; item && setup->sets; item = item->next) {
        SPD_TRY(read_set(setup, item, &points, &times));
    }
    // Without a time section, formulas of t are surveyed over the times that are sampled.
    for (size_t s = 0; setup->sets && s < setup->set_count && setup->world.output_count == 0; s++) {
        const sample_set *set = &setup->sets[s];
        setup->flow_options.end_time =
            spd_max(setup->flow_options.end_time, set->times[set->time_count - 1]);
    }
    return reader->status;
}

spd_status sample_section_bind(case_setup *setup, case_node *root)
{
    case_reader *reader = &setup->reader;
    const case_node *item = case_items(reader, case_find(root, "sample"));
    for (sample_set *set = setup->sets; item && reader->status == SPD_OK;
         item = item->next, set++) {
        if (set->path) {
            case_blame(reader, case_find(item, "pathline"),
                       sample_pathline(setup->flow, set->time_count, set->times, set->path,
                                       reader->error));
        }
    }
    return reader->status;
}

/* A balanced tree of boxes, so that finding things near a place takes logarithmic work. */
#ifndef SPD_MESH_TREE_H
#define SPD_MESH_TREE_H

#include "pool.h"
#include "vec3.h"

typedef int32_t spd_index;

typedef struct {
    float min[3], max[3]; /**< rounded outwards */
} spd_tree_box;

typedef struct {
    spd_tree_box box;
    spd_index id;
} spd_tree_item;

typedef struct {
    size_t item_count;
    size_t leaf_count;    /**< a power of two */
    spd_tree_item *items; /**< in the order of the leaves */
    spd_tree_box *nodes;  /**< node n, from 1, has the children 2n and 2n + 1 */
} spd_tree;

/** A search in progress. */
typedef struct {
    const spd_tree *tree;
    const spd_tree_item *items;
    spd_box box;
    size_t item, item_end;
    int depth;
    uint32_t pending[32];
} spd_tree_search;

spd_tree_item spd_tree_item_of(spd_box box, spd_index id);

/** Takes over `items` and reorders them. False if there is no memory. */
bool spd_tree_build(spd_tree *tree, spd_tree_item *items, size_t count, spd_pool *pool);

void spd_tree_search_start(spd_tree_search *search, const spd_tree *tree, spd_box box);

/** The same search, among items that an earlier one has found. */
void spd_tree_search_among(spd_tree_search *search, const spd_tree_item *items, size_t count,
                           spd_box box);

/** The next item whose box overlaps the search's, or -1. The order is fixed. */
spd_index spd_tree_search_next(spd_tree_search *search);

/** False if an item's box overlaps `box`. Otherwise `clearing` holds it and overlaps none either,
 * and reaches far along the axes on which `box` is long. */
bool spd_tree_find_clearing(const spd_tree *tree, spd_box box, spd_box *clearing);

/** Gives the squared distance from a place to an item; INFINITY leaves the item out. */
typedef double spd_tree_measure(spd_index id, spd_vec3 place, const void *context);

/** The item nearest to `place`, or -1. */
spd_index spd_tree_nearest(const spd_tree *tree, spd_vec3 place, spd_tree_measure *measure,
                           const void *context);

static inline spd_box spd_box_empty(void)
{
    return (spd_box){vec3(INFINITY, INFINITY, INFINITY), vec3(-INFINITY, -INFINITY, -INFINITY)};
}

static inline void spd_box_include(spd_box *box, spd_vec3 point)
{
    for (int axis = 0; axis < 3; axis++) {
        box->min.at[axis] = spd_min(point.at[axis], box->min.at[axis]);
        box->max.at[axis] = spd_max(point.at[axis], box->max.at[axis]);
    }
}

static inline spd_box spd_box_grown(spd_box box, double margin)
{
    const spd_vec3 all = vec3(margin, margin, margin);
    return (spd_box){vec3_sub(box.min, all), vec3_add(box.max, all)};
}

static inline bool spd_box_holds(const spd_box *box, spd_vec3 point)
{
    return point.x >= box->min.x && point.x <= box->max.x && point.y >= box->min.y &&
           point.y <= box->max.y && point.z >= box->min.z && point.z <= box->max.z;
}

#endif

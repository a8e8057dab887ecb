#include "flow/mesh/tree.h"

#include <float.h>

enum { LEAF_ITEMS = 4 };

static float round_outwards(double value, double side)
{
    return (float)(value + side * (FLT_EPSILON * fabs(value) + 1e-30));
}

spd_tree_item spd_tree_item_of(spd_box box, spd_index id)
{
    spd_tree_item item = {.id = id};
    for (int axis = 0; axis < 3; axis++) {
        item.box.min[axis] = round_outwards(box.min.at[axis], -1);
        item.box.max[axis] = round_outwards(box.max.at[axis], 1);
    }
    return item;
}

static size_t leaf_start(const spd_tree *tree, size_t leaf)
{
    return (size_t)((uint64_t)leaf * tree->item_count >> __builtin_ctzll(tree->leaf_count));
}

static float middle(const spd_tree_item *item, int axis)
{
    return item->box.min[axis] + item->box.max[axis];
}

static int widest_axis(const spd_tree_item *items, size_t count)
{
    spd_box spread = spd_box_empty();
    for (size_t i = 0; i < count; i += 1 + count / 64) {
        spd_box_include(&spread,
                        vec3(middle(items + i, 0), middle(items + i, 1), middle(items + i, 2)));
    }
    const spd_vec3 size = vec3_sub(spread.max, spread.min);
    return size.x >= size.y && size.x >= size.z ? 0 : size.y >= size.z ? 1 : 2;
}

/** Hoare's selection: afterwards no item before `rank` lies above one from there on. */
static void select_rank(spd_tree_item *items, ptrdiff_t count, ptrdiff_t rank, int axis)
{
    uint64_t scramble = (uint64_t)count;
    for (ptrdiff_t low = 0, high = count - 1; low < high;) {
        scramble = scramble * 6364136223846793005U + 1442695040888963407U;
        const float pivot = middle(items + low + ((scramble >> 32) * (high - low + 1) >> 32), axis);
        ptrdiff_t i = low, j = high;
        while (i <= j) {
            while (middle(items + i, axis) < pivot) {
                i++;
            }
            while (middle(items + j, axis) > pivot) {
                j--;
            }
            if (i <= j) {
                const spd_tree_item swapped = items[i];
                items[i++] = items[j];
                items[j--] = swapped;
            }
        }
        low = j < rank ? i : low;
        high = rank < i ? j : high;
    }
}

static void join(spd_tree_box *box, const spd_tree_box *part)
{
    for (int axis = 0; axis < 3; axis++) {
        box->min[axis] = part->min[axis] < box->min[axis] ? part->min[axis] : box->min[axis];
        box->max[axis] = part->max[axis] > box->max[axis] ? part->max[axis] : box->max[axis];
    }
}

static void build_node(spd_tree *tree, size_t node, size_t first_leaf, size_t leaves)
{
    const size_t start = leaf_start(tree, first_leaf);
    const size_t count = leaf_start(tree, first_leaf + leaves) - start;
    spd_tree_item *items = tree->items + start;
    spd_tree_box *box = &tree->nodes[node];
    *box = (spd_tree_box){{INFINITY, INFINITY, INFINITY}, {-INFINITY, -INFINITY, -INFINITY}};
    if (leaves == 1) {
        for (size_t i = 0; i < count; i++) {
            join(box, &items[i].box);
        }
        return;
    }
    select_rank(items, (ptrdiff_t)count,
                (ptrdiff_t)(leaf_start(tree, first_leaf + leaves / 2) - start),
                widest_axis(items, count));
    for (size_t side = 0; side < 2; side++) {
        build_node(tree, 2 * node + side, first_leaf + side * leaves / 2, leaves / 2);
        join(box, &tree->nodes[2 * node + side]);
    }
}

bool spd_tree_build(spd_tree *tree, spd_tree_item *items, size_t count, spd_pool *pool)
{
    *tree = (spd_tree){.item_count = count, .leaf_count = 1, .items = items};
    while (tree->leaf_count * LEAF_ITEMS < count) {
        tree->leaf_count *= 2;
    }
    tree->nodes = spd_pool_alloc(pool, 2 * tree->leaf_count, sizeof *tree->nodes);
    if (tree->nodes) {
        build_node(tree, 1, 0, tree->leaf_count);
    }
    return tree->nodes != NULL;
}

void spd_tree_search_start(spd_tree_search *search, const spd_tree *tree, spd_box box)
{
    search->tree = tree;
    search->items = tree->items;
    search->box = box;
    search->item = search->item_end = 0;
    search->depth = 1;
    search->pending[0] = 1;
}

void spd_tree_search_among(spd_tree_search *search, const spd_tree_item *items, size_t count,
                           spd_box box)
{
    search->tree = NULL;
    search->items = items;
    search->box = box;
    search->item = 0;
    search->item_end = count;
    search->depth = 0;
}

static inline bool overlaps(const spd_tree_search *search, const spd_tree_box *box)
{
    double gap = -INFINITY;
    for (int axis = 0; axis < 3; axis++) {
        gap = spd_max(gap, spd_max(box->min[axis] - search->box.max.at[axis],
                                   search->box.min.at[axis] - box->max[axis]));
    }
    return gap <= 0;
}

spd_index spd_tree_search_next(spd_tree_search *search)
{
    const spd_tree *tree = search->tree;
    for (;;) {
        while (search->item < search->item_end) {
            const spd_tree_item *item = &search->items[search->item++];
            if (overlaps(search, &item->box)) {
                return item->id;
            }
        }
        if (search->depth == 0) {
            return -1;
        }
        const uint32_t node = search->pending[--search->depth];
        if (!overlaps(search, &tree->nodes[node])) {
            continue;
        }
        if (node >= tree->leaf_count) {
            search->item = leaf_start(tree, node - tree->leaf_count);
            search->item_end = leaf_start(tree, node - tree->leaf_count + 1);
        } else {
            search->pending[search->depth++] = 2 * node + 1;
            search->pending[search->depth++] = 2 * node;
        }
    }
}

typedef struct {
    spd_box box, clearing;
    spd_vec3 per_length; /**< [1/m] of the box on each axis, roughly */
} clearing_search;

/** False if the obstacle overlaps the box. Otherwise the clearing ends at it, on the axis on which
 *  the gap is widest in lengths of the box. */
static inline bool keep_clear_of(clearing_search *search, const spd_tree_box *obstacle)
{
    double widest = 0;
    int side = -1;
    bool is_apart = false;
    for (int axis = 0; axis < 3; axis++) {
        const double above = obstacle->min[axis] - search->box.max.at[axis],
                     below = search->box.min.at[axis] - obstacle->max[axis];
        const double gap = spd_max(above, below) * search->per_length.at[axis];
        side = gap > widest ? 2 * axis + (above > 0) : side;
        widest = spd_max(gap, widest);
        is_apart |= (obstacle->min[axis] >= search->clearing.max.at[axis]) |
                    (obstacle->max[axis] <= search->clearing.min.at[axis]);
    }
    if (side < 0 || is_apart) {
        return side >= 0;
    }
    if (side % 2) {
        search->clearing.max.at[side / 2] = obstacle->min[side / 2];
    } else {
        search->clearing.min.at[side / 2] = obstacle->max[side / 2];
    }
    return true;
}

bool spd_tree_find_clearing(const spd_tree *tree, spd_box box, spd_box *clearing)
{
    const spd_box none = spd_box_empty();
    const spd_vec3 size = vec3_sub(box.max, box.min);
    const double least = 0.02 * (size.x + size.y + size.z) + 1e-100;
    clearing_search search = {
        box,
        {none.max, none.min},
        vec3(1 / (size.x + least), 1 / (size.y + least), 1 / (size.z + least))};
    uint32_t pending[32];
    pending[0] = 1;
    for (int depth = 1; depth > 0;) {
        const uint32_t node = pending[--depth];
        if (keep_clear_of(&search, &tree->nodes[node])) {
            continue;
        }
        if (node < tree->leaf_count) {
            pending[depth++] = 2 * node + 1;
            pending[depth++] = 2 * node;
            continue;
        }
        const size_t leaf = node - tree->leaf_count;
        for (size_t i = leaf_start(tree, leaf); i < leaf_start(tree, leaf + 1); i++) {
            if (!keep_clear_of(&search, &tree->items[i].box)) {
                return false;
            }
        }
    }
    *clearing = search.clearing;
    return true;
}

static double squared_distance(const spd_tree_box *box, spd_vec3 place)
{
    double sum = 0;
    for (int axis = 0; axis < 3; axis++) {
        const double gap =
            spd_max(0, spd_max(box->min[axis] - place.at[axis], place.at[axis] - box->max[axis]));
        sum += gap * gap;
    }
    return sum;
}

spd_index spd_tree_nearest(const spd_tree *tree, spd_vec3 place, spd_tree_measure *measure,
                           const void *context)
{
    struct pending_node {
        size_t node;
        double distance;
    } pending[32] = {{1, 0}};
    spd_index nearest = -1;
    double least = INFINITY;
    for (int depth = 1; depth > 0;) {
        const struct pending_node top = pending[--depth];
        if (!(top.distance < least)) {
            continue;
        }
        if (top.node < tree->leaf_count) {
            const size_t left = 2 * top.node;
            const double distances[] = {squared_distance(&tree->nodes[left], place),
                                        squared_distance(&tree->nodes[left + 1], place)};
            const size_t nearer = distances[1] < distances[0];
            pending[depth++] = (struct pending_node){left + !nearer, distances[!nearer]};
            pending[depth++] = (struct pending_node){left + nearer, distances[nearer]};
            continue;
        }
        const size_t leaf = top.node - tree->leaf_count;
        for (size_t i = leaf_start(tree, leaf); i < leaf_start(tree, leaf + 1); i++) {
            const spd_tree_item *item = &tree->items[i];
            const double distance = squared_distance(&item->box, place) < least
                                        ? measure(item->id, place, context)
                                        : INFINITY;
            if (distance < least) {
                least = distance;
                nearest = item->id;
            }
        }
    }
    return nearest;
}

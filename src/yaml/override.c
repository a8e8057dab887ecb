#include "yaml/tree.h"

#include <stdlib.h>
#include <string.h>

#include "fail.h"

static case_node *find_item(const case_node *list, const char *step, size_t index)
{
    for (case_node *item = list->first; item; item = item->next) {
        const case_node *name = case_node_find(item, "name");
        if (name && name->kind == CASE_TEXT && strcmp(name->text, step) == 0) {
            return item;
        }
    }
    case_node *item = list->first;
    for (; item && index > 0; index--) {
        item = item->next;
    }
    return item;
}

/* Goes one step down, adding a missing key, or an item just past a list's end. */
static spd_status descend(case_tree *tree, const char *origin, const char *step, case_node **node,
                          spd_error *error)
{
    case_node *parent = *node;
    const bool numeric = strspn(step, "0123456789") == strlen(step);
    const size_t index = numeric ? strtoull(step, NULL, 10) : SIZE_MAX;
    if (parent->kind == CASE_EMPTY || parent->kind == CASE_TEXT) {
        case_node fresh = {.kind = numeric ? CASE_LIST : CASE_MAP, .origin = origin};
        case_node_assign(parent, &fresh);
    }
    const bool in_list = parent->kind == CASE_LIST;
    *node = in_list ? find_item(parent, step, index) : case_node_find(parent, step);
    if (*node) {
        return SPD_OK;
    }
    SPD_REQUIRE(!in_list || index == parent->count, error,
                "%s: %s has no item '%s'; give an item's name or its number, which is below %zu",
                origin, case_node_path(parent).text, step, parent->count);
    const case_node model = {.key = in_list ? NULL : step, .origin = origin};
    SPD_TRY(case_node_create(tree, &model, node, error));
    case_node_append(parent, *node);
    return SPD_OK;
}

spd_status case_tree_override(case_tree *tree, const char *assignment, spd_error *error)
{
    const char *origin = spd_pool_format(&tree->pool, "--set %s", assignment);
    char *path = spd_pool_format(&tree->pool, "%s", assignment), *rest = NULL;
    SPD_ALLOCATED(origin && path, error);
    char *value = strchr(path, '=');
    SPD_REQUIRE(value, error, "%s: write it as key.path=value, as in --set turbulence.seed=2",
                origin);
    *value++ = '\0';
    case_node *target = tree->root, *source;
    int depth = 0;
    for (char *step = strtok_r(path, ".[] ", &rest); step; step = strtok_r(NULL, ".[] ", &rest)) {
        SPD_REQUIRE(++depth <= CASE_MOST_DEPTH, error, "%s: the limit is %d levels", origin,
                    CASE_MOST_DEPTH);
        SPD_TRY(descend(tree, origin, step, &target, error));
    }
    SPD_REQUIRE(depth > 0, error, "%s: the key before '=' is missing", origin);
    SPD_TRY(case_tree_parse(tree, value, strlen(value), origin, false, &source, error));
    case_node_assign(target, source);
    return SPD_OK;
}

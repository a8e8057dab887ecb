#include "yaml/tree.h"

#include <stdio.h>
#include <string.h>

#include "fail.h"

spd_status case_node_create(case_tree *tree, const case_node *model, case_node **node,
                            spd_error *error)
{
    tree->text_bytes +=
        (model->text ? strlen(model->text) : 0) + (model->key ? strlen(model->key) : 0);
    SPD_REQUIRE(++tree->nodes <= CASE_MOST_NODES && tree->text_bytes <= CASE_MOST_BYTES, error,
                "%s: the case is too large: the limit is %d values and %d MB, with aliases "
                "expanded; put long lists of points in a file",
                case_node_place(model).text, CASE_MOST_NODES, CASE_MOST_BYTES >> 20);
    *node = spd_pool_alloc(&tree->pool, 1, sizeof **node);
    SPD_ALLOCATED(*node, error);
    **node = *model;
    (*node)->count = 0;
    (*node)->parent = (*node)->first = (*node)->last = (*node)->next = NULL;
    return SPD_OK;
}

void case_node_append(case_node *parent, case_node *child)
{
    *(parent->last ? &parent->last->next : &parent->first) = child;
    parent->last = child;
    parent->count++;
    child->parent = parent;
    child->next = NULL;
}

void case_node_assign(case_node *target, case_node *source)
{
    source->key = target->key;
    source->parent = target->parent;
    source->next = target->next;
    *target = *source;
    for (case_node *child = target->first; child; child = child->next) {
        child->parent = target;
    }
}

case_node *case_node_find(const case_node *map, const char *key)
{
    case_node *entry = map && map->kind == CASE_MAP ? map->first : NULL;
    while (entry && strcmp(entry->key, key) != 0) {
        entry = entry->next;
    }
    return entry;
}

static void append_path(const case_node *node, case_words *path)
{
    if (!node->parent) {
        return;
    }
    append_path(node->parent, path);
    const size_t used = strlen(path->text);
    if (node->key) {
        snprintf(path->text + used, sizeof path->text - used, "%s%s", used ? "." : "", node->key);
        return;
    }
    size_t index = 0;
    for (const case_node *item = node->parent->first; item != node; item = item->next) {
        index++;
    }
    snprintf(path->text + used, sizeof path->text - used, "[%zu]", index);
}

case_words case_node_path(const case_node *node)
{
    case_words path = {""};
    append_path(node, &path);
    return node->parent ? path : (case_words){"the case"};
}

case_words case_node_place(const case_node *node)
{
    case_words place;
    const size_t length = strlen(node->origin), room = sizeof place.text - 16;
    if (node->line > 0) {
        snprintf(place.text, sizeof place.text, "%s:%d",
                 node->origin + (length > room ? length - room : 0), node->line);
    } else {
        snprintf(place.text, sizeof place.text, "%s", node->origin);
    }
    return place;
}

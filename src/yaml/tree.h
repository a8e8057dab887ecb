/* A case as a tree of maps, lists and texts, each of which knows where it was written. */
#ifndef SPD_YAML_TREE_H
#define SPD_YAML_TREE_H

#include "pool.h"
#include "spindrift/base.h"

/* Limits of a case file; docs/limits.md states them. */
enum {
    CASE_MOST_BYTES = 4 << 20, /**< of the file, and of its text with aliases expanded */
    CASE_MOST_NODES = 100000,
    CASE_MOST_DEPTH = 32,
    CASE_MOST_KEYS = 4096, /**< in one map */
    CASE_MOST_ALIASES = 1000
};

typedef enum { CASE_EMPTY, CASE_TEXT, CASE_LIST, CASE_MAP } case_node_kind;

typedef struct case_node {
    case_node_kind kind;
    const char *key;  /**< NULL in a list */
    const char *text; /**< of CASE_TEXT */
    bool quoted;
    bool is_path;       /**< `text` has been made an absolute path to an input */
    const char *origin; /**< the file's name, or the --set argument that gave the value */
    int line;           /**< 0 for --set */
    size_t count;
    struct case_node *parent, *first, *last, *next;
} case_node;

typedef struct {
    spd_pool pool;
    case_node *root;
    size_t nodes, text_bytes;
} case_tree;

/** A copy of `model` without its parent, children and siblings. */
spd_status case_node_create(case_tree *tree, const case_node *model, case_node **node,
                            spd_error *error);
void case_node_append(case_node *parent, case_node *child);

/** Gives `target` the value and the place of `source`, which is used up. */
void case_node_assign(case_node *target, case_node *source);

/** The map's entry, even an empty one; NULL if there is none, or no map. */
case_node *case_node_find(const case_node *map, const char *key);

/** Words for one expression, as in case_node_path(node).text */
typedef struct {
    char text[512];
} case_words;

/** As "particles[0].diameter"; "the case" for the root. */
case_words case_node_path(const case_node *node);

/** As "jet.yaml:14". */
case_words case_node_place(const case_node *node);

/** Parses one YAML document into a node of `tree`. Without `numbered`, nodes get line 0. */
spd_status case_tree_parse(case_tree *tree, const char *text, size_t size, const char *origin,
                           bool numbered, case_node **node, spd_error *error);

/** Applies "key.path=value". A list's item goes by .N, [N] or its name. */
spd_status case_tree_override(case_tree *tree, const char *assignment, spd_error *error);

/** The tree as YAML, in the tree's pool. */
spd_status case_tree_emit(case_tree *tree, const char **text, spd_error *error);

#endif

/* OpenFOAM's dictionaries, with #include, $macros and arithmetic in #eval and #calc. */
#ifndef SPD_FOAM_DICT_H
#define SPD_FOAM_DICT_H

#include "flow/mesh/dataset.h"
#include "flow/read/foam/scan.h"

enum { FOAM_DEPTH_LIMIT = 50, FOAM_INCLUDE_LIMIT = 200, FOAM_ITEM_LIMIT = 1000000 };

/** One token of an entry's value, or a whole list of numbers. */
typedef struct foam_item {
    foam_token_kind kind;
    const char *text; /**< "" for numbers and lists */
    double number;
    const foam_list *list;
    struct foam_item *next;
} foam_item;

typedef struct foam_entry {
    const char *key;
    bool is_pattern, is_dictionary;
    const char *path;
    size_t line;
    const char *obstacle; /**< a macro or directive that could not be followed; or NULL */
    foam_item *items;
    const struct foam_entry *newest; /**< of a dictionary's entries */
    const struct foam_entry *older, *parent;
} foam_entry;

typedef struct {
    spd_pool *pool;
    const char *case_folder;
    spd_dataset *notes; /**< is told which files are read */
} foam_context;

/** A file that is a list of named dictionaries, as `boundary` is, reads as one dictionary. */
spd_status foam_dict_read(const foam_context *context, const char *path, const foam_entry **root,
                          spd_error *error);

/** The last entry with exactly that key, or NULL. The dictionary may be NULL. */
const foam_entry *foam_lookup(const foam_entry *dictionary, const char *key);

/** The last entry whose key is a regular expression that matches, or NULL. */
const foam_entry *foam_lookup_pattern(const foam_entry *dictionary, const char *name);

/** An entry's first word, or "". */
const char *foam_word(const foam_entry *dictionary, const char *key);

/** An entry's number, with or without a name and dimensions; NaN if there is no such entry. */
spd_status foam_number(const foam_entry *dictionary, const char *key, const char *si_unit,
                       double *value, spd_error *error);

/** Refuses an entry that has an obstacle. */
spd_status foam_require_plain(const foam_entry *entry, spd_error *error);

#endif

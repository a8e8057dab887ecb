/* Typed values from the case's tree. The first mistake is worded, with its place, and kept in
 * `status`; after it, calls do nothing and return harmless values. So a section reads on without
 * checks, and returns `status` at its end or before it uses what it read. Every function accepts
 * a NULL node. A default is written into the tree, which thus becomes the stored case. */
#ifndef SPD_CASE_READER_H
#define SPD_CASE_READER_H

#include <math.h>

#include "yaml/tree.h"

typedef struct {
    case_tree tree;
    const char *folder; /**< of the case file; paths are relative to it */
    spd_status status;
    spd_error *error;
} case_reader;

/** A list of words that ends with NULL. */
#define CASE_WORDS(...) ((const char *const[]){__VA_ARGS__, NULL})

/** As a fallback, these make the key required. */
#define CASE_REQUIRED NAN
#define CASE_REQUIRED_COUNT UINT64_MAX
#define CASE_REQUIRED_CHOICE (-1)

/** Allowed values, and the words that end "it must be ...". */
typedef struct {
    double min, max;
    const char *words;
} case_range;

extern const case_range CASE_ANY, CASE_POSITIVE, CASE_NOT_NEGATIVE, CASE_FRACTION;

/* Mistakes. All return the reader's status. */

/** "jet.yaml:14: particles[0].diameter " and then the words. */
__attribute__((format(printf, 3, 4))) spd_status
case_fail(case_reader *reader, const case_node *node, const char *format, ...);

/** "... is VALUE; it must be " and then `expected`. */
spd_status case_refuse(case_reader *reader, const case_node *node, const char *expected);

/** "unknown WHAT 'word'", with a suggestion from `known` or else all of them. */
spd_status case_unknown(case_reader *reader, const case_node *node, const char *what,
                        const char *word, const char *const *known);

/** If a lower layer failed with `status`, puts the node's place before its message. */
spd_status case_blame(case_reader *reader, const case_node *node, spd_status status);

/** Zeroed memory that lives as long as the case; NULL after a failure. */
void *case_alloc(case_reader *reader, size_t count, size_t item_size);

/* Structure. */

/** The map's entry; NULL if it is absent or empty. */
case_node *case_find(const case_node *map, const char *key);
case_node *case_require(case_reader *reader, const case_node *map, const char *key);

/** The entry, added as an empty map if it is absent, to take defaults. */
case_node *case_section(case_reader *reader, case_node *map, const char *key);

/** Refuses a node that is no map, or has a key outside `known`. Call it before reading the map,
 *  so that a misspelt key is reported as such and not as a missing one. */
spd_status case_keys(case_reader *reader, const case_node *map, const char *const *known);

/** The index of the one key of `choices` that the map has; -1 after a mistake. */
int case_one_of(case_reader *reader, const case_node *map, const char *const *choices);

/** Makes a lone map a list of one, and returns the first item. */
case_node *case_items(case_reader *reader, case_node *list);

/** Adds the entry unless it is there, and returns it. `text` must outlive the case. */
case_node *case_default(case_reader *reader, case_node *map, const char *key, const char *text);
case_node *case_default_number(case_reader *reader, case_node *map, const char *key, double value);

/* Values of a node. */

const char *case_as_text(case_reader *reader, const case_node *node);
bool case_is_number(const case_node *node);
bool case_is_word(const case_node *node, const char *word);
double case_as_number(case_reader *reader, case_node *node, case_range range);
uint64_t case_as_count(case_reader *reader, case_node *node, uint64_t min, uint64_t max);

/** The index of the word in `choices`, whatever its letter case. */
int case_as_choice(case_reader *reader, case_node *node, const char *const *choices);

/** [x, y, z], or [x, y] with z = 0. */
spd_vec3 case_as_vector(case_reader *reader, case_node *node);

/** {min: [...], max: [...]}. With `unbounded`, bounds may be inf and -inf, and z may be left out
 *  for no bound; without it, a box may be flat. */
spd_box case_as_box(case_reader *reader, case_node *node, bool unbounded);

/** The absolute path of an existing file or folder. A resumed run checks its contents. */
const char *case_as_path(case_reader *reader, case_node *node);

/** Letters, digits and signs fit to name a group in an HDF5 file. */
const char *case_as_name(case_reader *reader, case_node *node);

/* Values of a map's entry, or else the fallback. */

double case_number(case_reader *reader, case_node *map, const char *key, double fallback,
                   case_range range);
uint64_t case_count(case_reader *reader, case_node *map, const char *key, uint64_t fallback,
                    uint64_t min, uint64_t max);
int case_choice(case_reader *reader, case_node *map, const char *key, int fallback,
                const char *const *choices);
bool case_flag(case_reader *reader, case_node *map, const char *key, bool fallback);

/** A NULL fallback makes the key required. */
spd_vec3 case_vector(case_reader *reader, case_node *map, const char *key,
                     const spd_vec3 *fallback);

#endif

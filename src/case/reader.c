/* Mistakes and structure; values.c has the rest of reader.h. */
#include "case/reader.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "fail.h"
#include "suggest.h"

spd_status case_fail(case_reader *reader, const case_node *node, const char *format, ...)
{
    if (reader->status != SPD_OK) {
        return reader->status;
    }
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(reader->error->message, sizeof reader->error->message, format, arguments);
    va_end(arguments);
    node = node ? node : reader->tree.root;
    spd_error_prefix(reader->error, "%s: %s ", case_node_place(node).text,
                     case_node_path(node).text);
    return reader->status = SPD_BAD_INPUT;
}

spd_status case_refuse(case_reader *reader, const case_node *node, const char *expected)
{
    if (node && node->kind == CASE_LIST) {
        return case_fail(reader, node, "is a list of %zu; it must be %s", node->count, expected);
    }
    const char *value = node && node->kind == CASE_MAP                   ? "a map"
                        : node && node->kind == CASE_TEXT && *node->text ? node->text
                                                                         : "empty";
    return case_fail(reader, node, "is %.100s; it must be %s", value, expected);
}

static case_words join(const char *const *words)
{
    case_words list = {""};
    for (size_t i = 0; words[i]; i++) {
        const size_t used = strlen(list.text);
        snprintf(list.text + used, sizeof list.text - used, "%s%s", i ? ", " : "", words[i]);
    }
    return list;
}

spd_status case_unknown(case_reader *reader, const case_node *node, const char *what,
                        const char *word, const char *const *known)
{
    if (reader->status != SPD_OK) {
        return reader->status;
    }
    size_t count = 0;
    while (known[count]) {
        count++;
    }
    const bool is_key = word == node->key;
    spd_error_set(reader->error, "%s: unknown %s '%.100s'%s%s", case_node_place(node).text, what,
                  word, is_key ? "" : " for ", is_key ? "" : case_node_path(node).text);
    const spd_error start = *reader->error;
    if (is_key && strpbrk(word, ":)")) {
        spd_error_set(reader->error, "%s; %s", start.message,
                      strchr(word, ':')
                          ? "put a space after the colon"
                          : "inside braces, put quotes around a formula with a comma");
    } else {
        spd_error_suggest(reader->error, word, known, count);
    }
    return reader->status = SPD_BAD_INPUT;
}

/* The deepest node whose path the message starts with, as "flow.k is -1" does; or NULL. */
static const case_node *subject(const case_node *node, const char *message)
{
    const case_words path = case_node_path(node);
    const size_t length = strlen(path.text);
    if (strncmp(message, path.text, length) != 0 || !strchr(".[: ", message[length])) {
        return NULL;
    }
    const case_node *deeper = NULL;
    for (const case_node *child = node->first; child && !deeper; child = child->next) {
        deeper = subject(child, message);
    }
    return deeper ? deeper : node;
}

spd_status case_blame(case_reader *reader, const case_node *node, spd_status status)
{
    if (reader->status == SPD_OK && status != SPD_OK) {
        reader->status = status;
        node = node ? node : reader->tree.root;
        const case_node *named = subject(node, reader->error->message);
        if (!named) {
            spd_error_prefix(reader->error, "%s: ", case_node_path(node).text);
        }
        spd_error_prefix(reader->error, "%s: ", case_node_place(named ? named : node).text);
    }
    return reader->status;
}

void *case_alloc(case_reader *reader, size_t count, size_t item_size)
{
    if (reader->status != SPD_OK) {
        return NULL;
    }
    void *memory = spd_pool_alloc(&reader->tree.pool, count, item_size);
    if (!memory) {
        reader->status = SPD_FAIL(SPD_FAILED, reader->error, "out of memory");
    }
    return memory;
}

case_node *case_find(const case_node *map, const char *key)
{
    case_node *entry = case_node_find(map, key);
    return entry && entry->kind != CASE_EMPTY ? entry : NULL;
}

case_node *case_require(case_reader *reader, const case_node *map, const char *key)
{
    case_node *entry = case_find(map, key);
    if (!entry) {
        case_fail(reader, map, "lacks '%s', which has no default", key);
    }
    return entry;
}

case_node *case_default(case_reader *reader, case_node *map, const char *key, const char *text)
{
    if (reader->status != SPD_OK || !map || map->kind != CASE_MAP) {
        return NULL;
    }
    case_node *entry = case_node_find(map, key);
    if (!entry) {
        const case_node model = {.key = key, .origin = map->origin, .line = map->line};
        reader->status = case_node_create(&reader->tree, &model, &entry, reader->error);
        if (reader->status != SPD_OK) {
            return NULL;
        }
        case_node_append(map, entry);
    }
    if (entry->kind == CASE_EMPTY) {
        entry->kind = text ? CASE_TEXT : CASE_MAP;
        entry->text = text;
    }
    return entry;
}

case_node *case_section(case_reader *reader, case_node *map, const char *key)
{
    return case_default(reader, map, key, NULL);
}

static bool is_among(const char *word, const char *const *words)
{
    while (*words && strcmp(*words, word) != 0) {
        words++;
    }
    return *words != NULL;
}

spd_status case_keys(case_reader *reader, const case_node *map, const char *const *known)
{
    if (map && map->kind != CASE_MAP) {
        char expected[sizeof(case_words) + 32];
        snprintf(expected, sizeof expected, "a map with keys from: %s", join(known).text);
        return case_refuse(reader, map, expected);
    }
    for (const case_node *entry = map ? map->first : NULL; entry; entry = entry->next) {
        if (!is_among(entry->key, known)) {
            return case_unknown(reader, entry, "key", entry->key, known);
        }
    }
    return reader->status;
}

int case_one_of(case_reader *reader, const case_node *map, const char *const *choices)
{
    int chosen = -1;
    for (int i = 0; choices[i]; i++) {
        if (case_find(map, choices[i])) {
            if (chosen >= 0) {
                case_fail(reader, map, "has both '%s' and '%s'; keep one", choices[chosen],
                          choices[i]);
            }
            chosen = i;
        }
    }
    if (chosen < 0) {
        case_fail(reader, map, "needs one of: %s", join(choices).text);
    }
    return reader->status == SPD_OK ? chosen : -1;
}

case_node *case_items(case_reader *reader, case_node *list)
{
    if (reader->status == SPD_OK && list && list->kind == CASE_MAP) {
        case_node moved = *list, *item;
        case_node wrapper = {.kind = CASE_LIST, .origin = list->origin, .line = list->line};
        reader->status = case_node_create(&reader->tree, &wrapper, &item, reader->error);
        if (reader->status == SPD_OK) {
            case_node_assign(item, &moved);
            case_node_assign(list, &wrapper);
            case_node_append(list, item);
        }
    }
    if (list && list->kind != CASE_LIST) {
        case_refuse(reader, list, "a list, each item starting with '- '");
    }
    return list && reader->status == SPD_OK ? list->first : NULL;
}

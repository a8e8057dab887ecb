/* Builds the tree from libyaml's events, so that every limit applies before memory is spent. */
#include "yaml/tree.h"

#include <string.h>
#include <yaml.h>

#include "fail.h"

typedef struct {
    yaml_parser_t yaml;
    yaml_event_t event;
    case_tree *tree;
    const char *text, *origin;
    size_t size;
    bool numbered;
    size_t aliases, anchor_count;
    struct {
        const char *name;
        const case_node *node;
    } anchors[CASE_MOST_ALIASES];
    spd_error *error;
} parser;

static case_node at_line(const parser *p, size_t line_index)
{
    return (case_node){.origin = p->origin, .line = p->numbered ? (int)line_index + 1 : 0};
}

static case_words here(const parser *p)
{
    const case_node place = at_line(p, p->event.start_mark.line);
    return case_node_place(&place);
}

static const char *syntax_advice(const parser *p)
{
    const char *line = p->text, *end = p->text + p->size;
    for (size_t n = 0; n < p->yaml.problem_mark.line && line; n++) {
        line = memchr(line, '\n', (size_t)(end - line));
        line = line ? line + 1 : NULL;
    }
    if (line && line < end && *line == '`') {
        return "remove the lines of backticks, which belong to Markdown";
    }
    for (; line && line < end && (*line == ' ' || *line == '\t'); line++) {
        if (*line == '\t') {
            return "YAML is indented with spaces, not tabs";
        }
    }
    return "check the indentation and the brackets, and put quotes around a value that holds "
           "': ' or starts with a special character";
}

static spd_status syntax_error(const parser *p)
{
    const yaml_parser_t *yaml = &p->yaml;
    size_t line = yaml->problem_mark.line;
    if (yaml->error == YAML_READER_ERROR) {
        line = 0;
        for (size_t i = 0; i < yaml->problem_offset && i < p->size; i++) {
            line += p->text[i] == '\n';
        }
    }
    SPD_ALLOCATED(yaml->error != YAML_MEMORY_ERROR, p->error);
    char context[160] = "";
    if (yaml->context && p->numbered) {
        snprintf(context, sizeof context, " %s that starts on line %zu", yaml->context,
                 yaml->context_mark.line + 1);
    }
    const case_node place = at_line(p, line);
    return SPD_FAIL(SPD_BAD_INPUT, p->error, "%s: not valid YAML: %s%s; %s",
                    case_node_place(&place).text, yaml->problem, context,
                    yaml->error == YAML_READER_ERROR ? "a case is a plain text file"
                                                     : syntax_advice(p));
}

static spd_status advance(parser *p)
{
    yaml_event_delete(&p->event);
    return yaml_parser_parse(&p->yaml, &p->event) ? SPD_OK : syntax_error(p);
}

static spd_status check_depth(const parser *p, int depth)
{
    SPD_REQUIRE(depth <= CASE_MOST_DEPTH, p->error,
                "%s: lists and maps are nested too deeply; the limit is %d levels", here(p).text,
                CASE_MOST_DEPTH);
    return SPD_OK;
}

static spd_status copy(parser *p, const case_node *source, int depth, case_node **node)
{
    SPD_TRY(check_depth(p, depth));
    SPD_TRY(case_node_create(p->tree, source, node, p->error));
    for (const case_node *child = source->first; child; child = child->next) {
        case_node *twin;
        SPD_TRY(copy(p, child, depth + 1, &twin));
        case_node_append(*node, twin);
    }
    return SPD_OK;
}

static spd_status parse_alias(parser *p, int depth, case_node **node)
{
    const char *name = (const char *)p->event.data.alias.anchor;
    SPD_REQUIRE(++p->aliases <= CASE_MOST_ALIASES, p->error,
                "%s: too many aliases; the limit is %d", here(p).text, CASE_MOST_ALIASES);
    for (size_t i = p->anchor_count; i-- > 0;) {
        if (strcmp(p->anchors[i].name, name) == 0) {
            SPD_TRY(copy(p, p->anchors[i].node, depth, node));
            (*node)->key = NULL;
            return SPD_OK;
        }
    }
    return SPD_FAIL(SPD_BAD_INPUT, p->error,
                    "%s: the alias *%.100s needs a value marked &%.100s that ends above it",
                    here(p).text, name, name);
}

static spd_status parse_text(parser *p, case_node **node)
{
    case_node model = at_line(p, p->event.start_mark.line);
    model.text = spd_pool_format(&p->tree->pool, "%s", (const char *)p->event.data.scalar.value);
    SPD_ALLOCATED(model.text, p->error);
    model.quoted = p->event.data.scalar.style != YAML_PLAIN_SCALAR_STYLE;
    const bool null =
        !*model.text || strcmp(model.text, "~") == 0 || strcmp(model.text, "null") == 0;
    model.kind = null && !model.quoted ? CASE_EMPTY : CASE_TEXT;
    return case_node_create(p->tree, &model, node, p->error);
}

static bool has_open_parenthesis(const case_node *node)
{
    long open = 0;
    for (const char *letter = node && node->kind == CASE_TEXT && !node->quoted ? node->text : "";
         *letter; letter++) {
        open += (*letter == '(') - (*letter == ')');
    }
    return open > 0;
}

static spd_status parse_value(parser *p, int depth, case_node **node);

/* In brackets YAML cuts a formula such as max(x, 0) at its comma, so the pieces are joined. */
static spd_status parse_list(parser *p, int depth, case_node *list)
{
    enum { LONGEST_JOINED = 1000 };
    const bool bracketed = p->event.data.sequence_start.style == YAML_FLOW_SEQUENCE_STYLE;
    SPD_TRY(advance(p));
    while (p->event.type != YAML_SEQUENCE_END_EVENT) {
        case_node *item;
        SPD_TRY(parse_value(p, depth + 1, &item));
        if (bracketed && item->kind == CASE_TEXT && has_open_parenthesis(list->last) &&
            strlen(list->last->text) < LONGEST_JOINED) {
            list->last->text =
                spd_pool_format(&p->tree->pool, "%s, %s", list->last->text, item->text);
            SPD_ALLOCATED(list->last->text, p->error);
            p->tree->text_bytes += strlen(list->last->text);
        } else {
            case_node_append(list, item);
        }
        SPD_TRY(advance(p));
    }
    return SPD_OK;
}

static spd_status add_entry(const parser *p, case_node *map, case_node *entry)
{
    SPD_REQUIRE(map->count < CASE_MOST_KEYS, p->error, "%s: too many keys; the limit is %d a map",
                case_node_place(entry).text, CASE_MOST_KEYS);
    case_node_append(map, entry);
    return SPD_OK;
}

/* `<<: *other` supplies the entries that the map itself lacks. */
static spd_status merge(const parser *p, case_node *map, case_node *source)
{
    SPD_REQUIRE(source->kind == CASE_MAP || source->kind == CASE_LIST, p->error,
                "%s: '<<' takes an alias of a map, as in '<<: *base'",
                case_node_place(source).text);
    for (case_node *entry = source->first, *next; entry; entry = next) {
        next = entry->next;
        if (source->kind == CASE_LIST) {
            SPD_TRY(merge(p, map, entry));
        } else if (!case_node_find(map, entry->key)) {
            case_node *twin;
            SPD_TRY(case_node_create(p->tree, entry, &twin, p->error));
            SPD_TRY(add_entry(p, map, twin));
            case_node original = *entry; // the source may be anchored, so it stays whole
            case_node_assign(twin, &original);
        }
    }
    return SPD_OK;
}

static spd_status parse_entry(parser *p, int depth, case_node **entry)
{
    case_node *key;
    SPD_REQUIRE(p->event.type == YAML_SCALAR_EVENT, p->error, "%s: a key must be a plain word",
                here(p).text);
    SPD_TRY(parse_text(p, &key));
    SPD_TRY(advance(p));
    SPD_TRY(parse_value(p, depth + 1, entry));
    (*entry)->key = key->text;
    (*entry)->line = key->line;
    return SPD_OK;
}

static spd_status parse_map(parser *p, int depth, case_node *map)
{
    case_node *merged = NULL;
    SPD_TRY(advance(p));
    while (p->event.type != YAML_MAPPING_END_EVENT) {
        case_node *entry;
        SPD_TRY(parse_entry(p, depth, &entry));
        const bool merges = strcmp(entry->key, "<<") == 0;
        const case_node *earlier = merges ? merged : case_node_find(map, entry->key);
        SPD_REQUIRE(!earlier, p->error,
                    "%s: duplicate key '%.100s', first given at %s; keep one of them",
                    case_node_place(entry).text, entry->key, case_node_place(earlier).text);
        if (merges) {
            merged = entry;
        } else {
            SPD_TRY(add_entry(p, map, entry));
        }
        SPD_TRY(advance(p));
    }
    return merged ? merge(p, map, merged) : SPD_OK;
}

static spd_status parse_collection(parser *p, int depth, case_node **node)
{
    case_node model = at_line(p, p->event.start_mark.line);
    model.kind = p->event.type == YAML_MAPPING_START_EVENT ? CASE_MAP : CASE_LIST;
    SPD_TRY(check_depth(p, depth));
    SPD_TRY(case_node_create(p->tree, &model, node, p->error));
    return model.kind == CASE_MAP ? parse_map(p, depth, *node) : parse_list(p, depth, *node);
}

/* Starts on the value's first event and ends on its last. */
static spd_status parse_value(parser *p, int depth, case_node **node)
{
    const yaml_event_type_t type = p->event.type;
    if (type == YAML_ALIAS_EVENT) {
        return parse_alias(p, depth, node);
    }
    const yaml_char_t *mark = type == YAML_SCALAR_EVENT ? p->event.data.scalar.anchor
                              : type == YAML_MAPPING_START_EVENT
                                  ? p->event.data.mapping_start.anchor
                                  : p->event.data.sequence_start.anchor;
    const char *anchor = mark ? spd_pool_format(&p->tree->pool, "%s", (const char *)mark) : NULL;
    SPD_TRY(type == YAML_SCALAR_EVENT ? parse_text(p, node) : parse_collection(p, depth, node));
    if (anchor) {
        SPD_REQUIRE(p->anchor_count < CASE_MOST_ALIASES, p->error,
                    "%s: too many anchors; the limit is %d", here(p).text, CASE_MOST_ALIASES);
        p->anchors[p->anchor_count].name = anchor;
        p->anchors[p->anchor_count++].node = *node;
    }
    return SPD_OK;
}

static spd_status parse_document(parser *p, case_node **node)
{
    SPD_TRY(advance(p));
    SPD_TRY(advance(p));
    if (p->event.type == YAML_STREAM_END_EVENT) {
        const case_node empty = at_line(p, 0);
        return case_node_create(p->tree, &empty, node, p->error);
    }
    SPD_TRY(advance(p));
    SPD_TRY(parse_value(p, 1, node));
    SPD_TRY(advance(p));
    SPD_TRY(advance(p));
    if (p->event.type == YAML_DOCUMENT_START_EVENT) {
        SPD_TRY(advance(p));
        SPD_REQUIRE(p->event.type == YAML_SCALAR_EVENT && p->event.data.scalar.length == 0,
                    p->error, "%s: a second YAML document follows '---'; a file holds one case",
                    here(p).text);
    }
    return SPD_OK;
}

spd_status case_tree_parse(case_tree *tree, const char *text, size_t size, const char *origin,
                           bool numbered, case_node **node, spd_error *error)
{
    parser p = {.tree = tree,
                .text = text,
                .size = size,
                .origin = origin,
                .numbered = numbered,
                .error = error};
    SPD_ALLOCATED(yaml_parser_initialize(&p.yaml), error);
    yaml_parser_set_input_string(&p.yaml, (const unsigned char *)text, size);
    const spd_status status = parse_document(&p, node);
    yaml_event_delete(&p.event);
    yaml_parser_delete(&p.yaml);
    return status;
}

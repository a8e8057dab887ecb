/* Texts, numbers, vectors and paths. Each is put back in one spelling, so that the stored case
 * reads the same in every YAML library and two cases can be compared. */
#include "case/reader.h"

#include <ctype.h>
#include <errno.h>
#include <float.h>
#include <inttypes.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <unistd.h>

#include "output/decimal.h"
#include "text.h"
#include "vec3.h"

const case_range CASE_ANY = {-DBL_MAX, DBL_MAX, "a finite number"};
const case_range CASE_POSITIVE = {DBL_MIN, DBL_MAX, "a positive number"};
const case_range CASE_NOT_NEGATIVE = {0, DBL_MAX, "a number, 0 or more"};
const case_range CASE_FRACTION = {0, 1, "a number from 0 to 1"};

static bool usable(const case_reader *reader, const case_node *node)
{
    return reader->status == SPD_OK && node;
}

static const char *keep(case_reader *reader, const char *text)
{
    char *kept = case_alloc(reader, strlen(text) + 1, 1);
    return kept ? memcpy(kept, text, strlen(text) + 1) : "";
}

/* YAML 1.1 takes 2e-05 for a word, and 2.0e-05 for a number. */
static const char *spell(case_reader *reader, double value)
{
    if (isinf(value)) {
        return value > 0 ? ".inf" : "-.inf";
    }
    const spd_decimal decimal = spd_decimal_of(value);
    const int mantissa = (int)strcspn(decimal.text, "e");
    const bool lacks_point = decimal.text[mantissa] && !strchr(decimal.text, '.');
    char text[2 * SPD_DECIMAL_BYTES + 2];
    snprintf(text, sizeof text, "%.*s%s%s", mantissa, decimal.text, lacks_point ? ".0" : "",
             decimal.text + mantissa);
    return keep(reader, text);
}

static void respell(case_node *node, const char *text)
{
    node->text = text;
    node->quoted = false;
}

/* Also takes YAML's own spellings, 10_000 and .inf. */
static bool parse_number(const case_node *node, double *value)
{
    char text[128];
    size_t length = 0;
    if (!node || node->kind != CASE_TEXT || strlen(node->text) >= sizeof text) {
        return false;
    }
    for (const char *letter = node->text; *letter; letter++) {
        const bool groups = *letter == '_' && isdigit((unsigned char)letter[1]) && length > 0;
        if (!groups && strcasecmp(letter, ".inf") != 0) {
            text[length++] = *letter;
        }
    }
    text[length] = '\0';
    const char *end = spd_number_scan(text, value);
    return end && *end == '\0';
}

bool case_is_number(const case_node *node)
{
    double value;
    return parse_number(node, &value);
}

bool case_is_word(const case_node *node, const char *word)
{
    return node && node->kind == CASE_TEXT && strcasecmp(node->text, word) == 0;
}

const char *case_as_text(case_reader *reader, const case_node *node)
{
    if (node && (node->kind != CASE_TEXT || !*node->text)) {
        case_refuse(reader, node, "a single value");
    }
    return usable(reader, node) ? node->text : "";
}

double case_as_number(case_reader *reader, case_node *node, case_range range)
{
    double value = 0;
    if (!usable(reader, node)) {
        return 0;
    }
    if (!parse_number(node, &value)) {
        const bool has_comma = node->kind == CASE_TEXT && strchr(node->text, ',');
        case_refuse(reader, node,
                    has_comma ? "a number with a decimal point and no commas"
                              : "a number, in SI units and without the unit");
    } else if (!(value >= range.min && value <= range.max)) {
        case_refuse(reader, node, range.words);
    } else {
        respell(node, spell(reader, value));
    }
    return reader->status == SPD_OK ? value : 0;
}

static bool parse_count(const case_node *node, uint64_t *count)
{
    double value;
    if (!parse_number(node, &value) || !(value >= 0) || value != floor(value)) {
        return false;
    }
    if (value < 0x1p53) {
        *count = (uint64_t)value;
        return true;
    }
    char *end;
    errno = 0;
    *count = strtoull(node->text, &end, 10);
    return errno == 0 && *end == '\0';
}

static const char *spell_count(case_reader *reader, uint64_t count)
{
    char text[SPD_DECIMAL_BYTES];
    *spd_decimal_put_count(text, count) = '\0';
    return keep(reader, text);
}

uint64_t case_as_count(case_reader *reader, case_node *node, uint64_t min, uint64_t max)
{
    uint64_t count = min;
    if (!usable(reader, node)) {
        return min;
    }
    if (!parse_count(node, &count) || count < min || count > max) {
        char expected[96];
        snprintf(expected, sizeof expected,
                 "a whole number from %" PRIu64 " to the limit of %" PRIu64, min, max);
        case_refuse(reader, node, expected);
        return min;
    }
    respell(node, spell_count(reader, count));
    return count;
}

int case_as_choice(case_reader *reader, case_node *node, const char *const *choices)
{
    const char *word = case_as_text(reader, node);
    if (!usable(reader, node)) {
        return 0;
    }
    for (int i = 0; choices[i]; i++) {
        if (strcasecmp(word, choices[i]) == 0) {
            respell(node, keep(reader, choices[i]));
            return i;
        }
    }
    case_unknown(reader, node, "value", word, choices);
    return 0;
}

static spd_vec3 read_vector(case_reader *reader, case_node *node, case_range range, double z)
{
    spd_vec3 vector = vec3(0, 0, z);
    if (node && (node->kind != CASE_LIST || node->count < 2 || node->count > 3)) {
        case_refuse(reader, node, "a vector, [x, y, z]");
    }
    int axis = 0;
    for (case_node *item = usable(reader, node) ? node->first : NULL; item; item = item->next) {
        vector.at[axis++] = case_as_number(reader, item, range);
    }
    return vector;
}

spd_vec3 case_as_vector(case_reader *reader, case_node *node)
{
    return read_vector(reader, node, CASE_ANY, 0);
}

spd_box case_as_box(case_reader *reader, case_node *node, bool unbounded)
{
    const case_range range =
        unbounded ? (case_range){-INFINITY, INFINITY, "a number, inf or -inf"} : CASE_ANY;
    const double reach = unbounded ? INFINITY : 0;
    spd_box box;
    case_keys(reader, node, CASE_WORDS("min", "max"));
    box.min = read_vector(reader, case_require(reader, node, "min"), range, -reach);
    box.max = read_vector(reader, case_require(reader, node, "max"), range, reach);
    for (int axis = 0; axis < 3; axis++) {
        const double low = box.min.at[axis], high = box.max.at[axis];
        if (low > high || (unbounded && low == high)) {
            case_fail(reader, node, "has %c from %g to %g; min must be below max", "xyz"[axis], low,
                      high);
        }
    }
    return box;
}

const char *case_as_path(case_reader *reader, case_node *node)
{
    const char *given = case_as_text(reader, node);
    if (!usable(reader, node)) {
        return "";
    }
    char joined[2 * PATH_MAX], absolute[PATH_MAX];
    snprintf(joined, sizeof joined, "%s%s", *given == '/' ? "" : reader->folder, given);
    // A path typed on the command line may be relative to where one stands.
    const char *path =
        node->line == 0 && access(joined, F_OK) != 0 && access(given, F_OK) == 0 ? given : joined;
    const char *slash = strrchr(path, '/'), *name = slash ? slash + 1 : path;
    char folder[2 * PATH_MAX];
    snprintf(folder, sizeof folder, "%.*s.", (int)(name - path), path);
    if (access(path, R_OK) != 0 || !realpath(folder, absolute)) {
        case_fail(reader, node, "is %.200s, but %.500s cannot be read: %s%s", given, path,
                  strerror(errno), *given == '/' ? "" : "; paths are relative to the case file");
        return "";
    }
    // The last part keeps its name even if it is a link, since its ending tells the format.
    snprintf(folder, sizeof folder, "%s%s%.300s", absolute, *name ? "/" : "", name);
    respell(node, keep(reader, folder));
    node->is_path = true;
    return node->text;
}

const char *case_as_name(case_reader *reader, case_node *node)
{
    enum { LONGEST = 200 };
    const char *name = case_as_text(reader, node);
    bool fit = strlen(name) <= LONGEST && strcmp(name, ".") != 0 && strcmp(name, "..") != 0;
    for (const char *letter = name; *letter; letter++) {
        fit = fit && *letter != '/' && !iscntrl((unsigned char)*letter);
    }
    if (!fit) {
        case_refuse(reader, node, "a name on one line, without '/' and of at most 200 bytes");
    }
    if (usable(reader, node) && case_is_number(node)) {
        node->quoted = true;
    }
    return name;
}

case_node *case_default_number(case_reader *reader, case_node *map, const char *key, double value)
{
    return case_default(reader, map, key, spell(reader, value));
}

double case_number(case_reader *reader, case_node *map, const char *key, double fallback,
                   case_range range)
{
    return case_as_number(reader,
                          isnan(fallback) ? case_require(reader, map, key)
                                          : case_default_number(reader, map, key, fallback),
                          range);
}

uint64_t case_count(case_reader *reader, case_node *map, const char *key, uint64_t fallback,
                    uint64_t min, uint64_t max)
{
    return case_as_count(reader,
                         fallback == CASE_REQUIRED_COUNT
                             ? case_require(reader, map, key)
                             : case_default(reader, map, key, spell_count(reader, fallback)),
                         min, max);
}

int case_choice(case_reader *reader, case_node *map, const char *key, int fallback,
                const char *const *choices)
{
    return case_as_choice(reader,
                          fallback == CASE_REQUIRED_CHOICE
                              ? case_require(reader, map, key)
                              : case_default(reader, map, key, choices[fallback]),
                          choices);
}

bool case_flag(case_reader *reader, case_node *map, const char *key, bool fallback)
{
    case_node *node = case_default(reader, map, key, fallback ? "true" : "false");
    const bool on =
        case_is_word(node, "true") || case_is_word(node, "yes") || case_is_word(node, "on");
    if (on || case_is_word(node, "false") || case_is_word(node, "no") ||
        case_is_word(node, "off")) {
        respell(node, on ? "true" : "false");
    } else if (node) {
        case_refuse(reader, node, "true or false");
    }
    return on;
}

spd_vec3 case_vector(case_reader *reader, case_node *map, const char *key, const spd_vec3 *fallback)
{
    case_node *list = fallback && !case_find(map, key) ? case_section(reader, map, key) : NULL;
    for (int axis = 0; list && axis < 3 && reader->status == SPD_OK; axis++) {
        case_node model = {.kind = CASE_TEXT, .origin = list->origin, .line = list->line}, *item;
        model.text = spell(reader, fallback->at[axis]);
        reader->status = case_node_create(&reader->tree, &model, &item, reader->error);
        if (reader->status == SPD_OK) {
            list->kind = CASE_LIST;
            case_node_append(list, item);
        }
    }
    return case_as_vector(reader, case_require(reader, map, key));
}

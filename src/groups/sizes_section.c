/* A group's `diameter`. */
#include <float.h>

#include "case/geometry.h"
#include "groups/particles.h"

const char *const SIZES_NAMES[] = {"fixed",         "uniform", "log-normal",
                                   "rosin-rammler", "table",   NULL};

static void read_range(case_reader *reader, case_node *map, spd_sizes *sizes)
{
    const bool open = sizes->kind != SPD_SIZES_UNIFORM;
    sizes->min = case_number(reader, map, "min", open ? 0 : CASE_REQUIRED, CASE_NOT_NEGATIVE);
    sizes->max = case_number(reader, map, "max", open ? INFINITY : CASE_REQUIRED,
                             open ? (case_range){DBL_MIN, INFINITY, "positive"} : CASE_POSITIVE);
    if (sizes->min >= sizes->max) {
        case_refuse(reader, case_find(map, "max"), "larger than min");
    }
    if (open && reader->status == SPD_OK && !(spd_sizes_kept(sizes) > 1e-6)) {
        case_fail(reader, map, "has next to nothing between min and max; all sizes are in metres");
    }
}

/** The list under `key`, which must have `count` numbers. */
static const double *read_shares(case_reader *reader, case_node *map, const char *key, size_t count)
{
    case_node *node = case_require(reader, map, key);
    const double *shares = case_as_numbers(reader, node, 1, CASE_NOT_NEGATIVE, false);
    if (shares && node->count != count) {
        case_fail(reader, node, "has %zu numbers, but its sizes need %zu", node->count, count);
        return NULL;
    }
    return shares;
}

/* Single sizes with their fractions, classes with theirs, or sizes with the share below each. */
static void read_table(case_reader *reader, case_node *map, spd_sizes *sizes)
{
    const bool classes = case_one_of(reader, map, CASE_WORDS("diameters", "edges")) == 1;
    const bool cumulative = case_one_of(reader, map, CASE_WORDS("fractions", "cumulative")) == 1;
    const bool single = !classes && !cumulative;
    case_node *list = case_find(map, classes ? "edges" : "diameters");
    const double *diameters = case_as_numbers(reader, list, single ? 1 : 2,
                                              single ? CASE_POSITIVE : CASE_NOT_NEGATIVE, true);
    const char *key = cumulative ? "cumulative" : "fractions";
    const double *shares =
        diameters ? read_shares(reader, map, key, list->count - (classes && !cumulative)) : NULL;
    spd_size_knot *knots = shares ? case_alloc(reader, 2 * list->count, sizeof *knots) : NULL;
    if (!knots) {
        return;
    }
    size_t count = 0;
    double sum = 0;
    for (size_t i = 0; i < list->count; i++) {
        knots[count++] = (spd_size_knot){diameters[i], cumulative ? shares[i] : sum};
        if (cumulative && (i == 0 ? shares[i] != 0 : shares[i] < shares[i - 1])) {
            case_fail(reader, case_find(map, key), "must start at 0 and never fall");
        }
        sum += !cumulative && (single || i + 1 < list->count) ? shares[i] : 0;
        if (single) {
            knots[count++] = (spd_size_knot){diameters[i], sum};
        }
    }
    const double total = knots[count - 1].below;
    if (!(total > 0 && isfinite(total))) {
        case_fail(reader, case_find(map, key), "comes to %g in all; some share must be positive",
                  total);
    }
    for (size_t i = 0; i < count; i++) {
        knots[i].below /= total;
    }
    sizes->knots = knots;
    sizes->knot_count = count;
}

static const char *const *keys_of(spd_sizes_kind kind)
{
    static const char *const KEYS[][7] = {
        [SPD_SIZES_FIXED] = {"distribution", "size"},
        [SPD_SIZES_UNIFORM] = {"distribution", "by", "min", "max"},
        [SPD_SIZES_LOG_NORMAL] = {"distribution", "by", "median", "geometric_sd", "min", "max"},
        [SPD_SIZES_ROSIN_RAMMLER] = {"distribution", "by", "size", "spread", "min", "max"},
        [SPD_SIZES_TABLE] = {"distribution", "by", "diameters", "edges", "fractions",
                             "cumulative"}};
    return KEYS[kind];
}

spd_sizes sizes_read(case_reader *reader, case_node *node)
{
    static const case_range SIZE = {0, DBL_MAX, "0 (a tracer) or more"};
    spd_sizes sizes = {.kind = SPD_SIZES_FIXED};
    if (!node || node->kind != CASE_MAP) {
        sizes.scale = case_as_number(reader, node, SIZE);
        return sizes;
    }
    if (!case_find(node, "distribution")) {
        case_fail(reader, node,
                  "lacks 'distribution': uniform, log-normal, rosin-rammler or table");
    }
    sizes.kind = case_choice(reader, node, "distribution", CASE_REQUIRED_CHOICE, SIZES_NAMES);
    case_keys(reader, node, keys_of(sizes.kind));
    if (sizes.kind == SPD_SIZES_FIXED) {
        sizes.scale = case_number(reader, node, "size", CASE_REQUIRED, SIZE);
        return sizes;
    }
    if (!case_find(node, "by")) {
        case_fail(reader, node, "must say what its shares are of: 'by: number' or 'by: mass'");
    }
    sizes.by_mass = case_choice(reader, node, "by", 0, CASE_WORDS("number", "mass")) == 1;
    if (sizes.kind == SPD_SIZES_TABLE) {
        read_table(reader, node, &sizes);
        return sizes;
    }
    if (sizes.kind == SPD_SIZES_LOG_NORMAL) {
        sizes.scale = case_number(reader, node, "median", CASE_REQUIRED, CASE_POSITIVE);
        sizes.spread =
            case_number(reader, node, "geometric_sd", CASE_REQUIRED,
                        (case_range){1 + DBL_EPSILON, 10, "a factor above 1, and at most 10"});
    } else if (sizes.kind == SPD_SIZES_ROSIN_RAMMLER) {
        sizes.scale = case_number(reader, node, "size", CASE_REQUIRED, CASE_POSITIVE);
        sizes.spread = case_number(reader, node, "spread", CASE_REQUIRED,
                                   (case_range){0.5, 100, "an exponent from 0.5 to 100"});
    }
    read_range(reader, node, &sizes);
    return sizes;
}

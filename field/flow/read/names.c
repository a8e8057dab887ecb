#include "flow/read/names.h"

#include <ctype.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

#include "fail.h"
#include "suggest.h"
#include "units.h"

enum { NAME_BYTES = 128 };

/** Usual names are in small letters and digits alone, the most telling first, each with a blank
 *  after it. */
typedef struct {
    const char *key; /**< in flow.columns */
    int meaning;
    int width; /**< 1, or 3 for a vector and 6 for a tensor */
    const char *names;
} usual_names;

// Where rows overlap the first wins, so that U:0 goes before a magnitude named U.
static const usual_names usual[] = {
    {"position", SPD_X, 3, "points coordinate coordinates position centroid cellcenters coord "},
    {"velocity", SPD_U, 3, "u velocity umean meanvelocity vel v "},
    {"reynolds_stress", SPD_STRESS, 6, "r reynoldsstress turbulencepropertiesr rs "},
    {"momentum", SPD_MOMENTUM, 3, "momentum "},
    {"x", SPD_X, 1, "x axialcoordinate "},
    {"y", SPD_Y, 1, "y "},
    {"z", SPD_Z, 1, "z "},
    {"r", SPD_RADIUS, 1, "r radius radialcoordinate "},
    {"u", SPD_U, 1, "meanu u "},
    {"v", SPD_V, 1, "meanv v "},
    {"w", SPD_W, 1, "meanw w "},
    {"axial_velocity", SPD_AXIAL, 1, "axialvelocity velocityaxial uaxial "},
    {"radial_velocity", SPD_RADIAL, 1, "radialvelocity velocityradial uradial ur vr "},
    {"swirl_velocity", SPD_SWIRL, 1, "swirlvelocity tangentialvelocity utheta uphi "},
    {"k", SPD_K, 1,
     "k turbkineticenergy turbulentkineticenergy turbulencekineticenergy turbkinenergy tke "
     "turbulencepropertiesk spfk "},
    {"epsilon", SPD_EPSILON, 1,
     "epsilon turbdissrate turbulentdissipationrate turbulencedissipationrate dissipationrate "
     "turbulenceeddydissipation turbulentdissipation eps ep spfep turbulencepropertiesepsilon "},
    {"omega", SPD_OMEGA, 1,
     "omega specificdissrate specificdissipationrate turbulenceeddyfrequency om spfom "
     "turbulencepropertiesomega "},
    {"nu", SPD_NU, 1, "nu kinematicviscosity spfnu "},
    {"mu", SPD_MU, 1,
     "mu viscositylam laminarviscosity dynamicviscosity molecularviscosity thermomu spfmu "},
    {"density", SPD_DENSITY, 1, "rho density spfrho "},
    {"temperature", SPD_TEMPERATURE, 1, "temperature statictemperature t "},
    {"conductivity", SPD_CONDUCTIVITY, 1,
     "conductivity thermalconductivity thermalconductivitylam "},
    {"xx", SPD_STRESS, 1, "uureynoldsstress reynoldsstressuu uu "},
    {"xy", SPD_STRESS + 1, 1, "uvreynoldsstress reynoldsstressuv uv "},
    {"xz", SPD_STRESS + 2, 1, "uwreynoldsstress reynoldsstressuw uw "},
    {"yy", SPD_STRESS + 3, 1, "vvreynoldsstress reynoldsstressvv vv "},
    {"yz", SPD_STRESS + 4, 1, "vwreynoldsstress reynoldsstressvw vw "},
    {"zz", SPD_STRESS + 5, 1, "wwreynoldsstress reynoldsstressww ww "},
};

/** Where xx, xy, xz, yy, yz, zz lie in VTK's symmetric and full tensors. */
static const int symmetric_order[] = {0, 3, 5, 1, 4, 2}, full_order[] = {0, 1, 2, 4, 5, 8};

static void simplify(const char *name, char simple[NAME_BYTES])
{
    size_t length = 0;
    for (; *name && length + 1 < NAME_BYTES; name++) {
        if (isalnum((unsigned char)*name) || (unsigned char)*name > 127) {
            simple[length++] = (char)tolower((unsigned char)*name);
        }
    }
    simple[length] = '\0';
}

static bool is_key(const char *name)
{
    for (size_t i = 0; i < SPD_COUNT(usual); i++) {
        if (strcmp(usual[i].key, name) == 0) {
            return true;
        }
    }
    return false;
}

/** An entry may also be written the other way round, from the file's name to the quantity. */
static spd_flow_column column_at(const spd_flow_options *options, size_t index)
{
    const spd_flow_column column = options->columns[index];
    return is_key(column.quantity) || !is_key(column.name)
               ? column
               : (spd_flow_column){column.name, column.quantity};
}

spd_status spd_names_check(const spd_flow_options *options, spd_error *error)
{
    const char *keys[SPD_COUNT(usual)];
    for (size_t i = 0; i < SPD_COUNT(usual); i++) {
        keys[i] = usual[i].key;
    }
    for (size_t i = 0; i < options->column_count; i++) {
        const char *key = column_at(options, i).quantity;
        if (!is_key(key)) {
            spd_error_set(error, "flow.columns: '%s' is no quantity", key);
            spd_error_suggest(error, key, keys, SPD_COUNT(keys));
            return SPD_BAD_INPUT;
        }
    }
    return SPD_OK;
}

const char *spd_names_mapped(const spd_flow_options *options, const char *key)
{
    for (size_t i = 0; i < options->column_count; i++) {
        if (strcmp(column_at(options, i).quantity, key) == 0) {
            return column_at(options, i).name;
        }
    }
    return NULL;
}

typedef struct {
    const spd_array_name *arrays;
    size_t count;
    spd_match *matches;
} matcher;

/** The array of that name and at least that width; one in the same letter case goes first. */
static int find_array(const matcher *match, const char *name, int width)
{
    char wanted[NAME_BYTES], simple[NAME_BYTES];
    simplify(name, wanted);
    int found = -1;
    for (size_t i = 0; i < match->count; i++) {
        const spd_array_name *array = &match->arrays[i];
        const bool fits = width == 1   ? array->width == 1
                          : width == 3 ? array->width == 2 || array->width == 3
                                       : array->width == 6 || array->width == 9;
        simplify(array->name, simple);
        if (fits && strcmp(array->name, name) == 0) {
            return (int)i;
        }
        found = found < 0 && fits && strcmp(simple, wanted) == 0 ? (int)i : found;
    }
    return found;
}

/** A column that holds one component, as U:0, Velocity[i], U_x, x-velocity or R_xy do. */
static int find_component(const matcher *match, const char *base, int width, int component)
{
    static const char *const pairs[] = {"xx", "xy", "xz", "yy", "yz", "zz"};
    const char digit[] = {(char)('0' + (width == 3 ? component : symmetric_order[component])), 0};
    const char axis[] = {"xyz"[component % 3], 0}, index[] = {"ijk"[component % 3], 0};
    const char *const marks[] = {digit, width == 3 ? axis : pairs[component],
                                 width == 3 ? index : digit};
    for (size_t i = 0; i <= SPD_COUNT(marks); i++) {
        char name[2 * NAME_BYTES];
        snprintf(name, sizeof name, "%s%s", i < 3 ? base : marks[1], i < 3 ? marks[i] : base);
        const int array = find_array(match, name, 1);
        if (array >= 0) {
            return array;
        }
    }
    return -1;
}

/** Tries one name for a row of the table; returns whether the file has it. */
static bool try_name(const matcher *match, const usual_names *row, const char *name)
{
    const int whole = find_array(match, name, row->width);
    if (whole < 0 && (row->width == 1 || find_component(match, name, row->width, 0) < 0)) {
        return false;
    }
    for (int i = 0; i < row->width; i++) {
        spd_match found = {whole, i};
        if (whole < 0) {
            found = (spd_match){find_component(match, name, row->width, i), 0};
        } else if (row->width == 6) {
            found.component = (match->arrays[whole].width == 6 ? symmetric_order : full_order)[i];
        }
        if (match->matches[row->meaning + i].array < 0 && found.array >= 0 &&
            found.component < match->arrays[found.array].width) {
            match->matches[row->meaning + i] = found;
        }
    }
    return true;
}

/** Takes a name as the user typed it, which may include the unit. */
static bool try_typed(const matcher *match, const usual_names *row, const char *typed)
{
    char name[NAME_BYTES];
    snprintf(name, sizeof name, "%s", typed);
    if (try_name(match, row, name)) {
        return true;
    }
    spd_unit_split(name);
    return try_name(match, row, name);
}

static void try_usual(const matcher *match, const usual_names *row)
{
    for (const char *at = row->names; *at; at += strcspn(at, " ") + 1) {
        char name[NAME_BYTES];
        snprintf(name, sizeof name, "%.*s", (int)strcspn(at, " "), at);
        // A small t is the time.
        const int letter = strcmp(name, "t") == 0 ? find_array(match, "T", 1) : -1;
        if (letter >= 0 ? *match->arrays[letter].name == 'T' && try_name(match, row, "T")
                        : try_name(match, row, name)) {
            return;
        }
    }
}

static void clear(spd_match *matches)
{
    for (int i = 0; i < SPD_MEANING_COUNT; i++) {
        matches[i] = (spd_match){-1, 0};
    }
}

void spd_names_match(const spd_flow_options *options, const spd_array_name *arrays, size_t count,
                     spd_match matches[SPD_MEANING_COUNT])
{
    spd_match guesses[SPD_MEANING_COUNT];
    clear(matches);
    clear(guesses);
    for (size_t i = 0; i < SPD_COUNT(usual); i++) {
        const char *typed = spd_names_mapped(options, usual[i].key);
        if (typed) {
            try_typed(&(matcher){arrays, count, matches}, &usual[i], typed);
        }
        try_usual(&(matcher){arrays, count, guesses}, &usual[i]);
    }
    // A column that the user has given one meaning is not guessed to have another.
    for (int typed = 0; typed < SPD_MEANING_COUNT; typed++) {
        for (int i = 0; i < SPD_MEANING_COUNT; i++) {
            guesses[i].array = guesses[i].array == matches[typed].array ? -1 : guesses[i].array;
        }
    }
    guesses[SPD_EPSILON].array = matches[SPD_OMEGA].array >= 0 ? -1 : guesses[SPD_EPSILON].array;
    for (int i = 0; i < SPD_MEANING_COUNT; i++) {
        matches[i] = matches[i].array < 0 ? guesses[i] : matches[i];
    }
    matches[SPD_OMEGA].array = matches[SPD_EPSILON].array >= 0 ? -1 : matches[SPD_OMEGA].array;
    const bool has_stress = matches[SPD_STRESS].array >= 0 && matches[SPD_STRESS + 3].array >= 0 &&
                            matches[SPD_STRESS + 5].array >= 0;
    for (int i = 0; i < 6 && !has_stress; i++) {
        matches[SPD_STRESS + i].array = -1;
    }
}

spd_status spd_names_require_mapped(const spd_flow_options *options, const spd_array_name *arrays,
                                    size_t count, spd_error *error)
{
    for (size_t i = 0; i < SPD_COUNT(usual); i++) {
        const char *typed = spd_names_mapped(options, usual[i].key);
        spd_match matches[SPD_MEANING_COUNT];
        clear(matches);
        if (typed && !try_typed(&(matcher){arrays, count, matches}, &usual[i], typed)) {
            spd_pool pool = {0};
            const char *list = spd_names_list(&pool, arrays, count);
            spd_error_set(error, "flow.columns.%s is '%s', but %s has no such %s; it holds %s",
                          usual[i].key, typed, options->file,
                          usual[i].width == 1 ? "scalar" : "field", list ? list : "");
            spd_pool_free(&pool);
            return SPD_BAD_INPUT;
        }
    }
    return SPD_OK;
}

const char *spd_names_list(spd_pool *pool, const spd_array_name *arrays, size_t count)
{
    const char *names[64];
    size_t listed = 0;
    for (size_t i = 0; i < count && listed < SPD_COUNT(names); i++) {
        size_t same = 0;
        while (same < listed && strcmp(names[same], arrays[i].name) != 0) {
            same++;
        }
        names[same] = arrays[i].name;
        listed += same == listed;
    }
    spd_error words = {""};
    spd_error_list(&words, names, listed);
    return spd_pool_format(pool, "%s", words.message);
}

const char *spd_names_used(spd_pool *pool, const spd_array_name *arrays,
                           const spd_match matches[SPD_MEANING_COUNT])
{
    spd_array_name used[SPD_MEANING_COUNT];
    size_t count = 0;
    for (int i = 0; i < SPD_MEANING_COUNT; i++) {
        if (matches[i].array >= 0 && (i < SPD_X || i > SPD_RADIUS)) {
            used[count++] = arrays[matches[i].array];
        }
    }
    return spd_names_list(pool, used, count);
}

const char *spd_names_unit(int meaning)
{
    return meaning < SPD_X          ? spd_quantity_names[meaning].unit
           : meaning <= SPD_RADIUS  ? "m"
           : meaning < SPD_MOMENTUM ? "m/s"
                                    : "kg/(m^2 s)";
}

bool spd_names_settle_radius(spd_match matches[SPD_MEANING_COUNT], int *axis)
{
    const bool has_x = matches[SPD_X].array >= 0, has_z = matches[SPD_Z].array >= 0;
    if (matches[SPD_RADIUS].array < 0 || matches[SPD_Y].array >= 0 || has_x == has_z) {
        return false;
    }
    *axis = has_x ? 0 : 2;
    matches[has_x ? SPD_Y : SPD_X] = matches[SPD_RADIUS];
    return true;
}

bool spd_names_settle_velocity(double *values[SPD_MEANING_COUNT], size_t count, int axis)
{
    const bool has_velocity = values[SPD_U] || values[SPD_V];
    const bool is_radial =
        values[SPD_RADIAL] && (values[SPD_AXIAL] || values[axis]) && !values[axis == 0];
    if (is_radial) {
        // The radius is y about the x axis, and else x.
        const int radial = axis == 0, around = 3 - axis - radial;
        values[axis] = values[SPD_AXIAL] ? values[SPD_AXIAL] : values[axis];
        values[radial] = values[SPD_RADIAL];
        values[around] = values[SPD_SWIRL];
        for (size_t i = 0; axis == 1 && values[around] && i < count; i++) {
            values[around][i] *= -1;
        }
    }
    for (int i = 0; i < 3 && !has_velocity && !is_radial && values[SPD_DENSITY]; i++) {
        values[i] = values[SPD_MOMENTUM + i];
        for (size_t j = 0; values[i] && j < count; j++) {
            values[i][j] /= values[SPD_DENSITY][j];
        }
    }
    return is_radial;
}

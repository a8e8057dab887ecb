/* Choosing what to read of an OpenFOAM case: the pieces, the times and the fields. */
#include "flow/read/foam/case.h"

#include <dirent.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <sys/stat.h>

#include "fail.h"
#include "flow/read/names.h"
#include "flow/read/read.h"
#include "suggest.h"

enum { ENTRY_LIMIT = 200000 };

static const struct {
    const char *key; /**< in flow.columns */
    const char *names[3];
} usual_files[FOAM_FIELD_COUNT] = {
    {"velocity", {"U"}},
    {"k", {"k", "turbulenceProperties:k"}},
    {"epsilon", {"epsilon", "turbulenceProperties:epsilon"}},
    {"omega", {"omega", "turbulenceProperties:omega"}},
    {"reynolds_stress", {"R", "turbulenceProperties:R", "momentumTransport:R"}},
    {"temperature", {"T"}},
    {"density", {"rho", "thermo:rho"}},
    {"nu", {"nu"}},
    {"mu", {"mu", "thermo:mu"}},
    {"", {"p"}},
};

typedef struct {
    const char **names;
    size_t count;
} name_list;

static double time_of(const char *name)
{
    double time;
    return spd_number_parse(name, &time) ? time : INFINITY;
}

/** Times in their order, then the other names. */
static int compare_names(const void *a, const void *b)
{
    const char *first = *(const char *const *)a, *second = *(const char *const *)b;
    const double difference = time_of(first) - time_of(second);
    return difference < 0 ? -1 : difference > 0 ? 1 : strcmp(first, second);
}

/** A folder that does not exist has no entries. */
static spd_status list_folder(spd_pool *pool, const char *path, name_list *list, spd_error *error)
{
    SPD_ALLOCATED(path, error);
    *list = (name_list){0};
    DIR *folder = opendir(path);
    size_t capacity = 0;
    while (folder && capacity <= ENTRY_LIMIT && readdir(folder)) {
        capacity++;
    }
    list->names = spd_pool_alloc(pool, capacity, sizeof *list->names);
    if (folder) {
        rewinddir(folder);
        for (const struct dirent *entry;
             list->names && list->count < capacity && (entry = readdir(folder));) {
            list->names[list->count] = spd_pool_format(pool, "%s", entry->d_name);
            list->count += list->names[list->count] && entry->d_name[0] != '.';
        }
        closedir(folder);
    }
    SPD_ALLOCATED(list->names, error);
    SPD_REQUIRE(capacity <= ENTRY_LIMIT, error, "%s has more than the limit of %d entries", path,
                ENTRY_LIMIT);
    qsort((void *)list->names, list->count, sizeof *list->names, compare_names);
    return SPD_OK;
}

static bool has_file(const char *folder, const char *time, const char *name)
{
    spd_pool pool = {0};
    const bool is_there = foam_find(&pool, spd_pool_format(&pool, "%s/%s/%s", folder, time, name));
    spd_pool_free(&pool);
    return is_there;
}

static bool has_folder(const char *path)
{
    struct stat info;
    return path && stat(path, &info) == 0 && S_ISDIR(info.st_mode);
}

/** The time folders that hold the field `name`. */
static spd_status list_times(spd_pool *pool, const char *folder, const char *name, name_list *times,
                             spd_error *error)
{
    SPD_TRY(list_folder(pool, folder, times, error));
    size_t count = 0;
    for (size_t i = 0; i < times->count; i++) {
        const bool is_new =
            count == 0 || time_of(times->names[i]) > time_of(times->names[count - 1]);
        if (isfinite(time_of(times->names[i])) && is_new &&
            has_file(folder, times->names[i], name)) {
            times->names[count++] = times->names[i];
        }
    }
    times->count = count;
    return SPD_OK;
}

/** The part of the times that is wanted, which may be empty. */
static name_list select_times(name_list times, const char *wanted)
{
    if (strcasecmp(wanted, "all") == 0 || times.count == 0) {
        return times;
    }
    for (size_t i = 0; i < times.count; i++) {
        if (fabs(time_of(times.names[i]) - time_of(wanted)) <=
            1e-10 * fabs(time_of(times.names[i]))) {
            return (name_list){times.names + i, 1};
        }
    }
    return (name_list){times.names + times.count - 1, strncasecmp(wanted, "latest", 6) == 0};
}

static spd_status refuse_time(const foam_case *foam, const char *wanted, const char *velocity,
                              name_list times, spd_pool *pool, spd_error *error)
{
    if (times.count > 0) {
        spd_error_set(error,
                      "flow.time is %s, but %s has no such time; it may be latest, all, or one of ",
                      wanted, foam->folder);
    } else {
        SPD_TRY(list_folder(pool, foam->folder, &times, error));
        spd_error_set(error,
                      "%s is no solved OpenFOAM case: no time folder has a field %s. It holds ",
                      foam->folder, velocity);
    }
    spd_error_list(error, times.names, times.count);
    return SPD_BAD_INPUT;
}

static spd_status list_pieces(foam_case *foam, bool is_decomposed, spd_pool *pool, spd_error *error)
{
    foam->piece_count = 1;
    while (is_decomposed &&
           has_folder(spd_pool_format(pool, "%s/processor%d", foam->folder, foam->piece_count))) {
        foam->piece_count++;
    }
    SPD_NEW(foam->pieces, pool, foam->piece_count, error);
    for (int i = 0; i < foam->piece_count; i++) {
        foam->pieces[i].folder =
            is_decomposed ? spd_pool_format(pool, "%s/processor%d", foam->folder, i) : foam->folder;
        SPD_ALLOCATED(foam->pieces[i].folder, error);
    }
    return SPD_OK;
}

/** Collated processor files would otherwise go unnoticed, and the initial fields be taken. */
static spd_status refuse_collated(const foam_case *foam, double latest, spd_pool *pool,
                                  spd_error *error)
{
    name_list entries, times;
    SPD_TRY(list_folder(pool, foam->folder, &entries, error));
    for (size_t i = 0; i < entries.count; i++) {
        if (strncmp(entries.names[i], "processors", 10) == 0) {
            SPD_TRY(list_times(pool, spd_pool_format(pool, "%s/%s", foam->folder, entries.names[i]),
                               "U", &times, error));
            SPD_REQUIRE(
                times.count == 0 || time_of(times.names[times.count - 1]) <= latest, error,
                "%s/%s is in the collated format, which is not read; run reconstructPar first",
                foam->folder, entries.names[i]);
        }
    }
    return SPD_OK;
}

/** The processor folders are read if they have more, or later, of what is wanted. */
static spd_status choose_times(foam_case *foam, const char *wanted, const char *velocity,
                               spd_pool *pool, name_list *chosen, spd_error *error)
{
    name_list whole, split;
    SPD_TRY(list_times(pool, foam->folder, velocity, &whole, error));
    SPD_TRY(list_times(pool, spd_pool_format(pool, "%s/processor0", foam->folder), velocity, &split,
                       error));
    const name_list of_whole = select_times(whole, wanted), of_split = select_times(split, wanted);
    const bool is_decomposed = of_split.count > of_whole.count ||
                               (of_split.count > 0 && of_split.count == of_whole.count &&
                                (time_of(of_split.names[0]) > time_of(of_whole.names[0]) ||
                                 !has_file(foam->folder, "constant/polyMesh", "faces")));
    *chosen = is_decomposed ? of_split : of_whole;
    if (chosen->count == 0 || !isfinite(time_of(wanted))) {
        SPD_TRY(refuse_collated(
            foam, chosen->count ? time_of(chosen->names[chosen->count - 1]) : -INFINITY, pool,
            error));
    }
    if (chosen->count == 0) {
        return refuse_time(foam, wanted, velocity, split.count > whole.count ? split : whole, pool,
                           error);
    }
    return list_pieces(foam, is_decomposed, pool, error);
}

static spd_status choose_fields(foam_case *foam, const spd_flow_options *options, const char *time,
                                spd_dataset *dataset, spd_error *error)
{
    const char *folder = foam->pieces[0].folder;
    name_list files;
    SPD_TRY(list_folder(&dataset->pool, spd_pool_format(&dataset->pool, "%s/%s", folder, time),
                        &files, error));
    spd_error words = {""};
    spd_error_list(&words, files.names, files.count);
    dataset->contents =
        spd_pool_format(&dataset->pool, "at time %s the fields %s", time, words.message);
    SPD_ALLOCATED(dataset->contents, error);
    for (int field = 0; field < FOAM_FIELD_COUNT; field++) {
        const char *mapped = spd_names_mapped(options, usual_files[field].key);
        SPD_REQUIRE(!mapped || has_file(folder, time, mapped), error,
                    "flow.columns.%s is '%s', but %s holds %s", usual_files[field].key, mapped,
                    foam->folder, dataset->contents);
        foam->field_names[field] = mapped ? spd_pool_format(&dataset->pool, "%s", mapped) : NULL;
        for (int i = 0; i < 3 && usual_files[field].names[i] && !foam->field_names[field]; i++) {
            foam->field_names[field] = has_file(folder, time, usual_files[field].names[i])
                                           ? usual_files[field].names[i]
                                           : NULL;
        }
    }
    if (foam->field_names[FOAM_EPSILON]) {
        foam->field_names[spd_names_mapped(options, "omega") ? FOAM_EPSILON : FOAM_OMEGA] = NULL;
    }
    if (foam->field_names[FOAM_RHO] || isnan(foam->gas.gas_constant) ||
        !isnan(foam->gas.pressure)) {
        foam->field_names[FOAM_P] = NULL;
    }
    return SPD_OK;
}

/** Fields that the solver derives are missing from the initial time. A density can be worked out
 *  at all times; for lack of any other the initial time is left out. */
static void reconcile_first_time(foam_case *foam, name_list *times)
{
    const char *folder = foam->pieces[0].folder;
    const char **names = foam->field_names;
    if (names[FOAM_RHO] && !has_file(folder, times->names[0], names[FOAM_RHO]) &&
        !isnan(foam->gas.gas_constant)) {
        names[FOAM_RHO] = NULL;
        names[FOAM_P] = isnan(foam->gas.pressure) ? "p" : NULL;
    }
    for (int field = 0; field < FOAM_FIELD_COUNT; field++) {
        if (names[field] && time_of(times->names[0]) == 0 &&
            !has_file(folder, times->names[0], names[field])) {
            times->names++;
            times->count--;
            return;
        }
    }
}

/** Where the newest copy of a mesh file lies: in a time folder if the mesh has changed. */
static spd_status find_mesh_folder(const foam_case *foam, const char *file, name_list times,
                                   spd_pool *pool, const char **folder, spd_error *error)
{
    name_list changes;
    SPD_TRY(list_times(pool, foam->pieces[0].folder, file, &changes, error));
    *folder = "constant";
    for (size_t i = 0; i < changes.count; i++) {
        const double time = time_of(changes.names[i]);
        *folder = time <= time_of(times.names[0]) ? changes.names[i] : *folder;
        SPD_REQUIRE(time <= time_of(times.names[0]) || time > time_of(times.names[times.count - 1]),
                    error,
                    "%s: the mesh changes at time %s, and a moving mesh cannot be followed; choose "
                    "one time in flow.time",
                    foam->folder, changes.names[i]);
    }
    return SPD_OK;
}

static spd_status describe(const foam_case *foam, name_list times, const char *viscosity,
                           spd_dataset *dataset, spd_error *error)
{
    spd_pool *pool = &dataset->pool;
    const char *words =
        foam->piece_count > 1 ? spd_pool_format(pool, " in %d pieces", foam->piece_count) : "";
    SPD_ALLOCATED(words, error);
    words = times.count > 1
                ? spd_pool_format(pool, "OpenFOAM case%s, %zu times from %s to %s:", words,
                                  times.count, times.names[0], times.names[times.count - 1])
                : spd_pool_format(pool, "OpenFOAM case%s, time %s:", words, times.names[0]);
    for (int field = 0; words && field < FOAM_FIELD_COUNT; field++) {
        words = foam->field_names[field]
                    ? spd_pool_format(pool, "%s %s", words, foam->field_names[field])
                    : words;
    }
    dataset->source = words ? spd_pool_format(pool, "%s%s", words, viscosity) : NULL;
    SPD_ALLOCATED(dataset->source, error);
    SPD_NEW(dataset->times, pool, times.count, error);
    for (size_t i = 0; i < times.count; i++) {
        dataset->times[i] = time_of(times.names[i]);
    }
    dataset->time_count = times.count;
    dataset->load = foam_read_fields;
    dataset->reader = foam;
    return SPD_OK;
}

/** The path may also be an empty case.foam in the case's folder, or one of its time folders. */
static spd_status find_case(foam_case *foam, const char *path, const char **time, spd_pool *pool,
                            spd_error *error)
{
    char *folder = spd_pool_format(pool, "%s", path);
    SPD_ALLOCATED(folder, error);
    for (size_t length = strlen(folder); length > 1 && folder[length - 1] == '/';) {
        folder[--length] = '\0';
    }
    char *slash = strrchr(folder, '/');
    const char *last = slash ? slash + 1 : folder;
    const bool is_time = isfinite(time_of(last)) && has_file(folder, ".", "U");
    foam->folder = folder;
    if (is_time || !has_folder(folder)) {
        *time = is_time ? last : *time;
        foam->folder = slash ? folder : ".";
        *(slash ? slash : &(char){0}) = '\0';
    }
    return SPD_OK;
}

spd_status spd_read_foam(const spd_flow_options *options, spd_dataset *dataset, spd_error *error)
{
    spd_pool *pool = &dataset->pool;
    foam_case *foam;
    SPD_NEW(foam, pool, 1, error);
    foam->gas = (foam_gas){NAN, NAN, NAN, NAN, NAN};
    const char *wanted = options->time ? options->time : "latest", *viscosity = "";
    const char *velocity = spd_names_mapped(options, "velocity"), *points_folder, *faces_folder;
    name_list times;
    SPD_TRY(find_case(foam, options->file, &wanted, pool, error));
    SPD_TRY(choose_times(foam, wanted, velocity ? velocity : "U", pool, &times, error));
    // What the user overrides need not be readable.
    const spd_status status = foam_read_properties(foam, dataset, &viscosity, error);
    SPD_TRY(status == SPD_BAD_INPUT && options->nu ? SPD_OK : status);
    SPD_TRY(choose_fields(foam, options, times.names[times.count - 1], dataset, error));
    if (times.count > 1) {
        reconcile_first_time(foam, &times);
    } else if (!isfinite(time_of(wanted)) && time_of(times.names[0]) == 0 &&
               has_file(foam->folder, "system", "controlDict")) {
        spd_dataset_warn(
            dataset, "%s has no time after 0, so these may be the initial fields, not a solution",
            foam->folder);
    }
    foam->time_names = times.names;
    SPD_TRY(find_mesh_folder(foam, "polyMesh/points", times, pool, &points_folder, error));
    SPD_TRY(find_mesh_folder(foam, "polyMesh/faces", times, pool, &faces_folder, error));
    SPD_TRY(foam_read_mesh(foam, points_folder, faces_folder, dataset, error));
    SPD_TRY(describe(foam, times, options->nu ? "" : viscosity, dataset, error));
    return foam_read_fields(dataset, 0, error);
}

/* The domain of a flow that is read from a file. */
#include <stddef.h>
#include <stdlib.h>
#include <string.h>

#include "fail.h"
#include "flow/flow_private.h"
#include "flow/mesh/boundary/walls.h"
#include "flow/mesh/carry/carrier.h"
#include "flow/mesh/cells/beside.h"
#include "flow/mesh/cells/seams.h"
#include "flow/mesh/interpolation/screen.h"
#include "flow/mesh/values/cycle.h"
#include "flow/mesh/values/recipe.h"
#include "flow/read/read.h"

/** Of a long transient flow, the survey visits this many times. */
enum { SURVEYED_TIMES = 9 };

typedef struct {
    spd_domain domain;
    spd_dataset dataset;
    spd_status (*load)(spd_dataset *dataset, size_t time, spd_error *error); /**< the reader's */
    spd_recipe recipe;
    spd_cycle cycle;
    spd_mesh mesh;
    spd_series series;
    spd_carrier carrier;
    double start_time; /**< [s] the data's time at the flow's time 0 */
    size_t site_count;
} mesh_domain;

typedef struct {
    spd_cursor cursor;
    spd_wall_memory walls;
    spd_mesh_sampler sampler;
} mesh_cursor;

static const mesh_domain *data_of(const spd_domain *domain)
{
    return (const mesh_domain *)domain;
}

/** [s] the stored time that holds at the flow's `time`. */
static double data_time(const spd_domain *domain, double time)
{
    time += data_of(domain)->start_time;
    return time - spd_cycle_shift(&data_of(domain)->cycle, time);
}

static spd_mesh_sampler *sampler_of(spd_cursor *cursor)
{
    return &((mesh_cursor *)cursor)->sampler;
}

static void mesh_free(spd_domain *domain)
{
    mesh_domain *data = (mesh_domain *)domain;
    spd_carrier_free(&data->carrier);
    spd_series_free(&data->series);
    spd_pool_free(&data->mesh.topology.pool);
    spd_pool_free(&data->mesh.pool);
    spd_dataset_free(&data->dataset);
    free(data);
}

static void mesh_cursor_free(spd_cursor *cursor)
{
    spd_mesh_sampler_end(sampler_of(cursor));
    free(cursor);
}

static spd_cursor *mesh_cursor_create(const spd_domain *domain)
{
    mesh_cursor *own = calloc(1, sizeof *own);
    if (!own) {
        return NULL;
    }
    own->cursor.domain = domain;
    own->walls.clear = own->walls.listed = spd_box_empty();
    if (!spd_mesh_sampler_start(&own->sampler, &data_of(domain)->series)) {
        mesh_cursor_free(&own->cursor);
        return NULL;
    }
    return &own->cursor;
}

static bool mesh_sample(spd_cursor *cursor, spd_vec3 *position, double time, spd_state *state,
                        spd_state *slopes)
{
    return spd_mesh_sampler_sample(sampler_of(cursor), position, data_time(cursor->domain, time),
                                   state, slopes);
}

static void mesh_survey(spd_cursor *cursor, size_t index, spd_vec3 *position, double *time,
                        spd_state *state)
{
    const mesh_domain *data = data_of(cursor->domain);
    const size_t visits = data->domain.survey_count / data->site_count;
    const size_t frame =
        visits > 1 ? index / data->site_count * (data->series.count - 1) / (visits - 1) : 0;
    *time = visits > 1 ? data->dataset.times[frame] - data->start_time : 0;
    spd_mesh_sampler_survey(sampler_of(cursor), index % data->site_count, frame, position, state);
}

static bool mesh_trace(spd_cursor *cursor, spd_vec3 from, spd_vec3 to, const double *standoff,
                       spd_hit *hit)
{
    mesh_cursor *own = (mesh_cursor *)cursor;
    return spd_walls_trace(own->sampler.mesh, &own->walls, from, to, standoff, hit);
}

static bool mesh_is_clear(spd_cursor *cursor, spd_vec3 from, spd_vec3 to, double radius)
{
    mesh_cursor *own = (mesh_cursor *)cursor;
    return spd_walls_are_clear(own->sampler.mesh, &own->walls, from, to, radius);
}

static double mesh_nearest(spd_cursor *cursor, spd_vec3 position, const bool *wanted,
                           spd_hit *nearest)
{
    const spd_mesh *mesh = &data_of(cursor->domain)->mesh;
    spd_place place = spd_mesh_place(mesh, position);
    const spd_foot foot = spd_walls_nearest(mesh, place.local, wanted, false);
    if (foot.face >= 0) {
        place.local = foot.position;
        *nearest =
            (spd_hit){spd_face_patch(&mesh->topology, foot.face), spd_mesh_world(mesh, &place),
                      spd_mesh_direction(mesh, &place, foot.normal), 0};
    }
    return foot.distance;
}

static double mesh_cell_length(spd_cursor *cursor, spd_vec3 position, spd_vec3 direction)
{
    return spd_mesh_sampler_cell_length(sampler_of(cursor), position, direction);
}

static spd_hit mesh_draw_on_patch(const spd_domain *domain, int patch, spd_random *random)
{
    return spd_mesh_draw_on_patch(&data_of(domain)->mesh, patch, random);
}

static spd_vec3 mesh_draw_inside(const spd_domain *domain, spd_random *random)
{
    return spd_mesh_draw_inside(&data_of(domain)->mesh, random);
}

static bool mesh_is_beside(spd_cursor *cursor, spd_vec3 position)
{
    const spd_mesh_sampler *sampler = sampler_of(cursor);
    return spd_mesh_is_beside(sampler->mesh, sampler->element.id.cell,
                              spd_mesh_place(sampler->mesh, position).local);
}

static bool mesh_screen(spd_cursor *cursor, const spd_screened_path *path, spd_suspects *suspects)
{
    return spd_mesh_screen(sampler_of(cursor), path, suspects);
}

static double mesh_next_time(const spd_domain *domain, double time)
{
    const mesh_domain *data = data_of(domain);
    const spd_series *series = &data->series;
    if (series->count == 1) {
        return INFINITY;
    }
    // Rounding may put the time at the very end of its period, so the next one is searched too.
    double shift = spd_cycle_shift(&data->cycle, time + data->start_time) - data->start_time;
    for (int turn = 0; turn < (data->cycle.period > 0 ? 2 : 1); turn++) {
        for (size_t i = spd_series_interval(series, time - shift); i < series->count; i++) {
            const bool starts_next = data->cycle.period > 0 && i + 1 == series->count;
            if (!starts_next && series->times[i] + shift > time) {
                return series->times[i] + shift;
            }
        }
        shift += data->cycle.period;
    }
    return data->cycle.period > 0 ? series->times[0] + shift : INFINITY;
}

static spd_status mesh_carry(const spd_flow *flow, spd_cursor *cursor, spd_probe *probe,
                             bool has_wall_law, spd_error *error)
{
    mesh_domain *data = (mesh_domain *)flow->domain;
    mesh_cursor *own = (mesh_cursor *)cursor;
    const spd_wall_source source = {flow,
                                    probe,
                                    &own->sampler,
                                    data->start_time,
                                    flow->typed & SPD_VELOCITY_BITS,
                                    data->domain.summary.has_turbulence};
    SPD_TRY(spd_carrier_open(&data->carrier, &source, has_wall_law, error));
    cursor->carrying = &own->sampler.streams.current->summary;
    return SPD_OK;
}

static bool mesh_near_wall(spd_cursor *cursor, spd_probe *probe, spd_vec3 position, double time,
                           spd_near_wall *wall)
{
    (void)probe;
    return spd_no_slip_near(&data_of(cursor->domain)->carrier.walls, sampler_of(cursor), position,
                            data_time(cursor->domain, time), wall);
}

static const spd_domain_kind mesh_kind = {
    .free = mesh_free,
    .cursor_create = mesh_cursor_create,
    .cursor_free = mesh_cursor_free,
    .sample = mesh_sample,
    .survey = mesh_survey,
    .trace = mesh_trace,
    .nearest = mesh_nearest,
    .cell_length = mesh_cell_length,
    .draw_on_patch = mesh_draw_on_patch,
    .draw_inside = mesh_draw_inside,
    .is_clear = mesh_is_clear,
    .screen = mesh_screen,
    .is_beside = mesh_is_beside,
    .next_time = mesh_next_time,
    .carry = mesh_carry,
    .near_wall = mesh_near_wall,
};

static void scale_to_metres(spd_dataset *dataset, double unit)
{
    for (spd_index i = 0; i < dataset->mesh.point_count; i++) {
        dataset->mesh.points[i] = vec3_scale(dataset->mesh.points[i], unit);
    }
    for (int i = 0; i < dataset->zone_count; i++) {
        dataset->zones[i].rotation.origin = vec3_scale(dataset->zones[i].rotation.origin, unit);
    }
    for (int i = 0; i < dataset->patch_count; i++) {
        dataset->patches[i].rotation.origin = vec3_scale(dataset->patches[i].rotation.origin, unit);
    }
}

static spd_status build_mesh(mesh_domain *data, const spd_flow_options *options,
                             spd_quantities typed, spd_error *error)
{
    spd_mesh *mesh = &data->mesh;
    spd_dataset *dataset = &data->dataset;
    if (!dataset->is_scaled) {
        scale_to_metres(dataset, options->length_unit);
    }
    SPD_TRY(spd_topology_check(&dataset->mesh, error));
    SPD_TRY(spd_recipe_make(&data->recipe, dataset, error));
    SPD_TRY(spd_mesh_flatten(mesh, dataset, options, error));
    SPD_TRY(spd_recipe_check_components(&data->recipe, mesh, dataset, typed, error));
    SPD_TRY(spd_mesh_connect(mesh, error));
    SPD_TRY(spd_mesh_find_seams(mesh, dataset, error));
    SPD_TRY(spd_mesh_name_boundary(mesh, dataset, options, error));
    SPD_TRY(spd_mesh_list_patches(mesh, dataset, error));
    SPD_TRY(spd_mesh_pair_patches(mesh, dataset, error));
    spd_mesh_report_seams(mesh, dataset);
    SPD_TRY(spd_mesh_measure(mesh, dataset, error));
    SPD_TRY(spd_mesh_find_overlaps(mesh, dataset, error));
    SPD_TRY(spd_mesh_lay_tiles(mesh, error));
    SPD_TRY(spd_mesh_index_walls(mesh, error));
    SPD_TRY(spd_mesh_map_zones(mesh, dataset, error));
    return spd_mesh_move_walls(mesh, dataset, error);
}

/** Stands in for the reader's `load`. The time that closes a cycle is its first again. */
static spd_status load_time(spd_dataset *dataset, size_t time, spd_error *error)
{
    mesh_domain *data = (mesh_domain *)((char *)dataset - offsetof(mesh_domain, dataset));
    SPD_TRY(data->load(dataset, time % data->cycle.stored_count, error));
    SPD_TRY(spd_recipe_apply(&data->recipe, dataset, error));
    return spd_cycle_watch(&data->cycle, dataset, time, error);
}

/** The fields' own words go when they do. */
static spd_status keep_origins(spd_dataset *dataset, const char **origins, spd_error *error)
{
    const spd_fields *fields = &dataset->fields;
    for (int q = 0; q < SPD_QUANTITY_COUNT; q++) {
        const char *origin = dataset->constant_origin[q];
        if (fields->cell[q] || fields->point[q]) {
            origin = fields->origin[q] ? fields->origin[q] : "the file";
        }
        origins[q] = origin ? spd_pool_format(&dataset->pool, "%s", origin) : NULL;
        SPD_ALLOCATED(origins[q] || !origin, error);
    }
    return SPD_OK;
}

static void set_times(mesh_domain *data, const spd_flow_options *options)
{
    spd_dataset *dataset = &data->dataset;
    const size_t count = data->series.count;
    data->start_time = options->start_time;
    if (count == 1 || data->cycle.period > 0) {
        return;
    }
    const double first = dataset->times[0], last = dataset->times[count - 1];
    if (first > options->start_time || last < options->start_time + options->end_time) {
        spd_dataset_warn(dataset,
                         "the data runs from t = %g to %g s and is held still outside that, while "
                         "the case needs %g to %g s; flow.start_time shifts the case, and "
                         "flow.repeat repeats the data",
                         first, last, options->start_time, options->start_time + options->end_time);
    }
}

static void summarise(mesh_domain *data, spd_quantities typed)
{
    const spd_mesh *mesh = &data->mesh;
    const spd_dataset *dataset = &data->dataset;
    const spd_series *series = &data->series;
    spd_domain *domain = &data->domain;
    data->site_count = spd_layout_site_count(&series->layout, mesh);
    domain->survey_count =
        data->site_count * (series->count < SURVEYED_TIMES ? series->count : SURVEYED_TIMES);
    domain->constant_bits = dataset->constant_bits & ~typed & ~series->layout.given;
    domain->constants = dataset->constants;
    domain->given = series->layout.given | domain->constant_bits;

    domain->patch_count = mesh->patch_count;
    domain->patches = mesh->patches;
    domain->mesh = mesh;
    domain->summary = (spd_flow_summary){
        .shape = mesh->shape,
        .source = dataset->source,
        .contents = dataset->contents,
        .cell_count = (size_t)mesh->topology.cell_count,
        .bounds = mesh->bounds,
        .axis = spd_mesh_axis(mesh, mesh->shape == SPD_SHAPE_WEDGE ? 0 : 2),
        .origin = mesh->origin,
        .volume = mesh->volume_sums[mesh->topology.cell_count - 1],
        .is_steady = series->count == 1,
        .period = data->cycle.period,
        .gravity = dataset->gravity,
        .zone_count = mesh->zone_count,
        .zones = mesh->zones,
        .warning_count = dataset->warning_count,
        .warnings = dataset->warnings,
        .file_count = dataset->file_count,
        .files = dataset->files,
    };
}

static spd_status build(mesh_domain *data, const spd_flow_options *options, spd_quantities typed,
                        spd_error *error)
{
    SPD_TRY(spd_dataset_read(options, &data->dataset, error));
    const spd_status status = build_mesh(data, options, typed, error);
    if (status != SPD_OK) {
        spd_error_prefix(error, "%s: ", options->file);
        return status;
    }
    spd_dataset *dataset = &data->dataset;
    const char *origins[SPD_QUANTITY_COUNT];
    SPD_TRY(keep_origins(dataset, origins, error));
    SPD_TRY(spd_cycle_plan(&data->cycle, dataset, error));
    SPD_TRY(dataset->shown_time == 0 ? spd_cycle_watch(&data->cycle, dataset, 0, error) : SPD_OK);
    data->load = dataset->load;
    dataset->load = load_time;
    SPD_TRY(spd_series_create(&data->series, &data->mesh, &data->dataset, typed, error));
    set_times(data, options);
    summarise(data, typed);
    memcpy((void *)data->domain.summary.origins, (void *)origins, sizeof origins);
    return SPD_OK;
}

spd_status spd_mesh_domain_create(const spd_flow_options *options, const spd_flow_extras *extras,
                                  spd_quantities typed, spd_domain **domain, spd_error *error)
{
    mesh_domain *data = calloc(1, sizeof *data);
    SPD_ALLOCATED(data, error);
    data->domain.kind = &mesh_kind;
    data->dataset.extras = *extras;
    *domain = &data->domain;
    return build(data, options, typed, error);
}

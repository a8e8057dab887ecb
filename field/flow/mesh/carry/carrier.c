#include "flow/mesh/carry/carrier.h"

#include <stdlib.h>
#include <string.h>

#include "fail.h"
#include "flow/mesh/carry/layer.h"
#include "flow/mesh/carry/spread.h"

/** Of the mean speed. A greater change would make another flow, and not mend this one. */
static const double MOST_CHANGE = 0.15;

typedef struct {
    spd_current *current;
    spd_mesh_sampler *sampler;
    spd_store_view scales;
    spd_layer_node *of_faces; /**< (boundary faces) working space */
} builder;

static void fill_layer(builder *build, const spd_current_frame *frame, size_t time)
{
    if (frame->nodes) {
        spd_layer_fill(frame, build->sampler, time, (const void *)build->scales.blocks[0],
                       build->of_faces);
    }
}

/** The changes of a time, all 0. A flow that needs none at any time keeps none. */
static spd_status blank_changes(spd_current *current, size_t time, spd_change **changes,
                                spd_error *error)
{
    const spd_topology *topology = &current->series->mesh->topology;
    spd_store *store = &current->changes;
    if (store->count == 0) {
        const size_t sites = 1 + (size_t)topology->cell_count + (size_t)topology->face_count +
                             (size_t)topology->point_count;
        SPD_TRY(spd_store_create(store, current->series->count, sites * sizeof(spd_change), error));
        for (size_t earlier = 0; earlier < time; earlier++) {
            SPD_TRY(spd_store_keep(store, earlier, error));
        }
    }
    *changes = memset(spd_store_blank(store, time), 0, store->block_bytes);
    return SPD_OK;
}

static spd_status balance(builder *build, spd_budget *budget, size_t time, spd_error *error)
{
    spd_current *current = build->current;
    spd_balance verdict;
    spd_change *changes;
    double change = 0;
    SPD_TRY(spd_budget_draw_up(budget, &verdict, error));
    if (verdict == SPD_BALANCE_MADE) {
        SPD_TRY(blank_changes(current, time, &changes, error));
        changes->at[0] = 1;
        budget->frame = spd_current_frame_at(current, budget->frame.nodes, changes);
        SPD_TRY(spd_spread_smoothly(budget, &change, error));
        verdict = change <= MOST_CHANGE * budget->speed ? verdict : SPD_BALANCE_TOO_FAR;
    }
    if (verdict == SPD_BALANCE_MADE) {
        fill_layer(build, &budget->frame, time);
        SPD_TRY(spd_spread_to_layer(budget, error));
        SPD_TRY(spd_spread_rest(budget, error));
        SPD_TRY(spd_spread_at_lips(budget, error));
        current->summary.change = spd_max(current->summary.change, change / budget->speed);
    } else if (current->changes.count > 0) {
        SPD_TRY(blank_changes(current, time, &changes, error));
    }
    current->summary.times[verdict]++;
    return current->changes.count > 0 ? spd_store_keep(&current->changes, time, error) : SPD_OK;
}

static spd_status build_time(builder *build, size_t time, spd_error *error)
{
    spd_current *current = build->current;
    const bool has_walls = current->walls->node_count > 0;
    spd_budget budget = {
        current->series->mesh,
        spd_current_frame_at(current, has_walls ? spd_store_blank(&current->nodes, time) : NULL,
                             NULL),
        spd_mesh_sampler_frame(build->sampler, time), .cache = build->sampler->cache};
    SPD_ALLOCATED(budget.values->rows, error);
    if (has_walls) {
        spd_store_view_move(&current->walls->scales, &build->scales, time);
        SPD_ALLOCATED(build->scales.blocks[0], error);
    }
    fill_layer(build, &budget.frame, time);
    const spd_status status = balance(build, &budget, time, error);
    spd_pool_free(&budget.pool);
    return status == SPD_OK && has_walls ? spd_store_keep(&current->nodes, time, error) : status;
}

static spd_status build_times(builder *build, spd_pool *scratch, spd_error *error)
{
    spd_current *current = build->current;
    const spd_series *series = current->series;
    const size_t node_count = (size_t)current->walls->node_count;
    for (int column = 0; column < series->layout.width; column++) {
        if (series->layout.quantities[column] == SPD_DENSITY) {
            current->density_column = column;
        }
    }
    if (node_count > 0) {
        SPD_NEW(build->of_faces, scratch, spd_boundary_count(&series->mesh->topology), error);
        SPD_TRY(spd_layer_connect(current, error));
        SPD_TRY(spd_store_create(&current->nodes, series->count,
                                 node_count * sizeof(spd_layer_node), error));
    }
    for (size_t time = 0; time < series->count; time++) {
        SPD_TRY(build_time(build, time, error));
    }
    current->has_layer =
        node_count > 0 && (current->has_wall_law || current->walls->bends.is_bent ||
                           current->summary.times[SPD_BALANCE_MADE] > 0);
    current->summary.has_wall_law = current->has_layer && current->has_wall_law;
    current->summary.has_density = current->density_column > 0;
    return SPD_OK;
}

static void free_current(spd_current *current)
{
    spd_store_free(&current->nodes);
    spd_store_free(&current->changes);
    spd_pool_free(&current->pool);
    *current = (spd_current){0};
}

void spd_carrier_free(spd_carrier *carrier)
{
    free_current(&carrier->currents[0]);
    free_current(&carrier->currents[1]);
    spd_no_slip_free(&carrier->walls);
}

static spd_status find_walls(spd_carrier *carrier, const spd_wall_source *source, spd_error *error)
{
    const spd_series *series = source->sampler->series;
    SPD_TRY(spd_no_slip_find(&carrier->walls, source, error));
    carrier->ready = carrier->walls.bends.is_bent ? NULL : series->ready;
    if (carrier->ready || series->count > 1 ||
        !spd_ready_is_affordable(series->mesh, &series->layout)) {
        return SPD_OK;
    }
    return spd_ready_create(series->mesh, &series->layout,
                            spd_mesh_sampler_frame(source->sampler, 0), &carrier->walls.bends,
                            &carrier->walls.pool, &carrier->ready, error);
}

spd_status spd_carrier_open(spd_carrier *carrier, const spd_wall_source *source, bool has_wall_law,
                            spd_error *error)
{
    spd_status status = carrier->walls.mesh ? SPD_OK : find_walls(carrier, source, error);
    if (status != SPD_OK) {
        spd_no_slip_free(&carrier->walls);
        return status;
    }
    spd_mesh_sampler_bend(source->sampler, &carrier->walls.bends, carrier->ready);
    has_wall_law &= source->has_turbulence;
    spd_current *current = &carrier->currents[has_wall_law];
    if (!current->walls) {
        *current =
            (spd_current){&carrier->walls, source->sampler->series, .has_wall_law = has_wall_law};
        builder build = {current, .sampler = source->sampler};
        spd_pool scratch = {0};
        status = source->has_typed_velocity ? SPD_OK : build_times(&build, &scratch, error);
        spd_store_view_close(&carrier->walls.scales, &build.scales);
        spd_pool_free(&scratch);
    }
    if (status != SPD_OK) {
        free_current(current);
        return status;
    }
    spd_mesh_sampler_carry(source->sampler, current);
    return SPD_OK;
}

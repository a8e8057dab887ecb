#include "flow/mesh/interpolation/series.h"

#include "fail.h"

/** A larger mesh has its rows made ready only once it is to carry bodies. */
enum { MOST_READY_FACES = 150000 };

static spd_status load_time(const spd_mesh *mesh, spd_dataset *dataset, size_t time,
                            spd_error *error)
{
    if (time == 0 && dataset->shown_time == 0) {
        return SPD_OK;
    }
    spd_pool_free(&dataset->fields.pool);
    dataset->fields = (spd_fields){0};
    SPD_TRY(dataset->load(dataset, time, error));
    return spd_mesh_complete_fields(mesh, dataset, error);
}

static spd_status build_frames(spd_series *series, spd_dataset *dataset, spd_error *error)
{
    const spd_layout *layout = &series->layout;
    size_t floored[SPD_QUANTITY_COUNT] = {0};
    for (size_t time = 0; time < series->count; time++) {
        char *bytes = spd_store_blank(&series->frames, time);
        const spd_frame frame = spd_frame_at(series->mesh, layout, bytes, time);
        SPD_TRY(load_time(series->mesh, dataset, time, error));
        SPD_TRY(spd_frame_fill(&frame, series->mesh, dataset, layout, floored, error));
        // Point data has its own profile up to the wall, unless the wall's points are ours.
        if (time == 0 && (!layout->is_at_points || dataset->is_slowed)) {
            SPD_TRY(spd_still_walls_find(&series->still, series->mesh, layout, &frame,
                                         &dataset->pool, error));
        }
        spd_pool_free(&dataset->fields.pool);
        dataset->fields = (spd_fields){0};
        SPD_TRY(spd_store_keep(&series->frames, time, error));
    }
    spd_pool_free(&dataset->reader_pool);
    for (int column = 0; column < layout->width; column++) {
        if (floored[column] > 0) {
            spd_dataset_warn(dataset, "%zu negative %s of %s floored to a small positive one",
                             floored[column], floored[column] == 1 ? "value" : "values",
                             spd_quantity_names[layout->quantities[column]].key);
        }
    }
    return SPD_OK;
}

spd_status spd_series_create(spd_series *series, const spd_mesh *mesh, spd_dataset *dataset,
                             spd_quantities typed, spd_error *error)
{
    *series =
        (spd_series){mesh, spd_layout_choose(&dataset->fields, typed),
                     dataset->time_count > 1 ? dataset->time_count : 1, .times = dataset->times};
    SPD_TRY(spd_store_create(&series->frames, series->count, spd_frame_bytes(mesh, &series->layout),
                             error));
    SPD_TRY(build_frames(series, dataset, error));
    if (series->count == 1 && mesh->topology.face_count <= MOST_READY_FACES) {
        const spd_frame frame = spd_frame_at(mesh, &series->layout, series->frames.memory, 0);
        SPD_TRY(spd_ready_create(mesh, &series->layout, &frame, NULL, &dataset->pool,
                                 &series->ready, error));
    }
    return SPD_OK;
}

void spd_series_free(spd_series *series)
{
    spd_store_free(&series->frames);
}

void spd_series_view_close(const spd_series *series, spd_series_view *view)
{
    spd_store_view_close(&series->frames, &view->blocks);
    *view = (spd_series_view){0};
}

void spd_series_view_move(const spd_series *series, spd_series_view *view, size_t first)
{
    spd_series_view_close(series, view);
    spd_store_view_move(&series->frames, &view->blocks, first);
    for (size_t i = 0; view->blocks.blocks[0] && i < 2 && first + i < series->count; i++) {
        view->frames[i] =
            spd_frame_at(series->mesh, &series->layout, view->blocks.blocks[i], first + i);
        view->frames[i].ready = series->ready;
    }
}

size_t spd_series_interval(const spd_series *series, double time)
{
    size_t low = 0;
    for (size_t high = series->count - 1; high > low + 1;) {
        const size_t middle = (low + high) / 2;
        *(series->times[middle] <= time ? &low : &high) = middle;
    }
    return low;
}

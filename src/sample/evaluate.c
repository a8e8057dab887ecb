#include <omp.h>
#include <stdatomic.h>
#include <stdlib.h>

#include "cli/console.h"
#include "fail.h"
#include "flow/near_wall.h"
#include "sample/sample.h"
#include "vec3.h"

/* HDF5 reads before it writes a piece of under 64 kB, so a block's columns are longer. */
enum { MOST_BLOCK_ROWS = 16384, BLOCKS_A_THREAD = 16 };

/* Beyond this the air is probed again for each realization instead of being kept. */
static const size_t MOST_KEPT_BYTES = (size_t)1 << 30;

/** What the threads share. */
typedef struct {
    const sample_job *job;
    const sample_format *format;
    void *output;
    uint64_t row_count;
    size_t block_rows;
    size_t airs_a_point; /**< the air, and for gradients its three slopes */
    spd_air *kept;       /**< [point][airs_a_point], with k NaN outside the flow; or NULL */
    atomic_size_t outside;
    _Atomic spd_status status;
    spd_error *error;
} evaluation;

typedef struct {
    evaluation *shared;
    spd_probe *probe;
    spd_probe *carrying; /**< NULL unless the job is as_carried */
    spd_sampler *sampler;
    uint64_t realization; /**< that the sampler reads */
    sample_block block;
    spd_pool pool;
    spd_error error;
} evaluator;

static void keep_failure(evaluator *self, spd_status status)
{
    spd_status expected = SPD_OK;
    if (status != SPD_OK &&
        atomic_compare_exchange_strong(&self->shared->status, &expected, status)) {
        *self->shared->error = self->error;
    }
}

static spd_status evaluator_start(evaluator *self)
{
    const sample_job *job = self->shared->job;
    SPD_TRY(spd_probe_create(job->setup->flow, &self->probe, &self->error));
    if (job->as_carried) {
        SPD_TRY(spd_probe_create(job->setup->flow, &self->carrying, &self->error));
        SPD_TRY(spd_probe_carry(self->carrying, job->setup->world.wall_layer, &self->error));
    }
    SPD_TRY(spd_sampler_create(job->setup->field, &self->sampler, &self->error));
    for (int c = 0; c < SAMPLE_COLUMNS; c++) {
        if (sample_has_column(job, c)) {
            self->block.values[c] =
                spd_pool_alloc(&self->pool, self->shared->block_rows, sizeof(double));
            SPD_ALLOCATED(self->block.values[c], &self->error);
        }
    }
    return SPD_OK;
}

static void evaluator_free(evaluator *self)
{
    spd_sampler_free(self->sampler);
    spd_probe_free(self->probe);
    spd_probe_free(self->carrying);
    bytes_free(&self->block.encoded);
    spd_pool_free(&self->pool);
}

static spd_status probe_point(evaluator *self, size_t point, spd_vec3 position, double time,
                              spd_air *air)
{
    const sample_job *job = self->shared->job;
    const bool inside = job->with_gradient
                            ? spd_probe_air_slope(self->probe, position, time, air, air + 1)
                            : spd_probe_air(self->probe, position, time, air);
    if (!inside) {
        air->k = NAN;
    } else if (spd_air_check(air, position, time, &self->error) != SPD_OK) {
        const spd_table *table = &job->points.table;
        if (job->points.set_count == 0) {
            spd_error_prefix(&self->error, "%s:%zu: ", table->path, table->lines[point]);
        }
        spd_error_prefix(&self->error, "%s: the flow cannot be sampled: ", case_name(job->setup));
        return SPD_BAD_INPUT;
    }
    return SPD_OK;
}

static void put_vector(sample_block *block, int column, size_t row, spd_vec3 vector)
{
    for (int i = 0; i < 3; i++) {
        block->values[column + i][row] = vector.at[i];
    }
}

static void fill_row(evaluator *self, size_t row, const spd_air *air, spd_vec3 position,
                     double time)
{
    const sample_job *job = self->shared->job;
    sample_block *block = &self->block;
    if (job->with_gradient) {
        spd_mat3 gradient;
        put_vector(block, SAMPLE_U, row,
                   spd_sampler_gradient(self->sampler, air, air + 1, position, time, &gradient));
        for (int i = 0; i < 3; i++) {
            put_vector(block, SAMPLE_DUDX + 3 * i, row, vec3_load(gradient.at[i]));
        }
    } else {
        put_vector(block, SAMPLE_U, row, spd_sampler_velocity(self->sampler, air, position, time));
    }
    spd_air carried;
    if (self->carrying) {
        spd_probe_air(self->carrying, position, time, &carried);
        air = &carried;
        spd_near_wall wall;
        put_vector(block, SAMPLE_WALL_DISTANCE, row,
                   spd_probe_near_wall(self->carrying, position, time, &wall)
                       ? vec3(wall.distance, wall.shear_speed, wall.eddy_speed)
                       : vec3(NAN, NAN, NAN));
    }
    if (job->with_flow) {
        put_vector(block, SAMPLE_MEAN_U, row, air->velocity);
        put_vector(block, SAMPLE_K, row, vec3(air->k, air->epsilon, air->nu));
    }
}

static void blank_row(sample_block *block, size_t row)
{
    for (int c = SAMPLE_U; c < SAMPLE_COLUMNS; c++) {
        if (block->values[c]) {
            block->values[c][row] = NAN;
        }
    }
}

static spd_status fill_block(evaluator *self, uint64_t first_row)
{
    evaluation *shared = self->shared;
    const sample_job *job = shared->job;
    sample_block *block = &self->block;
    const uint64_t left = shared->row_count - first_row;
    block->first_row = first_row;
    block->count = left < shared->block_rows ? left : shared->block_rows;
    size_t point = first_row % job->points.count, outside = 0;
    uint64_t realization = job->first_realization + first_row / job->points.count;
    for (size_t row = 0; row < block->count; row++) {
        spd_vec3 position;
        double time;
        sample_point_at(&job->points, point, &position, &time);
        spd_air probed[4],
            *air = shared->kept ? shared->kept + point * shared->airs_a_point : probed;
        if (!shared->kept) {
            SPD_TRY(probe_point(self, point, position, time, air));
        }
        if (realization != self->realization) {
            spd_sampler_select(self->sampler, self->realization = realization);
        }
        block->values[SAMPLE_REALIZATION][row] = (double)realization;
        block->values[SAMPLE_T][row] = time;
        put_vector(block, SAMPLE_X, row, position);
        if (isnan(air->k)) {
            blank_row(block, row);
            outside += realization == job->first_realization;
        } else {
            fill_row(self, row, air, position, time);
        }
        if (++point == job->points.count) {
            point = 0;
            realization++;
        }
    }
    shared->outside += outside;
    SPD_ALLOCATED(!shared->format->encode || shared->format->encode(job, block), &self->error);
    return SPD_OK;
}

/* The rest is run by every thread of the team. */

static void probe_all(evaluator *self)
{
    evaluation *shared = self->shared;
    const size_t count = shared->kept ? shared->job->points.count : 0;
#pragma omp for schedule(static)
    for (size_t point = 0; point < count; point++) {
        if (shared->status == SPD_OK) {
            spd_vec3 position;
            double time;
            sample_point_at(&shared->job->points, point, &position, &time);
            keep_failure(self, probe_point(self, point, position, time,
                                           shared->kept + point * shared->airs_a_point));
        }
    }
}

static spd_status write_block(evaluator *self, spd_side_file *file, spd_error *error)
{
    evaluation *shared = self->shared;
    if (self->block.first_row == 0) { // only now, so that bad input leaves no header behind
        SPD_TRY(shared->format->open(shared->job, file, &shared->output, error));
    }
    if (file->stream != stdout) {
        console_progress((double)self->block.first_row / (double)shared->row_count);
    }
    return shared->format->write(shared->output, &self->block, error);
}

static void evaluate_all(evaluator *self, spd_side_file *file, spd_error *output_error)
{
    evaluation *shared = self->shared;
#pragma omp for ordered schedule(dynamic)
    for (uint64_t first_row = 0; first_row < shared->row_count; first_row += shared->block_rows) {
        const spd_status filled = shared->status == SPD_OK ? fill_block(self, first_row) : SPD_OK;
#pragma omp ordered
        {
            keep_failure(self, filled);
            const spd_status written =
                shared->status == SPD_OK ? write_block(self, file, output_error) : SPD_OK;
            if (written != SPD_OK) {
                self->error = *output_error;
                keep_failure(self, written);
            }
        }
    }
}

static void plan(evaluation *shared)
{
    const sample_job *job = shared->job;
    shared->row_count = job->points.count * job->realization_count;
    const uint64_t even = shared->row_count / (BLOCKS_A_THREAD * (uint64_t)omp_get_max_threads());
    shared->block_rows = even >= MOST_BLOCK_ROWS ? MOST_BLOCK_ROWS : even + 1;
    if (job->points.count < shared->block_rows) { // no two threads draw the same realization
        shared->block_rows -= shared->block_rows % job->points.count;
    }
    shared->airs_a_point = job->with_gradient ? 4 : 1;
    const size_t bytes = job->points.count * shared->airs_a_point * sizeof(spd_air);
    const bool worth_keeping = job->realization_count > 1 || job->points.count <= MOST_BLOCK_ROWS;
    shared->kept = worth_keeping && bytes <= MOST_KEPT_BYTES ? malloc(bytes) : NULL;
}

spd_status sample_run(const sample_job *job, const sample_format *format, const char *path,
                      spd_error *error)
{
    if (format->accept) {
        SPD_TRY(format->accept(job, error));
    }
    if (job->as_carried) {
        // Here all threads can help to make it; below they would wait for one.
        SPD_TRY(case_carry(job->setup, &(spd_carrying){0}, error));
    }
    spd_side_file file;
    SPD_TRY(spd_side_file_open(&file, path, error));
    spd_error failure;
    evaluation shared = {.job = job, .format = format, .error = &failure};
    plan(&shared);
    console_progress_begin(0);
#pragma omp parallel
    {
        evaluator self = {.shared = &shared};
        keep_failure(&self, evaluator_start(&self));
#pragma omp barrier
        probe_all(&self);
        evaluate_all(&self, &file, error);
        evaluator_free(&self);
    }
    console_progress_end();
    free(shared.kept);
    spd_status status = shared.status;
    if (status != SPD_OK) {
        *error = failure;
    }
    if (shared.output && format->close) {
        status = format->close(shared.output, status);
    }
    SPD_TRY(spd_side_file_close(&file, status, error));
    const size_t outside = shared.outside;
    if (outside > 0) {
        console_warn("%zu of %zu point%s outside the flow; nan stands for the values there",
                     outside, job->points.count, outside == 1 ? "s is" : "s are");
    }
    return SPD_OK;
}

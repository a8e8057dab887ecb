/* A table of scattered points with the air at each. */
#include <string.h>

#include "fail.h"
#include "flow/mesh/assemble.h"
#include "flow/read/cloud.h"
#include "flow/read/names.h"
#include "flow/read/read.h"
#include "flow/read/scattered.h"
#include "table.h"

enum { ROW_LIMIT = 20000000 };

typedef struct {
    const spd_flow_options *options;
    spd_dataset *dataset;
    spd_table table;
    spd_array_name names[SPD_TABLE_COLUMN_LIMIT];
    spd_match matches[SPD_MEANING_COUNT];
    spd_cloud cloud;
    spd_box bounds;
    spd_simplices simplices;
    spd_assembler assembler;
    spd_pool pool;
} table_reader;

/** Resampling in ParaView leaves rows for the places outside the flow, and marks them. */
static void drop_masked_rows(spd_table *table)
{
    const int mask = spd_table_find(table, "vtkValidPointMask");
    size_t kept = 0;
    for (size_t row = 0; mask >= 0 && row < table->row_count; row++) {
        if (table->columns[mask].values[row] != 0) {
            for (size_t i = 0; i < table->column_count; i++) {
                table->columns[i].values[kept] = table->columns[i].values[row];
            }
            table->lines[kept++] = table->lines[row];
        }
    }
    table->row_count = mask >= 0 ? kept : table->row_count;
    for (size_t i = 0; mask >= 0 && i < table->column_count; i++) {
        spd_column *column = &table->columns[i];
        column->bad_line = 0;
        for (size_t row = kept; row-- > 0;) {
            column->bad_line = isfinite(column->values[row]) ? column->bad_line : table->lines[row];
        }
    }
}

/** COMSOL states the coordinates' unit in a line above the table. */
static const char *stated_length_unit(table_reader *reader)
{
    const char *at = strstr(reader->table.preamble, "Length unit");
    at = at ? at + strlen("Length unit") : "";
    at += strspn(at, " \t:,;\"");
    return spd_pool_format(&reader->pool, "%.*s", (int)strcspn(at, " \t\n,;\""), at);
}

static spd_status read_coordinate(table_reader *reader, int axis, spd_error *error)
{
    const size_t index = (size_t)reader->matches[SPD_X + axis].array;
    const char *unit = *reader->table.columns[index].unit ? reader->table.columns[index].unit
                                                          : stated_length_unit(reader);
    SPD_ALLOCATED(unit, error);
    const double *values;
    double factor;
    SPD_TRY(spd_table_numbers_at(&reader->table, index, NULL, &values, error));
    if (spd_length_factor(reader->options, unit, &factor, error) != SPD_OK) {
        spd_error_prefix(error, "%s:%zu: ", reader->table.path, reader->table.header_line);
        return SPD_BAD_INPUT;
    }
    for (spd_index i = 0; i < reader->cloud.count; i++) {
        reader->cloud.points[i].at[axis] = factor * values[i];
        SPD_REQUIRE(fabs(factor * values[i]) < 1e11, error,
                    "%s:%zu: the coordinate %g is beyond the limit of 1e11 m", reader->table.path,
                    reader->table.lines[i], values[i]);
    }
    return SPD_OK;
}

static spd_status read_values(table_reader *reader, spd_error *error)
{
    spd_dataset *dataset = reader->dataset;
    const size_t count = (size_t)reader->cloud.count;
    double *values[SPD_MEANING_COUNT] = {0};
    for (int meaning = 0; meaning < SPD_MEANING_COUNT; meaning++) {
        const int index = reader->matches[meaning].array;
        const double *column;
        if (index < 0 || (meaning >= SPD_X && meaning <= SPD_RADIUS)) {
            continue;
        }
        SPD_TRY(spd_table_numbers_at(&reader->table, (size_t)index, spd_names_unit(meaning),
                                     &column, error));
        SPD_NEW(values[meaning], &dataset->fields.pool, count, error);
        memcpy(values[meaning], column, count * sizeof *column);
        if (meaning < SPD_QUANTITY_COUNT) {
            dataset->fields.origin[meaning] =
                spd_pool_format(&dataset->fields.pool, "%s, column '%s'", reader->table.path,
                                reader->names[index].name);
        }
    }
    dataset->is_axisymmetric |= spd_names_settle_velocity(values, count, dataset->axis);
    memcpy((void *)reader->cloud.values, (void *)values, sizeof reader->cloud.values);
    return SPD_OK;
}

static spd_status read_columns(table_reader *reader, spd_error *error)
{
    spd_dataset *dataset = reader->dataset;
    spd_table *table = &reader->table;
    SPD_TRY(spd_table_read(reader->options->file, table, error));
    drop_masked_rows(table);
    SPD_REQUIRE(table->row_count <= ROW_LIMIT, error, "%s has more than the limit of %d rows",
                table->path, ROW_LIMIT);
    for (size_t i = 0; i < table->column_count; i++) {
        reader->names[i] = (spd_array_name){table->columns[i].name, 1};
    }
    SPD_TRY(spd_names_require_mapped(reader->options, reader->names, table->column_count, error));
    spd_names_match(reader->options, reader->names, table->column_count, reader->matches);
    dataset->is_axisymmetric = spd_names_settle_radius(reader->matches, &dataset->axis);
    dataset->contents = spd_names_list(&dataset->pool, reader->names, table->column_count);
    SPD_ALLOCATED(dataset->contents, error);
    reader->cloud = (spd_cloud){(spd_index)table->row_count, .lines = table->lines};
    SPD_NEW(reader->cloud.points, &reader->pool, table->row_count, error);
    int found = 0;
    for (int axis = 0; axis < 3; axis++) {
        found += reader->matches[SPD_X + axis].array >= 0;
        SPD_TRY(reader->matches[SPD_X + axis].array >= 0 ? read_coordinate(reader, axis, error)
                                                         : SPD_OK);
    }
    SPD_REQUIRE(found >= 2, error,
                "%s:%zu: the table has no coordinates x and y; it holds %s. Name them in "
                "flow.columns, or in ParaView apply Cell Centers before saving",
                table->path, table->header_line, dataset->contents);
    return read_values(reader, error);
}

static spd_vec3 velocity_at(const spd_cloud *cloud, spd_index point)
{
    spd_vec3 velocity;
    for (int axis = 0; axis < 3; axis++) {
        velocity.at[axis] = cloud->values[axis] ? cloud->values[axis][point] : 0;
    }
    return velocity;
}

/** Whether the air goes nearly straight through the side opposite a corner, at all its points. */
static bool is_crossed(const table_reader *reader, const spd_index *side, spd_index corner)
{
    const spd_vec3 *points = reader->cloud.points;
    const int count = reader->cloud.dimension;
    const spd_vec3 first = vec3_sub(points[side[1]], points[side[0]]);
    const spd_vec3 second = count == 3
                                ? vec3_sub(points[side[2]], points[side[0]])
                                : vec3_cross(first, vec3_sub(points[corner], points[side[0]]));
    const spd_vec3 normal = vec3_unit(vec3_cross(first, second));
    for (int i = 0; i < count; i++) {
        if (fabs(vec3_dot(vec3_unit(velocity_at(&reader->cloud, side[i])), normal)) < 0.97) {
            return false;
        }
    }
    return true;
}

/** Whether the side is about its own size from an end of the data through which the air goes. */
static bool is_at_open_end(const table_reader *reader, const spd_index *side)
{
    const spd_vec3 point = reader->cloud.points[side[0]],
                   flow = vec3_unit(velocity_at(&reader->cloud, side[0]));
    const double size = vec3_distance(point, reader->cloud.points[side[1]]);
    for (int axis = 0; axis < 3; axis++) {
        const double gap = spd_min(point.at[axis] - reader->bounds.min.at[axis],
                                   reader->bounds.max.at[axis] - point.at[axis]);
        if (gap < size && fabs(flow.at[axis]) > 0.7 &&
            reader->bounds.max.at[axis] > reader->bounds.min.at[axis]) {
            return true;
        }
    }
    return false;
}

/** Where a gap was cut the boundary is ragged, and air seems to pass it; but it is a body's wall.
 */
static spd_status label_cuts(table_reader *reader, spd_index simplex, int walls, spd_error *error)
{
    const spd_simplices *all = &reader->simplices;
    for (int corner = 0; corner <= all->dimension; corner++) {
        const spd_index other = all->across[simplex][corner];
        spd_index side[3];
        for (int i = 0; i < 3; i++) {
            side[i] = all->corners[simplex][(corner + 1 + i) % (all->dimension + 1)];
        }
        if (other >= 0 && all->is_gap[other] && !is_at_open_end(reader, side) &&
            !is_crossed(reader, side, all->corners[simplex][corner])) {
            SPD_TRY(spd_assembler_add_label(&reader->assembler,
                                            all->dimension == 2 ? SPD_CELL_LINE : SPD_CELL_TRIANGLE,
                                            side, (size_t)all->dimension, walls, error));
        }
    }
    return SPD_OK;
}

static spd_status make_cells(table_reader *reader, spd_error *error)
{
    spd_dataset *dataset = reader->dataset;
    const spd_simplices *all = &reader->simplices;
    int walls;
    SPD_TRY(spd_dataset_patch_named(dataset, "walls", &walls, error));
    dataset->patches[walls] =
        (spd_dataset_patch){dataset->patches[walls].name, SPD_PATCH_WALL, .is_guessed = true};
    // Only in the joggled points does a flat simplex have an outside.
    reader->assembler =
        (spd_assembler){all->dimension, all->joggled, .point_count = all->point_count};
    for (spd_index i = 0; i < all->count; i++) {
        if (!all->is_solid[i]) {
            SPD_TRY(spd_assembler_add_cell(
                &reader->assembler, all->dimension == 2 ? SPD_CELL_TRIANGLE : SPD_CELL_TETRAHEDRON,
                all->corners[i], (size_t)all->dimension + 1, error));
            SPD_TRY(label_cuts(reader, i, walls, error));
        }
    }
    SPD_TRY(spd_assembler_finish(&reader->assembler, &dataset->mesh, NULL, error));
    memcpy(dataset->mesh.points, reader->cloud.points, (size_t)all->point_count * sizeof(spd_vec3));
    return SPD_OK;
}

static spd_status make_mesh(table_reader *reader, spd_error *error)
{
    spd_dataset *dataset = reader->dataset;
    spd_cloud *cloud = &reader->cloud;
    const char *used = spd_names_used(&reader->pool, reader->names, reader->matches);
    SPD_TRY(spd_cloud_settle(cloud, reader->options->geometry, dataset, &reader->pool, error));
    spd_simplices *all = &reader->simplices;
    *all = (spd_simplices){cloud->dimension, cloud->own, .point_count = cloud->count};
    SPD_TRY(spd_triangulate(all, &reader->pool, error));
    bool *is_at_rest;
    SPD_NEW(is_at_rest, &reader->pool, cloud->count, error);
    for (spd_index i = 0; i < cloud->count; i++) {
        spd_box_include(&reader->bounds, cloud->points[i]);
        is_at_rest[i] = vec3_norm(velocity_at(cloud, i)) == 0;
    }
    SPD_TRY(spd_carve(all, is_at_rest, reader->options->fills_gaps, &reader->pool, error));
    SPD_TRY(make_cells(reader, error));
    size_t gaps = 0;
    for (spd_index i = 0; i < all->count; i++) {
        gaps += all->is_gap[i];
    }
    memcpy((void *)dataset->fields.point, (void *)cloud->values, sizeof cloud->values);
    dataset->source =
        used ? spd_pool_format(&dataset->pool, "table of %d points, %zu %s left out as solid: %s",
                               cloud->count, gaps, all->dimension == 2 ? "triangles" : "tetrahedra",
                               used)
             : NULL;
    SPD_ALLOCATED(dataset->source, error);
    return SPD_OK;
}

spd_status spd_read_table(const spd_flow_options *options, spd_dataset *dataset, spd_error *error)
{
    table_reader reader = {options, dataset, .bounds = spd_box_empty()};
    dataset->is_bare = dataset->is_scaled = dataset->has_slivers = dataset->is_single_precision =
        true;
    spd_status status = read_columns(&reader, error);
    if (status == SPD_OK) {
        status = make_mesh(&reader, error);
        if (status != SPD_OK) {
            spd_error_prefix(error, "%s: ", options->file);
        }
    }
    spd_assembler_free(&reader.assembler);
    spd_table_free(&reader.table);
    spd_pool_free(&reader.pool);
    return status;
}

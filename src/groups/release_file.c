#include "fail.h"
#include "groups/particles.h"
#include "table.h"
#include "vec3.h"

enum { X, Y, Z, T, U, V, W, DIAMETER, COLUMNS };

static const struct {
    const char *name, *unit;
} WANTED[COLUMNS] = {{"x", "m"},   {"y", "m"},   {"z", "m"},   {"t", "s"},
                     {"u", "m/s"}, {"v", "m/s"}, {"w", "m/s"}, {"diameter", "m"}};

static spd_status read_columns(spd_table *table, const double *columns[COLUMNS], spd_error *error)
{
    const bool has_velocity = spd_table_find(table, "u") >= 0 || spd_table_find(table, "v") >= 0 ||
                              spd_table_find(table, "w") >= 0;
    for (int c = 0; c < COLUMNS; c++) {
        const bool needed = c == X || c == Y || (has_velocity && (c == U || c == V));
        if (needed || spd_table_find(table, WANTED[c].name) >= 0) {
            SPD_TRY(spd_table_numbers(table, WANTED[c].name, WANTED[c].unit, &columns[c], error));
        }
    }
    return SPD_OK;
}

static spd_status read_starts(case_setup *setup, spd_table *table, spd_release *release,
                              bool has_sizes)
{
    spd_error *error = setup->reader.error;
    const double *columns[COLUMNS] = {0};
    SPD_TRY(read_columns(table, columns, error));
    SPD_REQUIRE(columns[DIAMETER] || has_sizes, error,
                "%s has no column 'diameter', so the group needs the key 'diameter'", table->path);
    spd_start *starts = spd_pool_alloc(&setup->reader.tree.pool, table->row_count, sizeof *starts);
    SPD_ALLOCATED(starts, error);
    const double end = setup->world.output_count > 0 ? setup->world.end_time : INFINITY;
    SPD_REQUIRE(!columns[T] || release->start + release->duration == 0, error,
                "%s has a column 't', so the release takes no start or duration", table->path);
    SPD_REQUIRE(!columns[DIAMETER] || release->sizes.kind == SPD_SIZES_FIXED, error,
                "%s has a column 'diameter', so the group takes no size distribution", table->path);
    for (size_t row = 0; row < table->row_count; row++) {
        double value[COLUMNS];
        for (int c = 0; c < COLUMNS; c++) {
            value[c] = columns[c] ? columns[c][row] : c == DIAMETER ? NAN : 0;
        }
        SPD_REQUIRE(value[T] >= 0 && value[T] <= end, error,
                    "%s:%zu: t is %g; it must be from 0 to time.end", table->path,
                    table->lines[row], value[T]);
        SPD_REQUIRE(!(value[DIAMETER] < 0), error,
                    "%s:%zu: diameter is %g; it must be 0 (a tracer) or more", table->path,
                    table->lines[row], value[DIAMETER]);
        starts[row] = (spd_start){.time = value[T],
                                  .position = vec3_load(value + X),
                                  .velocity = columns[U] ? vec3_load(value + U) : release->velocity,
                                  .with_flow = !columns[U] && release->with_flow,
                                  .diameter = value[DIAMETER]};
    }
    release->source.list = starts;
    release->source.list_count = table->row_count;
    return SPD_OK;
}

spd_status release_file_read(case_setup *setup, case_node *node, spd_release *release,
                             bool has_sizes)
{
    case_reader *reader = &setup->reader;
    const char *path = case_as_path(reader, node);
    SPD_TRY(reader->status);
    spd_table table;
    SPD_TRY(case_blame(reader, node, spd_table_read(path, &table, reader->error)));
    case_blame(reader, node, read_starts(setup, &table, release, has_sizes));
    spd_table_free(&table);
    return reader->status;
}

/* What the frames of a group of fibers show. */
#include "stats/fiber_stats.h"

#include "fail.h"

enum { INTERVALS = 100, STATIONS = INTERVALS + 1 };

typedef enum { DIAMETER, SPEED, TEMPERATURE, TENSION, FIRST, SECOND, MEASURES } measure;

typedef struct {
    double distance; /**< [m] from the nozzle, along the axis */
    double of[MEASURES];
} jet_sample;

typedef struct {
    double spacing; /**< [m] of the stations */
    double count[STATIONS], mean[MEASURES][STATIONS];
    double scatter[STATIONS]; /**< [m^2] the sum of squares across the jet, about the mean */
} profile;

static jet_sample sample_node(const spd_fiber_reader *reader, const spd_vec3 axes[2], size_t node)
{
    const spd_fiber_layout *layout = &reader->layout;
    const spd_vec3 nozzle =
        vec3_add_scaled(layout->nozzle, (double)(reader->fiber % layout->row_count), layout->pitch);
    const spd_vec3 offset = vec3_sub(spd_fiber_node_vector(reader, SPD_NODE_X, node), nozzle);
    return (jet_sample){vec3_dot(offset, layout->direction),
                        {[DIAMETER] = reader->node[SPD_NODE_DIAMETER][node],
                         [SPEED] = vec3_norm(spd_fiber_node_vector(reader, SPD_NODE_U, node)),
                         [TEMPERATURE] = reader->node[SPD_NODE_TEMPERATURE][node],
                         [TENSION] = reader->node[SPD_NODE_TENSION][node],
                         [FIRST] = vec3_dot(offset, axes[0]),
                         [SECOND] = vec3_dot(offset, axes[1])}};
}

/** Counts the point at `share` of the way from a to b. */
static void tally(profile *p, size_t station, const jet_sample *a, const jet_sample *b,
                  double share)
{
    p->count[station]++;
    for (measure m = 0; m < MEASURES; m++) {
        const double value = a->of[m] + share * (b->of[m] - a->of[m]);
        const double deviation = value - p->mean[m][station];
        p->mean[m][station] += deviation / p->count[station];
        p->scatter[station] += m >= FIRST ? deviation * (value - p->mean[m][station]) : 0;
    }
}

/** A melt counts wherever it crosses a station's plane. The slack lets the ends, which lie on the
 *  first and last planes, count in spite of rounding. */
static void tally_link(profile *p, const jet_sample *a, const jet_sample *b)
{
    const double slack = 1e-9, from = a->distance / p->spacing, to = b->distance / p->spacing;
    const double low = spd_min(from, to), high = spd_max(from, to);
    const double first = low <= slack ? 0 : spd_min(floor(low + slack) + 1, STATIONS);
    for (size_t station = (size_t)first; station < STATIONS && (double)station <= high + slack;
         station++) {
        tally(p, station, a, b, high > low ? ((double)station - from) / (to - from) : 0);
    }
}

static spd_time_span counted_span(const spd_fiber_layout *layout)
{
    size_t first = 0;
    while (first < layout->time_count && layout->times[first] < layout->statistics_from) {
        first++;
    }
    return (spd_time_span){first, layout->time_count - first};
}

static double find_reach(spd_fiber_reader *reader, const spd_vec3 axes[2])
{
    if (isfinite(reader->layout.distance)) {
        return reader->layout.distance;
    }
    double reach = reader->layout.diameter;
    while (spd_fiber_reader_next(reader, counted_span(&reader->layout))) {
        reach = spd_max(sample_node(reader, axes, 0).distance, reach);
    }
    return reach;
}

static void add_profile(profile *p, bool has_tension, spd_stat *parent)
{
    double distance[STATIONS];
    size_t kept = 0;
    for (size_t i = 0; i < STATIONS; i++) {
        distance[kept] = (double)i * p->spacing;
        p->scatter[kept] = sqrt(p->scatter[i] / p->count[i]);
        for (measure m = 0; m < MEASURES; m++) {
            p->mean[m][kept] = p->mean[m][i];
        }
        p->count[kept] = p->count[i];
        kept += p->count[i] > 0;
    }
    spd_stat_series(parent, "distance", kept, distance, "m");
    spd_stat_series(parent, "count", kept, p->count, NULL);
    spd_stat_series(parent, "diameter", kept, p->mean[DIAMETER], "m");
    spd_stat_series(parent, "speed", kept, p->mean[SPEED], "m/s");
    spd_stat_series(parent, "temperature", kept, p->mean[TEMPERATURE], "K");
    if (has_tension) {
        spd_stat_series(parent, "tension", kept, p->mean[TENSION], "N");
    }
    spd_stat_series(parent, "amplitude", kept, p->scatter, "m");
}

spd_status spd_stats_jet_profile(spd_fiber_reader *reader, spd_stat *stats)
{
    const bool is_melt = reader->layout.kind == SPD_STORED_MELT;
    const spd_time_span span = counted_span(&reader->layout);
    spd_vec3 axes[2];
    spd_jet_cross_axes(&reader->layout, axes);
    profile p = {.spacing = find_reach(reader, axes) / INTERVALS};
    while (spd_fiber_reader_next(reader, span)) {
        jet_sample here = sample_node(reader, axes, 0);
        const double nearest = round(here.distance / p.spacing);
        if (!is_melt && nearest >= 0 && nearest < STATIONS) {
            tally(&p, (size_t)nearest, &here, &here, 0);
        }
        for (size_t i = 0; i + 1 < reader->count; i++) {
            const jet_sample next = sample_node(reader, axes, i + 1);
            if (reader->node[SPD_NODE_LENGTH][i] > 0 && isfinite(here.distance + next.distance)) {
                tally_link(&p, &here, &next);
            }
            here = next;
        }
    }
    add_profile(&p, is_melt, spd_stat_object(stats, "profile"));
    return reader->file->status;
}

enum { COUNT, CENTRE, STRAIGHTNESS = CENTRE + 3, ORIENTATION, SHAPES = ORIENTATION + 3 };

static void measure_filament(const spd_fiber_reader *reader, double shape[SHAPES])
{
    spd_vec3 centre = vec3(0, 0, 0), here = spd_fiber_node_vector(reader, SPD_NODE_X, 0);
    const spd_vec3 span =
        vec3_sub(spd_fiber_node_vector(reader, SPD_NODE_X, reader->count - 1), here);
    double length = 0;
    for (size_t i = 0; i + 1 < reader->count; i++) {
        const spd_vec3 next = spd_fiber_node_vector(reader, SPD_NODE_X, i + 1);
        centre = vec3_add_scaled(centre, 0.5 / (double)(reader->count - 1), vec3_add(here, next));
        length += reader->node[SPD_NODE_LENGTH][i];
        here = next;
    }
    const spd_vec3 along = vec3_unit(span);
    vec3_store(centre, shape + CENTRE);
    shape[STRAIGHTNESS] = vec3_norm(span) / length;
    vec3_store(vec3(along.x * along.x, along.y * along.y, along.z * along.z), shape + ORIENTATION);
}

spd_status spd_stats_filament_shapes(spd_fiber_reader *reader, spd_stat *stats)
{
    static const char *const NAMES[SHAPES] = {"count",        "x",  "y",  "z",
                                              "straightness", "xx", "yy", "zz"};
    const size_t times = reader->layout.time_count;
    double *sums = spd_pool_alloc(&reader->file->pool, SHAPES * times, sizeof *sums);
    SPD_ALLOCATED(sums, reader->file->error);
    while (spd_fiber_reader_next(reader, (spd_time_span){0, times})) {
        double shape[SHAPES] = {[COUNT] = 1};
        measure_filament(reader, shape);
        for (size_t k = 0; k < SHAPES; k++) {
            sums[k * times + reader->output] += shape[k];
        }
    }
    for (size_t i = times; i < SHAPES * times; i++) {
        sums[i] /= sums[i % times];
    }
    spd_stat *shapes = spd_stat_object(stats, "shapes");
    spd_stat_series(shapes, "time", times, reader->layout.times, "s");
    for (size_t k = 0; k < SHAPES; k++) {
        spd_stat_series(shapes, NAMES[k], times, sums + k * times,
                        k >= CENTRE && k < STRAIGHTNESS ? "m" : NULL);
    }
    return reader->file->status;
}

/* Weighted distributions over the collected pieces. Quantiles come from fine histograms, so the
 * pieces are streamed and never held. */
#include "stats/fiber_stats.h"

#include "fail.h"

enum { SHOWN_BINS = 40, FINE_BINS = 256 * SHOWN_BINS };

typedef enum { BY_LENGTH, BY_MASS, ALONG, ACROSS, QUANTITIES } quantity;

typedef struct {
    double low, high;             /**< of the values; diameters are binned by their logarithm */
    double weight, mean, squares; /**< `squares` are about the mean */
    double bins[FINE_BINS];
} distribution;

typedef struct {
    spd_fiber_reader *reader;
    spd_vec3 axes[2];
    size_t next, count;
    distribution of[QUANTITIES];
    /* The piece last read: */
    double row[SPD_LANDING_COLUMNS], value[QUANTITIES], weight[QUANTITIES];
} survey;

/** False after the last piece, when the next call starts over. A reduced jet stands for an equal
 *  share of the mass. */
static bool next_piece(survey *s)
{
    const spd_fiber_layout *layout = &s->reader->layout;
    while (spd_fiber_reader_landing(s->reader, s->next++, s->row)) {
        const double diameter = s->row[SPD_LANDING_DIAMETER];
        const double mass = layout->kind == SPD_STORED_MELT ? s->row[SPD_LANDING_MASS] : 1;
        const spd_vec3 offset = vec3_sub(vec3_load(s->row + SPD_LANDING_X), layout->nozzle);
        if (s->row[SPD_LANDING_TIME] >= layout->statistics_from && diameter > 0 &&
            isfinite(diameter) && vec3_is_finite(offset)) {
            s->value[BY_LENGTH] = s->value[BY_MASS] = diameter;
            s->value[ALONG] = vec3_dot(offset, s->axes[0]);
            s->value[ACROSS] = vec3_dot(offset, s->axes[1]);
            s->weight[BY_LENGTH] = mass / (diameter * diameter);
            s->weight[BY_MASS] = s->weight[ALONG] = s->weight[ACROSS] = mass;
            return true;
        }
    }
    s->next = 0;
    return false;
}

/** The value at a share of the way from the lowest to the highest. */
static double value_at(const survey *s, quantity q, double share)
{
    const distribution *d = &s->of[q];
    return q < ALONG ? d->low * pow(d->high / d->low, share) : d->low + share * (d->high - d->low);
}

static size_t bin_of(const survey *s, quantity q)
{
    const distribution *d = &s->of[q];
    const double share = q < ALONG ? log(s->value[q] / d->low) / log(d->high / d->low)
                                   : (s->value[q] - d->low) / (d->high - d->low);
    return share > 0 ? (size_t)spd_min(share * FINE_BINS, FINE_BINS - 1) : 0;
}

static void fill(survey *s)
{
    for (; next_piece(s); s->count++) {
        for (quantity q = 0; q < QUANTITIES; q++) {
            distribution *d = &s->of[q];
            const double value = s->value[q], deviation = value - d->mean;
            d->low = s->count ? spd_min(d->low, value) : value;
            d->high = s->count ? spd_max(d->high, value) : value;
            d->weight += s->weight[q];
            d->mean += deviation * (s->weight[q] / d->weight);
            d->squares += s->weight[q] * deviation * (value - d->mean);
        }
    }
    while (next_piece(s)) {
        for (quantity q = 0; q < QUANTITIES; q++) {
            s->of[q].bins[bin_of(s, q)] += s->weight[q] / s->of[q].weight;
        }
    }
}

static double quantile(const survey *s, quantity q, double fraction)
{
    const double *bins = s->of[q].bins;
    size_t bin = 0;
    for (; bin + 1 < FINE_BINS && fraction > bins[bin]; bin++) {
        fraction -= bins[bin];
    }
    const double part = bins[bin] > 0 ? spd_clamp(fraction / bins[bin], 0, 1) : 0;
    return s->count ? value_at(s, q, ((double)bin + part) / FINE_BINS) : NAN;
}

/** The standard error of the median, from how the share of the weight below it scatters among the
 *  rows of nozzles, each of which has a field of its own. Pieces of one jet are not independent. */
static double median_error(survey *s, quantity q)
{
    const double median = quantile(s, q, 0.5), row_count = (double)s->reader->layout.row_count;
    double row = -1, rows = 0, excess = 0, squares = 0;
    while (next_piece(s)) {
        if (floor(s->row[SPD_LANDING_FIBER] / row_count) != row) {
            row = floor(s->row[SPD_LANDING_FIBER] / row_count);
            rows++;
            squares += excess * excess;
            excess = 0;
        }
        excess += s->weight[q] / s->of[q].weight * (s->value[q] < median ? 0.5 : -0.5);
    }
    if (rows < 2) {
        return NAN;
    }
    const double spread = sqrt((squares + excess * excess) * rows / (rows - 1));
    return (quantile(s, q, spd_min(0.5 + spread, 1)) - quantile(s, q, spd_max(0.5 - spread, 0))) /
           2;
}

static void add_histogram(const survey *s, quantity q, spd_stat *parent)
{
    double lower[SHOWN_BINS], upper[SHOWN_BINS], fraction[SHOWN_BINS] = {0};
    for (size_t bin = 0; bin < SHOWN_BINS; bin++) {
        lower[bin] = value_at(s, q, (double)bin / SHOWN_BINS);
        upper[bin] = value_at(s, q, (double)(bin + 1) / SHOWN_BINS);
    }
    for (size_t bin = 0; bin < FINE_BINS; bin++) {
        fraction[bin / (FINE_BINS / SHOWN_BINS)] += s->of[q].bins[bin];
    }
    const size_t count = s->count ? SHOWN_BINS : 0;
    spd_stat *histogram = spd_stat_object(parent, "histogram");
    spd_stat_series(histogram, "lower", count, lower, "m");
    spd_stat_series(histogram, "upper", count, upper, "m");
    spd_stat_series(histogram, "fraction", count, fraction, NULL);
    if (histogram) {
        histogram->json_only = true;
    }
}

static void add_moments(const survey *s, quantity q, spd_stat *parent)
{
    spd_stat_number(parent, "mean", s->count ? s->of[q].mean : NAN, "m");
    spd_stat_number(parent, "sd", sqrt(s->of[q].squares / s->of[q].weight), "m");
}

static void add_diameters(survey *s, quantity q, spd_stat *parent)
{
    spd_stat_text(parent, "weighting", q == BY_LENGTH ? "length" : "mass");
    spd_stat_count(parent, "pieces", s->count);
    spd_stat_number(parent, "p10", quantile(s, q, 0.1), "m");
    spd_stat_number(parent, "median", quantile(s, q, 0.5), "m");
    spd_stat_number(parent, "median_error", median_error(s, q), "m");
    spd_stat_number(parent, "p90", quantile(s, q, 0.9), "m");
    add_moments(s, q, parent);
    add_histogram(s, q, parent);
}

static void add_lay_down(const survey *s, quantity q, spd_stat *parent)
{
    spd_stat *direction = spd_stat_series(parent, "direction", 3, s->axes[q - ALONG].at, NULL);
    if (direction) {
        direction->json_only = true;
    }
    add_moments(s, q, parent);
    spd_stat_number(parent, "width", quantile(s, q, 0.95) - quantile(s, q, 0.05), "m");
    add_histogram(s, q, parent);
}

spd_status spd_stats_landings(spd_fiber_reader *reader, spd_stat *stats)
{
    survey *s = spd_pool_alloc(&reader->file->pool, 1, sizeof *s);
    SPD_ALLOCATED(s, reader->file->error);
    s->reader = reader;
    spd_jet_cross_axes(&reader->layout, s->axes);
    fill(s);
    add_diameters(s, BY_LENGTH, spd_stat_object(stats, "diameter"));
    add_diameters(s, BY_MASS, spd_stat_object(stats, "diameter_by_mass"));
    spd_stat *elongation = spd_stat_object(stats, "elongation");
    const double nozzle = reader->layout.diameter;
    spd_stat_number(elongation, "p10", pow(nozzle / quantile(s, BY_MASS, 0.9), 2), NULL);
    spd_stat_number(elongation, "median", pow(nozzle / quantile(s, BY_MASS, 0.5), 2), NULL);
    spd_stat_number(elongation, "p90", pow(nozzle / quantile(s, BY_MASS, 0.1), 2), NULL);
    spd_stat *lay_down = spd_stat_object(stats, "lay_down");
    add_lay_down(s, ALONG, spd_stat_object(lay_down, "first"));
    add_lay_down(s, ACROSS, spd_stat_object(lay_down, "second"));
    return reader->file->status;
}

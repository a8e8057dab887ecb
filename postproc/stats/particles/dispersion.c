/* The covariance of the displacement, and half its rate of growth, against age. */
#include <string.h>

#include "fail.h"
#include "stats/particles/ages.h"

enum { PARTS = 6 };
static const char *const PART_NAMES[PARTS] = {"xx", "yy", "zz", "xy", "xz", "yz"};
static const int ROW[PARTS] = {0, 1, 2, 0, 0, 1}, COLUMN[PARTS] = {0, 1, 2, 1, 2, 2};

/* For each age: the displacement d, the velocity v, d_i d_j, and d_i v_j + d_j v_i. */
enum { COUNT, D, V = D + 3, DD = V + 3, DV = DD + PARTS, WIDTH = DV + PARTS };

typedef struct {
    spd_ages ages;
    spd_tally tally;
    /* The first track to reach an age is taken off all others there, as a fast mean flow would
     * otherwise drown the spread in rounding. */
    double (*reference)[SPD_TRACK_COLUMNS];
    size_t reached;
    size_t early, late; /**< the ages between which the late diffusivity is taken */
} dispersion;

typedef struct {
    const dispersion *of;
    int part; /**< or axis */
} component;

static void add_track(dispersion *self, size_t count, double *sums)
{
    const double *start = self->ages.values[0];
    for (size_t j = 0; j < count; j++, sums += WIDTH) {
        double state[SPD_TRACK_COLUMNS];
        for (int c = 0; c < SPD_TRACK_COLUMNS; c++) {
            state[c] = self->ages.values[j][c] - (c < SPD_TRACK_U ? start[c] : 0);
        }
        if (j == self->reached) {
            memcpy(self->reference[self->reached++], state, sizeof state);
        }
        sums[COUNT]++;
        for (int c = 0; c < SPD_TRACK_COLUMNS; c++) {
            state[c] -= self->reference[j][c];
            sums[D + c] += state[c];
        }
        const double *d = state + SPD_TRACK_X, *v = state + SPD_TRACK_U;
        for (int part = 0; part < PARTS; part++) {
            sums[DD + part] += d[ROW[part]] * d[COLUMN[part]];
            sums[DV + part] += d[ROW[part]] * v[COLUMN[part]] + d[COLUMN[part]] * v[ROW[part]];
        }
    }
}

static double mean(const double *sums, size_t age, const void *context)
{
    const component *which = context;
    sums += age * WIDTH;
    return which->of->reference[age][which->part] + sums[D + which->part] / sums[COUNT];
}

static double covariance(const double *sums, size_t age, const void *context)
{
    const int part = ((const component *)context)->part;
    sums += age * WIDTH;
    return (sums[DD + part] - sums[D + ROW[part]] * sums[D + COLUMN[part]] / sums[COUNT]) /
           sums[COUNT];
}

/* Half the covariance's derivative, from the velocities and so without differencing. */
static double diffusivity(const double *sums, size_t age, const void *context)
{
    const int part = ((const component *)context)->part, i = ROW[part], j = COLUMN[part];
    sums += age * WIDTH;
    const double of_means = sums[D + i] * sums[V + j] + sums[D + j] * sums[V + i];
    return (sums[DV + part] - of_means / sums[COUNT]) / sums[COUNT] / 2;
}

/** Along an axis, or for `axis` 3 the mean of the three. */
static double late_diffusivity(const double *sums, size_t axis, const void *context)
{
    const dispersion *self = context;
    double growth = 0;
    for (int part = 0; part < 3; part++) {
        const component which = {self, part};
        const double weight = axis == 3 ? 1.0 / 3 : axis == (size_t)part;
        growth +=
            weight * (covariance(sums, self->late, &which) - covariance(sums, self->early, &which));
    }
    return growth / (2 * (self->ages.age[self->late] - self->ages.age[self->early]));
}

static void add_late(dispersion *self, const double *total, spd_stat *parent)
{
    while (self->late + 1 < self->reached && 2 * total[(self->late + 1) * WIDTH] >= total[COUNT]) {
        self->late++;
    }
    self->early = self->late / 2;
    if (self->late == 0) {
        return;
    }
    spd_stat *late = spd_stat_object(parent, "late_diffusivity");
    spd_stat_number(late, "from", self->ages.age[self->early], "s");
    spd_stat_number(late, "to", self->ages.age[self->late], "s");
    for (size_t axis = 0; axis <= 3; axis++) {
        const char *key = axis < 3 ? PART_NAMES[axis] : "mean";
        spd_tally_number(&self->tally, late, (spd_statistic){key, "m^2/s", late_diffusivity, self},
                         axis);
    }
}

static void add_results(dispersion *self, spd_stat *parent)
{
    static const char *const AXES[] = {"x", "y", "z"};
    const double *total = spd_tally_close(&self->tally);
    spd_stat *means = spd_stat_object(parent, "mean"), *tensor = spd_stat_object(parent, "tensor"),
             *rates = spd_stat_object(parent, "diffusivity");
    spd_ages_add(&self->ages, self->reached, total + COUNT, WIDTH, means);
    spd_ages_add(&self->ages, self->reached, NULL, 0, tensor);
    spd_ages_add(&self->ages, self->reached, NULL, 0, rates);
    for (int part = 0; part < PARTS; part++) {
        const component which = {self, part};
        const char *key = PART_NAMES[part];
        if (part < 3) {
            spd_tally_series(&self->tally, means, (spd_statistic){AXES[part], "m", mean, &which},
                             self->reached);
        }
        spd_tally_series(&self->tally, tensor, (spd_statistic){key, "m^2", covariance, &which},
                         self->reached);
        spd_tally_series(&self->tally, rates, (spd_statistic){key, "m^2/s", diffusivity, &which},
                         self->reached);
    }
    add_late(self, total, parent);
}

spd_status spd_study_dispersion(spd_study *study, spd_stat *stats)
{
    dispersion self = {0};
    SPD_TRY(spd_ages_create(&self.ages, study));
    SPD_TRY(spd_study_tally(study, self.ages.count * WIDTH, &self.tally));
    self.reference = spd_pool_alloc(&study->scratch, self.ages.count, sizeof *self.reference);
    SPD_ALLOCATED(self.reference, study->error);
    while (spd_study_next(study, SPD_TRACK_X, SPD_TRACK_COLUMNS)) {
        for (size_t i = 0; i < study->reader.count; i++) {
            add_track(&self, spd_ages_take(&self.ages, &study->reader, i),
                      spd_study_row(study, &self.tally, i));
        }
    }
    if (self.reached > 0) {
        add_results(&self, spd_stat_object(stats, "dispersion"));
    }
    return SPD_OK;
}

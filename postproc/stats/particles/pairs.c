/* The distance between two particles that start together in one field, against their age. */
#include "fail.h"
#include "stats/particles/ages.h"
#include "vec3.h"

enum { COUNT, DISTANCE, SQUARE, WIDTH };

/** Particle i goes with particle i + stride of `second`. Within one group, each is used once. */
typedef struct {
    spd_particle_reader *second;
    size_t stride;
    spd_ages ages[2];
    size_t reached;
    spd_tally tally;
} pairing;

static bool start_together(const spd_particle_reader *a, size_t i, const spd_particle_reader *b,
                           size_t j)
{
    return a->values[SPD_PARTICLE_REALIZATION][i] == b->values[SPD_PARTICLE_REALIZATION][j] &&
           a->values[SPD_PARTICLE_RELEASE_TIME][i] == b->values[SPD_PARTICLE_RELEASE_TIME][j];
}

static void add_pair(pairing *self, const spd_study *study, size_t i, size_t j)
{
    const size_t one = spd_ages_take(&self->ages[0], &study->reader, i),
                 other = spd_ages_take(&self->ages[1], self->second, j);
    const size_t both = one < other ? one : other;
    double *sums = spd_study_row(study, &self->tally, i);
    for (size_t age = 0; age < both; age++, sums += WIDTH) {
        const double distance = vec3_distance(vec3_load(self->ages[0].values[age]),
                                              vec3_load(self->ages[1].values[age]));
        sums[COUNT]++;
        sums[DISTANCE] += distance;
        sums[SQUARE] += distance * distance;
    }
    self->reached = both > self->reached ? both : self->reached;
}

static void add_batch(pairing *self, const spd_study *study)
{
    const spd_particle_reader *first = &study->reader;
    spd_particle_reader *second = self->second;
    for (size_t i = 0; i < first->count; i++) {
        const size_t id = first->first + i, other = id + self->stride;
        if (self->stride > 0 && id / self->stride % 2 == 1) {
            continue;
        }
        if (other - second->first >= second->count &&
            !spd_particle_reader_seek(second, other,
                                      (spd_time_span){0, second->layout.time_count})) {
            return;
        }
        if (start_together(first, i, second, other - second->first)) {
            add_pair(self, study, i, other - second->first);
        }
    }
}

static spd_status add_pairs(spd_study *study, spd_particle_reader *second, size_t stride,
                            spd_stat *parent)
{
    pairing self = {.second = second, .stride = stride};
    SPD_TRY(spd_ages_create(&self.ages[0], study));
    SPD_TRY(spd_ages_create(&self.ages[1], study));
    SPD_TRY(spd_study_tally(study, self.ages[0].count * WIDTH, &self.tally));
    second->first_column = SPD_TRACK_X;
    second->end_column = SPD_TRACK_Z + 1;
    while (spd_study_next(study, second->first_column, second->end_column)) {
        add_batch(&self, study);
    }
    second->first = second->count = 0;
    const double *total = spd_tally_close(&self.tally);
    if (self.reached == 0) {
        return SPD_OK;
    }
    spd_stat *pairs = spd_stat_object(parent, "pairs");
    spd_stat_count(pairs, "count", (uint64_t)total[COUNT]);
    spd_stat *separation = spd_stat_object(pairs, "separation");
    const spd_quotient mean = {{DISTANCE, WIDTH}, {COUNT, WIDTH}},
                       square = {{SQUARE, WIDTH}, {COUNT, WIDTH}};
    spd_ages_add(&self.ages[0], self.reached, total + COUNT, WIDTH, separation);
    spd_tally_series(&self.tally, separation, (spd_statistic){"mean", "m", spd_quotient_of, &mean},
                     self.reached);
    spd_tally_series(&self.tally, separation,
                     (spd_statistic){"mean_square", "m^2", spd_quotient_of, &square}, self.reached);
    return SPD_OK;
}

spd_status spd_study_pairs(spd_study *study, spd_stat *stats)
{
    const spd_particle_layout *layout = &study->reader.layout;
    if (study->realizations < layout->particle_count) {
        spd_particle_reader second;
        SPD_TRY(spd_particle_reader_open(&second, study->result, study->group));
        SPD_TRY(add_pairs(study, &second, layout->pair_separation > 0 ? 1 : study->realizations,
                          stats));
    }
    if (!study->partner) {
        return SPD_OK;
    }
    spd_stat *partner = spd_stat_object(stats, "partner");
    spd_stat_text(partner, "name", study->partner->group->name);
    return add_pairs(study, &study->partner->reader, 0, partner);
}

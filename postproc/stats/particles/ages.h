/* Tracks by their age, the time since release, so that a continuous release can be pooled. */
#ifndef SPD_AGES_H
#define SPD_AGES_H

#include "stats/particles/study.h"

typedef struct {
    const spd_particle_layout *layout;
    size_t count;
    double *age;                         /**< [s] the output times, thinned if there are many */
    double (*values)[SPD_TRACK_COLUMNS]; /**< of the track last taken, at each age */
} spd_ages;

spd_status spd_ages_create(spd_ages *ages, spd_study *study);

/** Fills `values` for the batch's particle `i`, linearly between outputs, and returns for how many
 *  ages it was in flight. The columns that the reader did not read are left alone. */
size_t spd_ages_take(spd_ages *ages, const spd_particle_reader *reader, size_t i);

/** The outputs at which the batch's particle `i` is in flight, judged by the first column read. */
spd_time_span spd_flight_span(const spd_particle_reader *reader, size_t i);

/** Adds the series `age`, and `count` from every `step`th of the total sums unless that is NULL. */
void spd_ages_add(const spd_ages *ages, size_t count, const double *total, size_t step,
                  spd_stat *parent);

#endif

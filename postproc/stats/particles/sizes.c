/* The amount released, and its mean diameters. */
#include "fail.h"
#include "stats/particles/study.h"

enum { POWERS = 5, MASS = POWERS, WIDTH };

spd_status spd_study_sizes(spd_study *study, spd_stat *stats)
{
    spd_tally tally;
    SPD_TRY(spd_study_tally(study, WIDTH, &tally));
    while (spd_study_next(study, 0, 0)) {
        for (size_t i = 0; i < study->reader.count; i++) {
            double *row = spd_study_row(study, &tally, i);
            double term = spd_study_value(study, SPD_PARTICLE_WEIGHT, i);
            for (int power = 0; power < POWERS; power++) {
                row[power] += term;
                term *= spd_study_value(study, SPD_PARTICLE_DIAMETER, i);
            }
            row[MASS] += spd_study_value(study, SPD_PARTICLE_MASS, i);
        }
    }
    const double *total = spd_tally_close(&tally);
    if (!(study->diameters.max > 0 || total[MASS] > 0)) {
        return SPD_OK;
    }
    spd_stat *sizes = spd_stat_object(stats, "sizes");
    spd_stat_number(sizes, "number", total[0], NULL);
    spd_stat_number(sizes, "mass", total[MASS], "kg");
    spd_stat_number(sizes, "min", study->diameters.min, "m");
    spd_stat_number(sizes, "max", study->diameters.max, "m");
    const spd_quotient mean = {{1, 1}, {0, 1}};
    spd_tally_number(&tally, sizes, (spd_statistic){"d10", "m", spd_quotient_of, &mean}, 0);
    spd_tally_number(&tally, sizes, (spd_statistic){"d32", "m", spd_quotient_of, &mean}, 2);
    spd_tally_number(&tally, sizes, (spd_statistic){"d43", "m", spd_quotient_of, &mean}, 3);
    return SPD_OK;
}

#include "stats/particles/ages.h"

#include "fail.h"

enum { MOST_INTERVALS = 2000 };

spd_status spd_ages_create(spd_ages *ages, spd_study *study)
{
    const spd_particle_layout *layout = &study->reader.layout;
    const size_t last = layout->time_count - 1;
    const size_t step = last > 0 ? (last + MOST_INTERVALS - 1) / MOST_INTERVALS : 1;
    *ages = (spd_ages){.layout = layout, .count = (last + step - 1) / step + 1};
    ages->age = spd_pool_alloc(&study->scratch, ages->count, sizeof *ages->age);
    ages->values = spd_pool_alloc(&study->scratch, ages->count, sizeof *ages->values);
    SPD_ALLOCATED(ages->age && ages->values, study->error);
    for (size_t j = 0; j < ages->count; j++) {
        ages->age[j] = layout->times[j * step < last ? j * step : last];
    }
    return SPD_OK;
}

spd_time_span spd_flight_span(const spd_particle_reader *reader, size_t i)
{
    const double *track = reader->track[reader->first_column] + i;
    size_t first = 0, end = reader->layout.time_count;
    while (first < end && isnan(track[first * reader->count])) {
        first++;
    }
    while (end > first && isnan(track[(end - 1) * reader->count])) {
        end--;
    }
    return (spd_time_span){first, end - first};
}

size_t spd_ages_take(spd_ages *ages, const spd_particle_reader *reader, size_t i)
{
    const spd_time_span span = spd_flight_span(reader, i);
    const double *times = ages->layout->times, birth = reader->values[SPD_PARTICLE_RELEASE_TIME][i];
    const double slack = 1e-12 * times[ages->layout->time_count - 1];
    const size_t end = span.first + span.count;
    size_t taken = 0;
    for (size_t output = span.first; taken < ages->count; taken++) {
        const double time = birth + ages->age[taken];
        while (output < end && times[output] < time - slack) {
            output++;
        }
        if (output == end) {
            break;
        }
        const bool between = output > span.first && times[output] > time + slack;
        const double back =
            between ? (times[output] - time) / (times[output] - times[output - 1]) : 0;
        const size_t after = output * reader->count + i, before = after - between * reader->count;
        for (int c = reader->first_column; c < reader->end_column; c++) {
            const double *track = reader->track[c];
            ages->values[taken][c] = track[after] + back * (track[before] - track[after]);
        }
    }
    // Born between outputs, or gone before the next one.
    if (span.count == 0 || times[span.first] > birth + slack) {
        if (isnan(reader->values[SPD_PARTICLE_START_X][i])) {
            return 0;
        }
        for (int axis = 0; axis < 3; axis++) {
            ages->values[0][SPD_TRACK_X + axis] = reader->values[SPD_PARTICLE_START_X + axis][i];
        }
        return taken > 0 ? taken : 1;
    }
    return taken;
}

void spd_ages_add(const spd_ages *ages, size_t count, const double *total, size_t step,
                  spd_stat *parent)
{
    spd_stat_series(parent, "age", count, ages->age, "s");
    spd_stat *counts = total ? spd_stat_series(parent, "count", count, ages->age, NULL) : NULL;
    for (size_t j = 0; counts && j < count; j++) {
        counts->series[j] = total[j * step];
    }
}

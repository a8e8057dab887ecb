#include "fail.h"
#include "result/particle_layout.h"
#include "stats/stats.h"

spd_status spd_stats_fates(spd_result *result, const spd_result_group *group, spd_stat *stats,
                           spd_error *error)
{
    spd_particle_reader reader;
    SPD_TRY(spd_particle_reader_open(&reader, result, group));
    const size_t patch_count = reader.layout.patch_count;
    uint64_t total[SPD_STORED_FATES] = {0};
    uint64_t(*at_patch)[SPD_STORED_FATES] =
        spd_pool_alloc(&result->file.pool, patch_count, sizeof *at_patch);
    SPD_ALLOCATED(at_patch, error);
    while (spd_particle_reader_next(&reader, (spd_time_span){0})) {
        for (size_t i = 0; i < reader.count; i++) {
            const int fate = (int)reader.values[SPD_PARTICLE_FATE][i];
            const int patch = (int)reader.values[SPD_PARTICLE_END_PATCH][i];
            total[fate]++;
            if (patch >= 0) {
                at_patch[patch][fate]++;
            }
        }
    }
    spd_stat_count(stats, "released", reader.layout.particle_count);
    spd_stat *fates = spd_stat_object(stats, "fates"), *patches = spd_stat_object(stats, "patches");
    for (int fate = 0; fate < SPD_STORED_FATES; fate++) {
        spd_stat_count(fates, SPD_FATE_NAMES[fate], total[fate]);
        for (size_t patch = 0; patch < patch_count; patch++) {
            if (at_patch[patch][fate] > 0) {
                spd_stat_count(spd_stat_object(patches, reader.layout.patch_names[patch]),
                               SPD_FATE_NAMES[fate], at_patch[patch][fate]);
            }
        }
    }
    return result->file.status;
}

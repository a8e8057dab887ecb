#include "result/particle_layout.h"

enum { BATCH_BYTES = 4 << 20, MOST_IN_BATCH = 4096 };

const spd_h5_label SPD_TRACK_LABELS[SPD_TRACK_COLUMNS] = {
    {"x", "m", "position along x"},     {"y", "m", "position along y"},
    {"z", "m", "position along z"},     {"u", "m s-1", "velocity along x"},
    {"v", "m s-1", "velocity along y"}, {"w", "m s-1", "velocity along z"}};

const spd_h5_label SPD_PARTICLE_LABELS[SPD_PARTICLE_COLUMNS] = {
    {"diameter", "m", "diameter; 0 is a tracer"},
    {"release_time", "s", "time of release"},
    {"fate", NULL, "what became of the particle"},
    {"end_time", "s", "time of the fate, or the end of the run"},
    {"end_x", "m", "x at end_time"},
    {"end_y", "m", "y at end_time"},
    {"end_z", "m", "z at end_time"},
    {"end_patch", NULL, "patch where the particle stuck or escaped"}};

const char *const SPD_FATE_NAMES[SPD_STORED_FATES] = {"active", "stuck", "escaped", "failed"};

size_t spd_particle_record_bytes(size_t output_count)
{
    return sizeof(spd_particle_record) + output_count * SPD_TRACK_COLUMNS * sizeof(double);
}

size_t spd_particle_batch_size(size_t particle_count, size_t time_count)
{
    const size_t fitting = BATCH_BYTES / spd_particle_record_bytes(time_count);
    const size_t most = fitting > MOST_IN_BATCH ? MOST_IN_BATCH : fitting;
    if (most <= 1 || particle_count == 0) {
        return 1;
    }
    // Batches of equal size, since a last chunk that is nearly empty would still take its room.
    const size_t batches = (particle_count + most - 1) / most;
    return (particle_count + batches - 1) / batches;
}

/* Counter-based random numbers: a stream is a pure function of its seed, purpose and index. */
#ifndef SPD_RANDOM_H
#define SPD_RANDOM_H

#include <stdint.h>

typedef struct {
    uint64_t key[2];
    uint64_t index; /**< which particle, fiber or realization */
    uint64_t drawn;
} spd_random;

/** Streams that differ in any of the three are independent. */
spd_random spd_random_stream(uint64_t seed, const char *purpose, uint64_t index);

uint64_t spd_random_bits(spd_random *stream);

/** Uniform in the open interval (0, 1). */
double spd_random_uniform(spd_random *stream);

#endif

#include "random.h"

#include <Random123/philox.h>

static uint64_t fnv1a(const char *text)
{
    uint64_t hash = 0xcbf29ce484222325U;
    for (; *text; text++) {
        hash = (hash ^ (unsigned char)*text) * 0x100000001b3U;
    }
    return hash;
}

spd_random spd_random_stream(uint64_t seed, const char *purpose, uint64_t index)
{
    return (spd_random){.key = {seed, fnv1a(purpose)}, .index = index};
}

uint64_t spd_random_bits(spd_random *stream)
{
    const philox4x64_ctr_t counter = {{stream->index, stream->drawn++, 0, 0}};
    const philox4x64_key_t key = {{stream->key[0], stream->key[1]}};
    return philox4x64(counter, key).v[0];
}

double spd_random_uniform(spd_random *stream)
{
    return ((double)(spd_random_bits(stream) >> 12) + 0.5) * 0x1p-52;
}

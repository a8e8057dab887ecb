/* Powers of two without the cost of frexp and ldexp, for positive, normal numbers. */
#ifndef SPD_TURBULENCE_BINARY_SCALE_H
#define SPD_TURBULENCE_BINARY_SCALE_H

#include <stdint.h>
#include <string.h>

/** floor(log2(value)) */
static inline int spd_binary_exponent(double value)
{
    uint64_t bits;
    memcpy(&bits, &value, sizeof bits);
    return (int)(bits >> 52) - 1023;
}

static inline double spd_power_of_two(int exponent)
{
    const uint64_t bits = (uint64_t)(exponent + 1023) << 52;
    double value;
    memcpy(&value, &bits, sizeof value);
    return value;
}

#endif

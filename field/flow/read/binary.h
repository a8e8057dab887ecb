/* Numbers in binary files. */
#ifndef SPD_READ_BINARY_H
#define SPD_READ_BINARY_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef struct {
    char kind;    /**< 'f' floating, 'i' signed or 'u' unsigned */
    size_t bytes; /**< 1, 2, 4 or 8 */
    bool is_swapped;
} spd_binary_type;

static inline bool spd_is_big_endian(void)
{
    return __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__;
}

/** Whole numbers are exact up to 2^53. */
static inline double spd_binary_number(const char *at, spd_binary_type type)
{
    const bool is_big = spd_is_big_endian() != type.is_swapped;
    uint64_t bits = 0;
    for (size_t i = 0; i < type.bytes; i++) {
        bits = bits << 8 | (unsigned char)at[is_big ? i : type.bytes - 1 - i];
    }
    if (type.kind == 'f') {
        const union {
            uint32_t bits;
            float value;
        } single = {(uint32_t)bits};
        const union {
            uint64_t bits;
            double value;
        } twice = {bits};
        return type.bytes == 4 ? single.value : twice.value;
    }
    const uint64_t sign = type.kind == 'i' ? (uint64_t)1 << ((8 * type.bytes - 1) & 63) : 0;
    return bits & sign ? -1 - (double)(~bits & (sign - 1)) : (double)bits;
}

/** A count or an index that fits a mesh's; anything else becomes -1. */
static inline int32_t spd_index_from(double value)
{
    return value >= 0 && value < INT32_MAX - 8 && value == (int32_t)value ? (int32_t)value : -1;
}

#endif

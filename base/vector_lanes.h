/* Vectors of LANES floats. This is the only file that knows instruction sets. */
#ifndef SPD_VECTOR_LANES_H
#define SPD_VECTOR_LANES_H

#include <math.h>
#include <stdint.h>
#include <string.h>

#define INLINE static inline __attribute__((always_inline))
#define VECTOR(bytes) __attribute__((vector_size(bytes)))

typedef float floats VECTOR(4 * LANES);
typedef int32_t ints VECTOR(4 * LANES);
typedef uint32_t words VECTOR(4 * LANES);
typedef double doubles VECTOR(4 * LANES); /* half as many lanes */
typedef uint64_t longs VECTOR(4 * LANES);

#ifdef __x86_64__
#include <immintrin.h>
#if LANES == 16
#define X86(name) _mm512_##name
typedef __m512i native_ints;
#elif LANES == 8
#define X86(name) _mm256_##name
typedef __m256i native_ints;
#else
#define X86(name) _mm_##name
typedef __m128i native_ints;
#endif
#endif

/* The memory must be aligned to the vector. */
INLINE floats load(const float *values)
{
    return *(const floats *)values;
}

INLINE void store(float *values, floats vector)
{
    *(floats *)values = vector;
}

INLINE floats spread(float value)
{
    return value - (floats){0};
}

INLINE doubles spread_double(double value)
{
    return value - (doubles){0};
}

INLINE floats to_floats(ints values)
{
    return __builtin_convertvector(values, floats);
}

/** first, first + 1, ... */
INLINE ints lane_numbers(int first)
{
    static _Alignas(64)
        const int32_t numbers[16] = {0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15};
    return *(const ints *)numbers + first;
}

INLINE floats pick(ints condition, floats chosen, floats otherwise)
{
    return (floats)((condition & (ints)chosen) | (~condition & (ints)otherwise));
}

INLINE floats magnitude_of(floats a)
{
    return (floats)((words)a & INT32_MAX);
}

/** a b + c, fused where the processor can; not for drawing, which must agree to the bit. */
INLINE floats fused(floats a, floats b, floats c)
{
#if LANES > 4
    return X86(fmadd_ps)(a, b, c);
#else
    return a * b + c;
#endif
}

INLINE doubles fused_doubles(doubles a, doubles b, doubles c)
{
#if LANES > 4
    return X86(fmadd_pd)(a, b, c);
#else
    return a * b + c;
#endif
}

#ifdef X86
INLINE floats lesser(floats a, floats b)
{
    return X86(min_ps)(a, b);
}

INLINE floats greater(floats a, floats b)
{
    return X86(max_ps)(a, b);
}

INLINE floats root_of(floats a)
{
    return X86(sqrt_ps)(a);
}

/** The full products of the low halves. */
INLINE longs multiply_low_words(longs a, longs b)
{
    return (longs)X86(mul_epu32)((native_ints)a, (native_ints)b);
}
#else
INLINE floats lesser(floats a, floats b)
{
    return pick(a < b, a, b);
}

INLINE floats greater(floats a, floats b)
{
    return pick(a > b, a, b);
}

INLINE floats root_of(floats a)
{
    return (floats){sqrtf(a[0]), sqrtf(a[1]), sqrtf(a[2]), sqrtf(a[3])};
}

INLINE longs multiply_low_words(longs a, longs b)
{
    return (a & UINT32_MAX) * (b & UINT32_MAX);
}
#endif

/** The least of two positive numbers and 1, but no less than `floor`. Positive floats are ordered
 * as their bits are, and comparing those leaves the multipliers free, which set the sums' pace. */
INLINE floats least_of_positive(floats a, floats b, float floor)
{
#if LANES > 4
    const native_ints least =
        X86(min_epi32)(X86(min_epi32)((native_ints)a, (native_ints)spread(1)), (native_ints)b);
    return (floats)X86(max_epi32)(least, (native_ints)spread(floor));
#else
    return greater(lesser(lesser(a, b), spread(1)), spread(floor));
#endif
}

/** a . b modulo 2^32 in each lane, where b is the same in all lanes. */
INLINE words wrapped_dot(const words a[3], const words b[3])
{
#if defined(X86) && LANES == 4
    // SSE2 multiplies only every other word, so the products are interleaved once, at the end.
    longs even = {0}, odd = {0};
    for (int i = 0; i < 3; i++) {
        even += multiply_low_words((longs)a[i], (longs)b[i]);
        odd += multiply_low_words((longs)a[i] >> 32, (longs)b[i]);
    }
    return (words)_mm_shuffle_epi32((__m128i)_mm_shuffle_ps((__m128)even, (__m128)odd, 0x88), 0xd8);
#else
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
#endif
}

/** a less the nearest integer */
INLINE doubles fraction_of(doubles a)
{
#if LANES == 16
    return _mm512_reduce_pd(a, _MM_FROUND_TO_NEAREST_INT | _MM_FROUND_NO_EXC);
#else
    return a - ((a + 0x1.8p52) - 0x1.8p52);
#endif
}

INLINE floats narrow(doubles low, doubles high)
{
#if LANES == 16
    return _mm512_insertf32x8(_mm512_castps256_ps512(_mm512_cvtpd_ps(low)), _mm512_cvtpd_ps(high),
                              1);
#elif LANES == 8
    return _mm256_set_m128(_mm256_cvtpd_ps(high), _mm256_cvtpd_ps(low));
#else
    return (floats){(float)low[0], (float)low[1], (float)high[0], (float)high[1]};
#endif
}

/** The low words of the doubles, in order. */
INLINE words low_words(doubles low, doubles high)
{
#if LANES == 16
    return (words)_mm512_permutex2var_ps((__m512)low, (__m512i)(2 * lane_numbers(0)), (__m512)high);
#elif LANES == 8
    return (words)_mm256_permute4x64_pd((__m256d)_mm256_shuffle_ps((__m256)low, (__m256)high, 0x88),
                                        0xd8);
#else
    const longs first = (longs)low, second = (longs)high;
    return (words){(uint32_t)first[0], (uint32_t)first[1], (uint32_t)second[0],
                   (uint32_t)second[1]};
#endif
}

INLINE double total_of(floats a)
{
#if LANES == 16
    return _mm512_reduce_add_ps(a);
#elif LANES == 8
    const __m128 half = _mm256_castps256_ps128(a) + _mm256_extractf128_ps(a, 1);
    return (half[0] + half[2]) + (half[1] + half[3]);
#else
    return (a[0] + a[2]) + (a[1] + a[3]);
#endif
}

typedef struct {
    floats at[3];
} triples;

INLINE triples no_triples(void)
{
    return (triples){{spread(0), spread(0), spread(0)}};
}

INLINE triples load_triples(const float (*rows)[16], int lane)
{
    return (triples){{load(rows[0] + lane), load(rows[1] + lane), load(rows[2] + lane)}};
}

INLINE floats dot(triples a, triples b)
{
    return fused(a.at[0], b.at[0], fused(a.at[1], b.at[1], a.at[2] * b.at[2]));
}

INLINE triples scaled(triples a, floats factor)
{
    return (triples){{a.at[0] * factor, a.at[1] * factor, a.at[2] * factor}};
}

/** a + factor b */
INLINE triples add_scaled(triples a, floats factor, triples b)
{
    return (triples){{fused(factor, b.at[0], a.at[0]), fused(factor, b.at[1], a.at[1]),
                      fused(factor, b.at[2], a.at[2])}};
}

#endif

/* Elementary functions on vectors. */
#ifndef SPD_KERNEL_MATH_LANES_H
#define SPD_KERNEL_MATH_LANES_H

#include "turbulence/kernel/kernel.h"
#include "vector_lanes.h"

/** Drawing rounds each product, so that it gives the same bits with every instruction set. */
typedef enum { FAST, EXACT } arithmetic;

INLINE floats multiply_add(arithmetic mode, floats a, floats b, float c)
{
    return mode == FAST ? fused(a, b, spread(c)) : a * b + c;
}

INLINE floats cubic(arithmetic mode, floats x, float c0, float c1, float c2, float c3)
{
    return multiply_add(mode, multiply_add(mode, multiply_add(mode, spread(c3), x, c2), x, c1), x,
                        c0);
}

/* sqrt(2) sin(pi f) and sqrt(2) cos(pi f) for |f| <= 1/2: minimax fits that are exact at the ends,
 * so a wave has no step where its phase wraps. They err by 1e-6 and 1e-5. */
INLINE floats half_sine_over_angle(arithmetic mode, floats f)
{
    return cubic(mode, f * f, 4.44286597F, -7.30736695F, 3.59406435F, -0.782471932F);
}

INLINE floats half_sine(arithmetic mode, floats f)
{
    return f * half_sine_over_angle(mode, f);
}

INLINE floats half_cosine(arithmetic mode, floats f)
{
    return cubic(mode, f * f, 1.41420251F, -6.97749343F, 5.71329144F, -1.72223137F);
}

typedef struct {
    floats cosine, sine;
} phasor;

/** For |turns| <= 1/2. */
INLINE phasor phasor_of(arithmetic mode, floats turns)
{
    const floats half = half_sine(mode, turns);
    return (phasor){multiply_add(mode, -half, half, 1), half * half_cosine(mode, turns)};
}

INLINE floats turns_of(words fixed_point)
{
    return to_floats((ints)fixed_point) * 0x1p-32F;
}

/** sqrt(2) times `factor` and the cosine of that phase, by the sine of the way to a quarter turn.
 */
INLINE floats scaled_cosine(words fixed_point, floats factor)
{
    const floats f =
        fused(magnitude_of(to_floats((ints)fixed_point)), spread(-0x1p-31F), spread(0.5F));
    return f * factor * half_sine_over_angle(FAST, f);
}

INLINE floats held_lag(floats f)
{
    return lesser(magnitude_of(f), spread(0.5F));
}

/** cos^2(pi f) for |f| < 1/2 and 0 beyond, times 2; f is the lag over the kernel's full width. */
INLINE floats doubled_time_kernel(floats f)
{
    const floats half = half_cosine(FAST, held_lag(f));
    return half * half;
}

/** Its derivative by the logarithm of the width. */
INLINE floats doubled_time_kernel_slope(floats f)
{
    const floats held = held_lag(f);
    return (float)(2 * M_PI) * held * half_sine(FAST, held) * half_cosine(FAST, held);
}

/** log2 of a positive, normal number, to 1e-7; EXACT. */
INLINE floats log2_of(floats x)
{
    const ints exponent = ((ints)x - 0x3f3504f3) >> 23; // the mantissa lands within sqrt(2) of 1
    const floats mantissa = (floats)((words)x - ((words)exponent << 23));
    const floats s = (mantissa - 1) / (mantissa + 1);
    return to_floats(exponent) +
           s * cubic(EXACT, s * s, 2.88539008F, 0.961796694F, 0.577078016F, 0.422F);
}

/** 2^x for |x| < 126, to 2e-7; EXACT. */
INLINE floats exp2_of(floats x)
{
    const floats lifted = x + 0x1.8p23F, f = (x - (lifted - 0x1.8p23F)) * (float)M_LN2;
    const floats tail = cubic(EXACT, f, 1.0F / 6, 1.0F / 24, 1.0F / 120, 1.0F / 720);
    return (floats)((words)(1 + f * (1 + f * (0.5F + f * tail))) + ((words)lifted << 23));
}

/** 4^(n/48): the cube root of mode n's wave number over its band's first. */
static _Alignas(64) const float BAND_ROOTS[SPD_BLOCK_MODES] = {
    1,           1.02930224F, 1.05946309F, 1.09050773F, 1.12246205F, 1.1553527F,
    1.18920712F, 1.22405354F, 1.25992105F, 1.29683955F, 1.33483985F, 1.37395365F,
    1.41421356F, 1.45565318F, 1.49830708F, 1.54221083F};

#endif

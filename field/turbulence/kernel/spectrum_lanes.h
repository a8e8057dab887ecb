/* The spectrum's shape on vectors: the square root of E over Kolmogorov's -5/3 law. */
#ifndef SPD_KERNEL_SPECTRUM_LANES_H
#define SPD_KERNEL_SPECTRUM_LANES_H

#include "turbulence/kernel/math_lanes.h"

typedef struct {
    ints is_low;
    floats depth;      /**< (kappa/kappa_1)^(1/3) or (kappa_2/kappa)^(1/3); 1 between the corners */
    floats cube;       /**< its cube: y or w of the spectrum's definition */
    floats polynomial; /**< the definition's quadratic in it, 1 at the corner */
    floats value;      /**< the square of `fourth` times `root` */
    floats fourth, root;
} shape;

/** `low` is (kappa/kappa_1)^(1/3) and `high` is (kappa_2/kappa)^(1/3). */
INLINE shape shape_of(arithmetic mode, floats low, floats high)
{
    shape s = {.is_low = (ints)low < (ints)high};
    // The floor keeps the powers below from going subnormal, which is slow.
    s.depth = least_of_positive(low, high, 1e-2F);
    const floats square = s.depth * s.depth, fourth = square * square;
    s.cube = square * s.depth;
    const floats second = pick(s.is_low, spread(170.0F / 9), spread(152.0F / 9)),
                 first = pick(s.is_low, spread(-391.0F / 9), spread(-352.0F / 9)),
                 constant = pick(s.is_low, spread(230.0F / 9), spread(209.0F / 9));
    s.polynomial = mode == FAST ? fused(fused(s.cube, second, first), s.cube, constant)
                                : (s.cube * second + first) * s.cube + constant;
    s.fourth = fourth;
    s.root = root_of(pick(s.is_low, s.depth * s.polynomial, s.polynomial));
    s.value = fourth * fourth * s.root;
    return s;
}

/** d ln value / d ln depth, which is 0 between the corners. */
INLINE floats shape_power(shape s)
{
    const floats slope =
        pick(s.is_low, s.cube * (340.0F / 9) - 391.0F / 9, s.cube * (304.0F / 9) - 352.0F / 9);
    const floats power =
        pick(s.is_low, spread(8.5F), spread(8)) + 1.5F * s.cube * slope / s.polynomial;
    return pick(s.depth < 1, power, spread(0));
}

/** The gradient of ln depth. */
INLINE triples depth_slope(shape s, const spd_point_slope *slope)
{
    triples result;
    for (int axis = 0; axis < 3; axis++) {
        result.at[axis] = pick(s.is_low, spread((float)slope->low_corner.at[axis]),
                               spread((float)-slope->high_corner.at[axis]));
    }
    return result;
}

#endif

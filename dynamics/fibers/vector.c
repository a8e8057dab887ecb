#include "fibers/vector.h"

#include <math.h>

static void linear_sum(double a, N_Vector x, double b, N_Vector y, N_Vector z)
{
    const double *xs = NV_DATA_S(x), *ys = NV_DATA_S(y);
    double *zs = NV_DATA_S(z);
    const sunindextype size = NV_LENGTH_S(z);
    for (sunindextype i = 0; i < size; i++) {
        zs[i] = a * xs[i] + b * ys[i];
    }
}

static void scale(double factor, N_Vector x, N_Vector z)
{
    const double *xs = NV_DATA_S(x);
    double *zs = NV_DATA_S(z);
    const sunindextype size = NV_LENGTH_S(z);
    for (sunindextype i = 0; i < size; i++) {
        zs[i] = factor * xs[i];
    }
}

static void fill(double value, N_Vector z)
{
    double *zs = NV_DATA_S(z);
    const sunindextype size = NV_LENGTH_S(z);
    for (sunindextype i = 0; i < size; i++) {
        zs[i] = value;
    }
}

static double weighted_norm(N_Vector x, N_Vector weights)
{
    const double *xs = NV_DATA_S(x), *ws = NV_DATA_S(weights);
    const sunindextype size = NV_LENGTH_S(x);
    double sums[4] = {0};
    sunindextype i = 0;
    for (; i + 4 <= size; i += 4) {
        for (int lane = 0; lane < 4; lane++) {
            sums[lane] += xs[i + lane] * ws[i + lane] * (xs[i + lane] * ws[i + lane]);
        }
    }
    for (; i < size; i++) {
        sums[0] += xs[i] * ws[i] * (xs[i] * ws[i]);
    }
    return sqrt((sums[0] + sums[1] + sums[2] + sums[3]) / (double)size);
}

void spd_vector_speed_up(N_Vector vector)
{
    vector->ops->nvlinearsum = linear_sum;
    vector->ops->nvscale = scale;
    vector->ops->nvconst = fill;
    vector->ops->nvwrmsnorm = weighted_norm;
}

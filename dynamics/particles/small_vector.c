#include "particles/small_vector.h"

#include <math.h>
#include <string.h>

#include "particles/stepper.h"

/** Copied by value, so the compiler need not fear that vectors overlap. */
typedef struct {
    double at[SPD_STEPPER_SIZE];
} values;

static inline values *values_of(N_Vector vector)
{
    return (values *)NV_DATA_S(vector);
}

static inline values combine(double a, values x, double b, values y)
{
    for (int i = 0; i < SPD_STEPPER_SIZE; i++) {
        x.at[i] = a * x.at[i] + b * y.at[i];
    }
    return x;
}

static inline values multiply(double factor, values x)
{
    for (int i = 0; i < SPD_STEPPER_SIZE; i++) {
        x.at[i] *= factor;
    }
    return x;
}

static void linear_sum(double a, N_Vector x, double b, N_Vector y, N_Vector sum)
{
    *values_of(sum) = combine(a, *values_of(x), b, *values_of(y));
}

static void scale(double factor, N_Vector x, N_Vector product)
{
    *values_of(product) = multiply(factor, *values_of(x));
}

static void fill(double value, N_Vector x)
{
    for (int i = 0; i < SPD_STEPPER_SIZE; i++) {
        values_of(x)->at[i] = value;
    }
}

static double weighted_norm(N_Vector x, N_Vector weights)
{
    double squares[SPD_STEPPER_SIZE];
    for (int i = 0; i < SPD_STEPPER_SIZE; i++) {
        const double term = values_of(x)->at[i] * values_of(weights)->at[i];
        squares[i] = term * term;
    }
    return sqrt(((squares[0] + squares[2] + squares[4]) + (squares[1] + squares[3] + squares[5])) *
                (1.0 / SPD_STEPPER_SIZE));
}

static int linear_combination(int count, double *factors, N_Vector *terms, N_Vector sum)
{
    values total = multiply(factors[0], *values_of(terms[0]));
    for (int i = 1; i < count; i++) {
        total = combine(1, total, factors[i], *values_of(terms[i]));
    }
    *values_of(sum) = total;
    return 0;
}

static int scale_add_multi(int count, double *factors, N_Vector x, N_Vector *terms, N_Vector *sums)
{
    const values common = *values_of(x);
    for (int i = 0; i < count; i++) {
        *values_of(sums[i]) = combine(factors[i], common, 1, *values_of(terms[i]));
    }
    return 0;
}

static int scale_each(int count, double *factors, N_Vector *vectors, N_Vector *products)
{
    for (int i = 0; i < count; i++) {
        scale(factors[i], vectors[i], products[i]);
    }
    return 0;
}

N_Vector spd_small_vector_create(SUNContext context)
{
    N_Vector vector = N_VNew_Serial(SPD_STEPPER_SIZE, context);
    if (vector) { // clones inherit these
        vector->ops->nvlinearsum = linear_sum;
        vector->ops->nvscale = scale;
        vector->ops->nvconst = fill;
        vector->ops->nvwrmsnorm = weighted_norm;
        vector->ops->nvlinearcombination = linear_combination;
        vector->ops->nvscaleaddmulti = scale_add_multi;
        vector->ops->nvscalevectorarray = scale_each;
        fill(0, vector);
    }
    return vector;
}

#include "turbulence/anisotropy.h"

#include <gsl/gsl_eigen.h>

#include "vec3.h"

static const double LEAST_SHARE = 0.2;

/** Eigenvectors go to the rows of `axes`. */
static spd_vec3 diagonalise(spd_mat3 tensor, spd_mat3 *axes)
{
    // The workspace lives on the stack, as nothing may allocate inside a step.
    double scratch[4][3];
    gsl_eigen_symmv_workspace workspace = {3, scratch[0], scratch[1], scratch[2], scratch[3]};
    spd_vec3 values;
    spd_mat3 columns;
    gsl_matrix_view tensor_view = gsl_matrix_view_array(&tensor.at[0][0], 3, 3);
    gsl_matrix_view columns_view = gsl_matrix_view_array(&columns.at[0][0], 3, 3);
    gsl_vector_view values_view = gsl_vector_view_array(values.at, 3);
    gsl_eigen_symmv(&tensor_view.matrix, &values_view.vector, &columns_view.matrix, &workspace);
    *axes = mat3_transpose(&columns);
    return values;
}

static double excess(double share)
{
    return spd_max(share - LEAST_SHARE, 0);
}

static double total_excess(spd_vec3 shares)
{
    return excess(shares.x) + excess(shares.y) + excess(shares.z);
}

spd_anisotropy spd_anisotropy_of(const double stress[6])
{
    spd_anisotropy result = {mat3_identity(), vec3(2.0 / 3, 2.0 / 3, 2.0 / 3), vec3(1, 1, 1),
                             (stress[0] + stress[3] + stress[5]) / 2, false};
    if (!(result.k > 0) || !isfinite(result.k + stress[1] + stress[2] + stress[4])) {
        result.k = 0;
        return result;
    }
    result.shares =
        vec3_scale(diagonalise(mat3_from_symmetric(stress), &result.axes), 1 / result.k);
    const double total = total_excess(result.shares);
    for (int i = 0; i < 3; i++) {
        result.stretches.at[i] = sqrt(3 * excess(result.shares.at[i]) / total);
        result.clipped |= result.shares.at[i] < LEAST_SHARE - 1e-12;
    }
    return result;
}

static spd_mat3 from_principal_axes(const spd_anisotropy *anisotropy, const spd_mat3 *tensor)
{
    const spd_mat3 back = mat3_transpose(&anisotropy->axes);
    return mat3_rotate(&back, tensor);
}

spd_mat3 spd_anisotropy_factor(const spd_anisotropy *anisotropy)
{
    const spd_vec3 a = anisotropy->stretches;
    return from_principal_axes(anisotropy, &(spd_mat3){{{a.x, 0, 0}, {0, a.y, 0}, {0, 0, a.z}}});
}

/** (stretch i - stretch j)/(share i - share j), which for i = j is the derivative. */
static double divided_difference(const spd_anisotropy *anisotropy, int i, int j)
{
    const double first = anisotropy->stretches.at[i], second = anisotropy->stretches.at[j];
    if (first > 0 && second > 0) {
        return 3 / total_excess(anisotropy->shares) / (first + second);
    }
    return first == second
               ? 0
               : (first - second) / (anisotropy->shares.at[i] - anisotropy->shares.at[j]);
}

spd_mat3 spd_anisotropy_factor_slope(const spd_anisotropy *anisotropy, const double stress_slope[6])
{
    if (anisotropy->k == 0) {
        return (spd_mat3){0};
    }
    const spd_mat3 given = mat3_from_symmetric(stress_slope);
    spd_mat3 slope = mat3_rotate(&anisotropy->axes, &given);
    const double k_slope = (given.at[0][0] + given.at[1][1] + given.at[2][2]) / 2;
    double excess_slope = 0;
    for (int i = 0; i < 3; i++) {
        slope.at[i][i] -= anisotropy->shares.at[i] * k_slope;
        excess_slope += anisotropy->stretches.at[i] > 0 ? slope.at[i][i] / anisotropy->k : 0;
    }
    for (int i = 0; i < 3; i++) {
        for (int j = 0; j < 3; j++) {
            slope.at[i][j] *= divided_difference(anisotropy, i, j) / anisotropy->k;
        }
        slope.at[i][i] -=
            anisotropy->stretches.at[i] * excess_slope / (2 * total_excess(anisotropy->shares));
    }
    return from_principal_axes(anisotropy, &slope);
}

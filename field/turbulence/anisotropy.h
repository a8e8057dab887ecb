/* The factor A on the noise that gives the field a Reynolds stress R: A A^T = (15/7)(R/k - I/5). */
#ifndef SPD_TURBULENCE_ANISOTROPY_H
#define SPD_TURBULENCE_ANISOTROPY_H

#include "spindrift/base.h"

/** A in its principal axes. */
typedef struct {
    spd_mat3 axes;      /**< rows */
    spd_vec3 shares;    /**< principal stresses over k; they sum to 2 */
    spd_vec3 stretches; /**< eigenvalues of A; their squares sum to 3 */
    double k;           /**< half the trace of R [m^2/s^2] */
    bool clipped;       /**< a principal stress is below k/5, which the model cannot reach */
} spd_anisotropy;

/** Only the shape of R counts, not its trace. Negative eigenvalues of A A^T become zero and the
 *  rest are scaled back to the trace 3. A stress without a positive trace gives the identity. */
spd_anisotropy spd_anisotropy_of(const double stress[6]);

/** A itself: the symmetric root, which unlike a Cholesky factor is continuous in R. */
spd_mat3 spd_anisotropy_factor(const spd_anisotropy *anisotropy);

/** The derivative of A, given that of R. */
spd_mat3 spd_anisotropy_factor_slope(const spd_anisotropy *anisotropy,
                                     const double stress_slope[6]);

#endif

/* The model spectrum E(kappa; zeta) of unit energy and dissipation, where zeta = epsilon nu/k^2:
 * a kappa^4 rise to kappa_1, Kolmogorov's -5/3 range to kappa_2, and a kappa^-7 fall. */
#ifndef SPD_TURBULENCE_SPECTRUM_H
#define SPD_TURBULENCE_SPECTRUM_H

#include "spindrift/base.h"

/** The spectrum at one zeta. Wave numbers are in units of 1/L. */
typedef struct {
    double kolmogorov;
    double kappa_1, kappa_2;
} spd_spectrum;

/** The largest zeta that the model uses, just below where kappa_1 meets kappa_2. */
double spd_spectrum_zeta_limit(double kolmogorov);

/** Solves the two integral conditions; zeta must not exceed 1.02 times the limit. */
spd_status spd_spectrum_solve(double kolmogorov, double zeta, spd_spectrum *spectrum,
                              spd_error *error);

double spd_spectrum_energy(const spd_spectrum *spectrum, double kappa);

/** The share of the energy below kappa_1, and above kappa_2. */
double spd_spectrum_low_share(const spd_spectrum *spectrum);
double spd_spectrum_high_share(const spd_spectrum *spectrum);

enum { SPD_CORNER_OCTAVES = 58, SPD_CORNER_STEPS = 8 };

/** kappa_2^(-1/3) against zeta, so that no root is sought for each point. */
typedef struct {
    double kolmogorov;
    double zeta_limit, inverse_limit, inverse_kolmogorov;
    struct {
        double value, slope;
    } nodes[SPD_CORNER_OCTAVES * SPD_CORNER_STEPS + 2];
} spd_corner_table;

typedef struct {
    double low, high;             /**< kappa_1^(-1/3) and kappa_2^(-1/3) */
    double low_power, high_power; /**< their derivatives d ln / d ln zeta */
} spd_corners;

spd_status spd_corner_table_fill(spd_corner_table *table, double kolmogorov, spd_error *error);

/** A zeta beyond the table, which reaches below 1e-18, is held at its end. */
spd_corners spd_corner_table_read(const spd_corner_table *table, double zeta);

#endif

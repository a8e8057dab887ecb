#include "fibers/chain/drag.h"

#include "fibers/chain/octaves.h"
#include "vec3.h"

static const double OSEEN_OFFSET = 2.0022;

static spd_resistance oseen_range(double n)
{
    const double s = OSEEN_OFFSET - log(n), t = 2 * s - 1;
    return (spd_resistance){
        .normal = 4 * M_PI / s * (1 - n * n * (s * s - s / 2 + 5.0 / 16) / (32 * s)),
        .tangential = 4 * M_PI / t * (1 - n * n * (2 * s * s - 2 * s + 1) / (16 * t)),
        .steepness = 1 / s};
}

/* The fitted range, and the heat transfer, by squares of Reynolds numbers. */

static double fitted_normal(double square)
{
    const double x = log(square) / 2;
    return exp(1.6911 + x * (1 - 0.67222 + x * (0.033287 + x * 0.0035015)));
}

static double fitted_tangential(double square)
{
    const double x = log(square) / 2;
    return exp(1.1552 + x * (1 - 0.68479 + x * (0.014884 + x * 0.00074966)));
}

static double fitted_steepness(double square)
{
    const double x = log(square) / 2;
    return 0.32778 + x * (0.066574 + x * 0.0105045);
}

static double nusselt_of(double square)
{
    return 0.42 * exp(0.167 * log(square));
}

/* Their logarithms and powers would be a seventh of a jet's mechanics. */
static spd_octave_table normals, tangentials, steepnesses, nusselts;

__attribute__((constructor)) static void fill_tables(void)
{
    spd_octave_table_fill(&normals, fitted_normal);
    spd_octave_table_fill(&tangentials, fitted_tangential);
    spd_octave_table_fill(&steepnesses, fitted_steepness);
    spd_octave_table_fill(&nusselts, nusselt_of);
}

static spd_resistance boundary_layer_range(double n)
{
    const double root = sqrt(n);
    return (spd_resistance){2 * root + n / 2, 2 * root, (2 + root) / (4 + root), 0};
}

/** The cubic that starts flat at `stokes` and has `value` and `slope` at n. */
static spd_creeping_fit join(double stokes, double n, double value, double slope)
{
    const double rise = value - stokes;
    return (spd_creeping_fit){stokes, (3 * rise - slope * n) / (n * n),
                              (slope * n - 2 * rise) / (n * n * n)};
}

spd_line_drag spd_line_drag_make(double slenderness)
{
    const double lambda = log(4 / spd_min(slenderness, SPD_JET_SLENDERNESS));
    const double normal = (4 * M_PI * lambda - M_PI) / (lambda * lambda);
    const double tangential = (2 * M_PI * lambda + M_PI / 2) / (lambda * lambda);
    const double n = 2 * exp(OSEEN_OFFSET - 4 * M_PI / normal), step = 1e-5 * n;
    const spd_resistance at = oseen_range(n);
    const spd_resistance above = oseen_range(n + step), below = oseen_range(n - step);
    return (spd_line_drag){
        n, join(normal, n, at.normal, (above.normal - below.normal) / (2 * step)),
        join(tangential, n, at.tangential, (above.tangential - below.tangential) / (2 * step)), 0};
}

static double creep(const spd_creeping_fit *fit, double n)
{
    return fit->stokes + n * n * (fit->square + n * fit->cube);
}

static inline spd_resistance resistance_of(const spd_line_drag *drag, double square)
{
    // Creeping flow ends below n = 0.1 for every slenderness.
    if (square >= 0.1 * 0.1 && square <= 100 * 100) {
        return (spd_resistance){spd_octave_table_read(&normals, square),
                                spd_octave_table_read(&tangentials, square),
                                spd_octave_table_read(&steepnesses, square), 0};
    }
    const double n = sqrt(square);
    if (n < drag->creeping_below) {
        return (spd_resistance){creep(&drag->normal, n), creep(&drag->tangential, n), 0, 0};
    }
    return n < 1 ? oseen_range(n) : boundary_layer_range(n);
}

spd_resistance spd_line_drag_resistance(const spd_line_drag *drag, double n)
{
    return resistance_of(drag, n * n);
}

spd_resistance spd_line_drag_inclined(const spd_line_drag *drag, double along_squared,
                                      double across_squared)
{
    spd_resistance r = resistance_of(drag, across_squared);
    if (drag->skin_friction > 0) {
        /* The force per length is pi d C_f rho u^2/2. */
        const double power = 1 - 0.61;
        const double axial = M_PI / 2 * drag->skin_friction * pow(along_squared, power / 2);
        if (axial > r.tangential) {
            r.tangential = axial;
            r.axial_steepness = power;
        }
    }
    return r;
}

double spd_line_nusselt(double along_squared, double across_squared)
{
    /* The 0.01 keeps the power smooth for a fiber at rest in the air. */
    const double square = along_squared + 64 * across_squared + 0.01;
    return spd_octave_table_covers(square) ? spd_octave_table_read(&nusselts, square)
                                           : nusselt_of(square);
}

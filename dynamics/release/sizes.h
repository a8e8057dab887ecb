/* Distributions of particle diameter. */
#ifndef SPD_SIZES_H
#define SPD_SIZES_H

#include "spindrift/base.h"

typedef enum {
    SPD_SIZES_FIXED,
    SPD_SIZES_UNIFORM,
    SPD_SIZES_LOG_NORMAL,
    SPD_SIZES_ROSIN_RAMMLER,
    SPD_SIZES_TABLE
} spd_sizes_kind;

/** A point of a cumulative distribution. Straight lines join them, so two at one diameter put
 *  the share between them at exactly that size. */
typedef struct {
    double diameter; /**< [m] */
    double below;    /**< 0 at the first point, 1 at the last */
} spd_size_knot;

typedef struct {
    spd_sizes_kind kind;
    bool by_mass;    /**< the shares are of the mass, not of the number */
    double scale;    /**< [m] the fixed diameter, the median, or Rosin and Rammler's size */
    double spread;   /**< the geometric standard deviation, or Rosin and Rammler's exponent */
    double min, max; /**< [m] the ends of a uniform distribution, or where the other two are cut */
    size_t knot_count;
    const spd_size_knot *knots;
} spd_sizes;

/** The diameter [m] with the share `below` of the distribution under it; 0 < below < 1. */
double spd_sizes_quantile(const spd_sizes *sizes, double below);

/** The share of a log-normal or Rosin-Rammler distribution that `min` and `max` leave. */
double spd_sizes_kept(const spd_sizes *sizes);

#endif

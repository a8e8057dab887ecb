/* CVODE's BDF methods for a system that solves its own Newton equations. A fiber's stiff directions
 * turn with it, so a Jacobian kept from an earlier step is of no use; its own is cheap enough to
 * be built and factored in every iteration. */
#ifndef SPD_FIBERS_BDF_H
#define SPD_FIBERS_BDF_H

#include "world.h"

typedef struct {
    /** y' at (time, y). False asks for a shorter step. */
    bool (*derive)(void *context, double time, const double *y, double *slope);
    /** Overwrites b with (I - gamma J)^-1 b, with J taken at the last call of `derive`. */
    bool (*solve)(void *context, double gamma, double *b);
    /** One over the error allowed in each unknown; 0 leaves it out of the error test. */
    void (*weigh)(void *context, const double *y, double *weights);
    double newton_share; /**< of the allowed error that Newton's iteration may leave */
} spd_stiff_system;

typedef struct {
    size_t size;
    const double *y;
    const double *slope;         /**< y', or NULL to derive it */
    double time, step, end_time; /**< [s] */
} spd_bdf_origin;

typedef struct spd_bdf spd_bdf;

/** A stepper holds no history from before its start, so a run can be resumed at any start. */
spd_status spd_bdf_create(const spd_stiff_system *system, void *context, spd_bdf **stepper,
                          spd_error *error);
void spd_bdf_free(spd_bdf *stepper);
spd_status spd_bdf_start(spd_bdf *stepper, const spd_bdf_origin *origin, spd_error *error);

/** Takes one step from `time`, no longer than `longest` [s]. Returns NULL, or why it could not. */
const char *spd_bdf_step(spd_bdf *stepper, double longest, double *time, double *y);

/** y at a time within the last step. */
void spd_bdf_interpolate(spd_bdf *stepper, double time, double *y);

/** [s] what CVODE would try next. */
double spd_bdf_next_step(const spd_bdf *stepper);

/** The unknown with the largest weighted error in the last attempt. */
size_t spd_bdf_worst(spd_bdf *stepper);

/** Adds the work since the start. */
void spd_bdf_count(const spd_bdf *stepper, spd_work *work);

#endif

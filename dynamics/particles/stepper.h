/* CVODE for the six unknowns of one particle, a step at a time. */
#ifndef SPD_STEPPER_H
#define SPD_STEPPER_H

#include "spindrift/base.h"

enum { SPD_STEPPER_SIZE = 6 };

typedef struct {
    void *data;
    /** False if the state is unusable; the solver then tries a shorter step. */
    bool (*slope)(void *data, double time, const double *state, double *slope);
    /** Replaces `vector` by (I - gamma J)^-1 vector, for any approximate Jacobian J. */
    void (*solve)(void *data, double gamma, double *vector);
    /** The reciprocals of the errors that the next step may make. */
    void (*weigh)(void *data, const double *state, double *weights);
} spd_system;

typedef enum { SPD_ADAMS, SPD_BDF } spd_method;

typedef struct spd_stepper spd_stepper;

spd_status spd_stepper_create(const spd_system *system, spd_stepper **stepper, spd_error *error);
void spd_stepper_free(spd_stepper *stepper);

/** Forgets all that came before. A `first_step` [s] of 0 lets the solver choose. */
void spd_stepper_restart(spd_stepper *stepper, spd_method method, double time, const double *state,
                         double first_step, double end_time);

/** One step of at most `longest` [s]; `time` receives its end. */
spd_status spd_stepper_step(spd_stepper *stepper, double longest, double *time, spd_error *error);

/** The state at the last step's end. */
const double *spd_stepper_state(const spd_stepper *stepper);

/** The state (order 0) or its slope (order 1) at a time within the last step. */
void spd_stepper_interpolate(spd_stepper *stepper, double time, int order, double *values);

/** The length [s] that the next step will try. */
double spd_stepper_next_step(const spd_stepper *stepper);

/** Steps rejected since the last restart. */
uint64_t spd_stepper_rejections(const spd_stepper *stepper);

#endif

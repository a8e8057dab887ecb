/* CVODE, a step at a time, for any number of unknowns. A system solves its own Newton equations:
 * a particle's have a closed form, and a fiber's stiff directions turn with it, so that a Jacobian
 * kept from an earlier step would be of no use. */
#ifndef SPD_CORE_SOLVER_H
#define SPD_CORE_SOLVER_H

#include "world.h"

/** The weight of an unknown that is left out of the error test, but still has to be solved for. */
#define SPD_UNTESTED 1e-100

typedef struct {
    /** y' at (time, y). False asks for a shorter step. */
    bool (*derive)(void *context, double time, const double *y, double *slope);
    /** Overwrites b with (I - gamma J)^-1 b, with J taken, however roughly, at the last call of
     *  `derive`. False asks for a shorter step. */
    bool (*solve)(void *context, double gamma, double *b);
    /** One over the error allowed in each unknown, or SPD_UNTESTED. */
    void (*weigh)(void *context, const double *y, double *weights);
    double newton_share; /**< of the allowed error that Newton's iteration may leave */
    int highest_order;
    double least_growth; /**< step and order stay as they are unless the step gains this factor */
} spd_system;

typedef enum { SPD_ADAMS, SPD_BDF } spd_method;

typedef struct {
    spd_method method;
    size_t size;
    const double *y;
    const double *slope;         /**< y', or NULL to derive it */
    bool is_nearly_linear;       /**< one Newton iteration is enough */
    double time, step, end_time; /**< [s]; the first step to try is positive */
} spd_solver_origin;

typedef struct spd_solver spd_solver;

spd_status spd_solver_create(const spd_system *system, void *context, spd_solver **solver,
                             spd_error *error);
void spd_solver_free(spd_solver *solver);

/** Forgets all that came before, so a run can be resumed at any start. */
spd_status spd_solver_start(spd_solver *solver, const spd_solver_origin *origin, spd_error *error);

/** Takes one step from `time` that ends no later than `latest` [s], and sets `time` and `y` to its
 *  end. Returns NULL, or why it could not. */
const char *spd_solver_step(spd_solver *solver, double latest, double *time, double *y);

/** y (order 0) or its slope (order 1) at a time within the last step. */
void spd_solver_interpolate(spd_solver *solver, double time, int order, double *values);

/** [s] what CVODE would try next. */
double spd_solver_next_step(const spd_solver *solver);

/** Of the last step. */
int spd_solver_order(const spd_solver *solver);

/** The unknown with the largest weighted error in the last attempt. */
size_t spd_solver_worst(spd_solver *solver);

/** Adds the work since the start, once for each start. */
void spd_solver_count(const spd_solver *solver, spd_work *work);

/** Whether CVODE would refuse to go from `time` to `end` [s], as they differ only by rounding. */
static inline bool spd_solver_is_at(double time, double end)
{
    return end - time <= 1e-13 * end;
}

#endif

#include "core/solver.h"

#include <cvode/cvode.h>
#include <stdlib.h>
#include <string.h>

#include "core/vector.h"
#include "fail.h"
#include "vec3.h"

/** In one step. Each shortens it about fourfold, so this many reach the rounding error. */
enum { MOST_FAILURES = 40 };

/** CVODE skips the solve, and so takes an explicit step, if the residual's norm is below this share
 *  of the tolerance. That would let a stiff unknown outside the error test run away. */
static const double ALWAYS_SOLVE = 1e-200;

struct spd_solver {
    const spd_system *system;
    void *context;
    SUNContext sundials;
    SUNLinearSolver linear;
    N_Vector view; /**< pointed at the caller's arrays in turn */
    SUNNonlinearSolver single_pass;
    /** By method and by whether nearly linear; made when first needed for the view's size. */
    void *memories[2][2];
    void *cvode;         /**< of the method in use */
    const double *slope; /**< answers CVODE's first question */
    double end_time;     /**< [s] */
    bool is_at_stop;
};

#if SUNDIALS_VERSION_MAJOR >= 7
#define NO_COMMUNICATOR SUN_COMM_NULL

static int silence(spd_solver *solver)
{
    SUNLogger logger;
    return SUNContext_ClearErrHandlers(solver->sundials) ||
           SUNContext_GetLogger(solver->sundials, &logger) ||
           SUNLogger_SetWarningFilename(logger, "/dev/null");
}
#else
#define NO_COMMUNICATOR NULL

static int silence(spd_solver *solver)
{
    return CVodeSetErrFile(solver->cvode, NULL);
}
#endif

static int derive(double time, N_Vector y, N_Vector slope, void *data)
{
    spd_solver *solver = data;
    if (solver->slope) {
        memcpy(NV_DATA_S(slope), solver->slope, (size_t)NV_LENGTH_S(y) * sizeof(double));
        solver->slope = NULL;
        return 0;
    }
    return solver->system->derive(solver->context, time, NV_DATA_S(y), NV_DATA_S(slope)) ? 0 : 1;
}

static int weigh(N_Vector y, N_Vector weights, void *data)
{
    spd_solver *solver = data;
    solver->system->weigh(solver->context, NV_DATA_S(y), NV_DATA_S(weights));
    return 0;
}

static SUNLinearSolver_Type linear_type(SUNLinearSolver linear)
{
    (void)linear;
    return SUNLINEARSOLVER_MATRIX_EMBEDDED;
}

static int solve(SUNLinearSolver linear, SUNMatrix matrix, N_Vector x, N_Vector b, double tolerance)
{
    (void)matrix;
    (void)tolerance;
    spd_solver *solver = linear->content;
    double gamma;
    CVodeGetCurrentGamma(solver->cvode, &gamma);
    x->ops->nvscale(1, b, x);
    return solver->system->solve(solver->context, gamma, NV_DATA_S(x)) ? 0 : SUNLS_CONV_FAIL;
}

static SUNNonlinearSolver_Type nonlinear_type(SUNNonlinearSolver nonlinear)
{
    (void)nonlinear;
    return SUNNONLINEARSOLVER_ROOTFIND;
}

/** CVODE takes no nonlinear solver without this. */
static int ignore_residual(SUNNonlinearSolver nonlinear, SUNNonlinSolSysFn residual)
{
    (void)nonlinear;
    (void)residual;
    return 0;
}

/** One of Newton's iterations from the prediction, without the norms and copies with which
 *  CVODE's own would find that one was enough. */
static int correct_once(SUNNonlinearSolver nonlinear, N_Vector prediction, N_Vector correction,
                        N_Vector weights, double tolerance, int must_set_up, void *cvode)
{
    (void)weights;
    (void)tolerance;
    (void)must_set_up;
    spd_solver *solver = nonlinear->content;
    double time, gamma, history_share, *b = NV_DATA_S(correction);
    N_Vector history, unused[3];
    void *data;
    CVodeGetNonlinearSystemData(cvode, &time, &unused[0], &unused[1], &unused[2], &gamma,
                                &history_share, &history, &data);
    if (derive(time, prediction, correction, solver) != 0) {
        return SUN_NLS_CONV_RECVR;
    }
    correction->ops->nvlinearsum(gamma, correction, -history_share, history, correction);
    return solver->system->solve(solver->context, gamma, b) ? 0 : SUN_NLS_CONV_RECVR;
}

spd_status spd_solver_create(const spd_system *system, void *context, spd_solver **solver,
                             spd_error *error)
{
    spd_solver *made = *solver = calloc(1, sizeof *made);
    SPD_ALLOCATED(made, error);
    made->system = system;
    made->context = context;
    SPD_ALLOCATED(SUNContext_Create(NO_COMMUNICATOR, &made->sundials) == 0, error);
    made->linear = SUNLinSolNewEmpty(made->sundials);
    SPD_ALLOCATED(made->linear, error);
    made->linear->content = made;
    made->linear->ops->gettype = linear_type;
    made->linear->ops->solve = solve;
    made->single_pass = SUNNonlinSolNewEmpty(made->sundials);
    SPD_ALLOCATED(made->single_pass, error);
    made->single_pass->content = made;
    made->single_pass->ops->gettype = nonlinear_type;
    made->single_pass->ops->solve = correct_once;
    made->single_pass->ops->setsysfn = ignore_residual;
    return SPD_OK;
}

static void free_memories(spd_solver *solver)
{
    for (int i = 0; i < 4; i++) {
        CVodeFree(&solver->memories[i / 2][i % 2]);
    }
    N_VDestroy(solver->view);
    solver->view = NULL;
}

void spd_solver_free(spd_solver *solver)
{
    if (!solver) {
        return;
    }
    free_memories(solver);
    SUNLinSolFreeEmpty(solver->linear);
    SUNNonlinSolFreeEmpty(solver->single_pass);
    if (solver->sundials) {
        SUNContext_Free(&solver->sundials);
    }
    free(solver);
}

static N_Vector view_of(spd_solver *solver, const double *values)
{
    NV_DATA_S(solver->view) = (double *)values;
    return solver->view;
}

static int set_corrector(spd_solver *solver, const spd_solver_origin *origin)
{
    if (origin->is_nearly_linear) {
        return CVodeSetNonlinearSolver(solver->cvode, solver->single_pass);
    }
    return CVodeSetLinearSolver(solver->cvode, solver->linear, NULL) ||
           CVodeSetEpsLin(solver->cvode, ALWAYS_SOLVE) ||
           CVodeSetNonlinConvCoef(solver->cvode, solver->system->newton_share);
}

static bool create_memory(spd_solver *solver, const spd_solver_origin *origin)
{
    const spd_system *system = solver->system;
    void *cvode = solver->cvode = solver->memories[origin->method][origin->is_nearly_linear] =
        CVodeCreate(origin->method == SPD_ADAMS ? CV_ADAMS : CV_BDF, solver->sundials);
    // A lower bound of 0 shortens no step that succeeded, and means that in every version.
    return cvode &&
           !(silence(solver) || CVodeSetMaxOrd(cvode, system->highest_order) ||
             CVodeInit(cvode, derive, origin->time, view_of(solver, origin->y)) ||
             CVodeSetUserData(cvode, solver) || CVodeWFtolerances(cvode, weigh) ||
             set_corrector(solver, origin) || CVodeSetMaxErrTestFails(cvode, MOST_FAILURES) ||
             CVodeSetMaxConvFails(cvode, MOST_FAILURES) || CVodeSetMaxHnilWarns(cvode, -1) ||
             CVodeSetEtaFixedStepBounds(cvode, 0, system->least_growth));
}

spd_status spd_solver_start(spd_solver *solver, const spd_solver_origin *origin, spd_error *error)
{
    if (!solver->view || (size_t)NV_LENGTH_S(solver->view) != origin->size) {
        free_memories(solver);
        solver->view = spd_vector_create(origin->size, solver->sundials);
        SPD_ALLOCATED(solver->view, error);
    }
    solver->cvode = solver->memories[origin->method][origin->is_nearly_linear];
    solver->slope = origin->slope;
    solver->is_at_stop = true;
    solver->end_time = origin->end_time;
    const bool is_ready =
        solver->cvode ? !CVodeReInit(solver->cvode, origin->time, view_of(solver, origin->y))
                      : create_memory(solver, origin);
    if (!is_ready || CVodeSetInitStep(solver->cvode, origin->step)) {
        free_memories(solver);
        return SPD_FAIL(SPD_FAILED, error, "CVODE could not be set up");
    }
    return SPD_OK;
}

static const char *cause_of(int flag)
{
    switch (flag) {
    case CV_ERR_FAILURE:
        return "no step is short enough to meet the tolerance";
    case CV_CONV_FAILURE:
        return "Newton's iteration does not converge";
    case CV_TOO_MUCH_ACC:
        return "the tolerance is below the rounding error";
    default:
        return "the forces cannot be evaluated";
    }
}

const char *spd_solver_step(spd_solver *solver, double latest, double *time, double *y)
{
    /* CVODE's maximum step binds only when it grows a step, so the limit is a stop time. CVODE also
     * cuts the step after this one to a stop time not yet reached, so one that does not bind is
     * left unset. At a start or a stop it does not say what it will try. */
    const bool binds = latest < solver->end_time &&
                       (solver->is_at_stop || *time + spd_solver_next_step(solver) >= latest);
    CVodeSetStopTime(solver->cvode, spd_min(binds ? spd_max(latest, *time * (1 + 1e-12)) : INFINITY,
                                            solver->end_time));
    const int flag = CVode(solver->cvode, solver->end_time, view_of(solver, y), time, CV_ONE_STEP);
    solver->is_at_stop = flag == CV_TSTOP_RETURN;
    return flag >= 0 ? NULL : cause_of(flag);
}

void spd_solver_interpolate(spd_solver *solver, double time, int order, double *values)
{
    CVodeGetDky(solver->cvode, time, order, view_of(solver, values));
}

double spd_solver_next_step(const spd_solver *solver)
{
    double step;
    CVodeGetCurrentStep(solver->cvode, &step);
    return step;
}

int spd_solver_order(const spd_solver *solver)
{
    int order;
    CVodeGetLastOrder(solver->cvode, &order);
    return order;
}

size_t spd_solver_worst(spd_solver *solver)
{
    N_Vector errors = N_VClone(solver->view), weights = N_VClone(solver->view);
    size_t worst = 0;
    if (errors && weights) {
        CVodeGetEstLocalErrors(solver->cvode, errors);
        CVodeGetErrWeights(solver->cvode, weights);
        N_VProd(errors, weights, errors);
        for (sunindextype i = 0; i < NV_LENGTH_S(errors); i++) {
            if (fabs(NV_Ith_S(errors, i)) > fabs(NV_Ith_S(errors, worst))) {
                worst = (size_t)i;
            }
        }
    }
    N_VDestroy(errors);
    N_VDestroy(weights);
    return worst;
}

void spd_solver_count(const spd_solver *solver, spd_work *work)
{
    long steps = 0, inaccurate = 0, diverged = 0;
    CVodeGetNumSteps(solver->cvode, &steps);
    CVodeGetNumErrTestFails(solver->cvode, &inaccurate);
    CVodeGetNumStepSolveFails(solver->cvode, &diverged);
    work->steps += (uint64_t)steps;
    work->rejected_steps += (uint64_t)(inaccurate + diverged);
    work->restarts++;
}

#include "fibers/bdf.h"

#include <cvode/cvode.h>
#include <math.h>
#include <stdlib.h>

#include "fail.h"
#include "fibers/vector.h"

/* Higher orders amplify the undamped waves that run along a fiber. */
enum { MAX_ORDER = 2, MAX_FAILURES = 40 };

/** CVODE keeps its step and order unless it gains this much, to spare a Jacobian that we rebuild
 *  anyway. Its own threshold holds it at first order after a restart. */
static const double LEAST_GROWTH = 1.001;

struct spd_bdf {
    const spd_stiff_system *system;
    void *context;
    SUNContext sundials;
    SUNLinearSolver solver;
    void *cvode;
    N_Vector view;       /**< pointed at the caller's arrays in turn */
    const double *slope; /**< answers CVODE's first question */
    double end_time;     /**< [s] */
};

#if SUNDIALS_VERSION_MAJOR >= 7
#define NO_COMMUNICATOR SUN_COMM_NULL

static int silence(spd_bdf *stepper)
{
    SUNLogger logger;
    return SUNContext_ClearErrHandlers(stepper->sundials) ||
           SUNContext_GetLogger(stepper->sundials, &logger) ||
           SUNLogger_SetWarningFilename(logger, "/dev/null");
}
#else
#define NO_COMMUNICATOR NULL

static int silence(spd_bdf *stepper)
{
    return CVodeSetErrFile(stepper->cvode, NULL);
}
#endif

static int derive(double time, N_Vector y, N_Vector slope, void *data)
{
    spd_bdf *stepper = data;
    if (stepper->slope) {
        for (sunindextype i = 0; i < NV_LENGTH_S(y); i++) {
            NV_Ith_S(slope, i) = stepper->slope[i];
        }
        stepper->slope = NULL;
        return 0;
    }
    return stepper->system->derive(stepper->context, time, NV_DATA_S(y), NV_DATA_S(slope)) ? 0 : 1;
}

static int weigh(N_Vector y, N_Vector weights, void *data)
{
    spd_bdf *stepper = data;
    stepper->system->weigh(stepper->context, NV_DATA_S(y), NV_DATA_S(weights));
    return 0;
}

static SUNLinearSolver_Type solver_type(SUNLinearSolver solver)
{
    (void)solver;
    return SUNLINEARSOLVER_MATRIX_EMBEDDED;
}

static int solve(SUNLinearSolver solver, SUNMatrix matrix, N_Vector x, N_Vector b, double tolerance)
{
    (void)matrix;
    (void)tolerance;
    spd_bdf *stepper = solver->content;
    double gamma;
    CVodeGetCurrentGamma(stepper->cvode, &gamma);
    N_VScale(1, b, x);
    return stepper->system->solve(stepper->context, gamma, NV_DATA_S(x)) ? 0 : SUNLS_CONV_FAIL;
}

spd_status spd_bdf_create(const spd_stiff_system *system, void *context, spd_bdf **stepper,
                          spd_error *error)
{
    spd_bdf *made = *stepper = calloc(1, sizeof *made);
    SPD_ALLOCATED(made, error);
    made->system = system;
    made->context = context;
    SPD_ALLOCATED(SUNContext_Create(NO_COMMUNICATOR, &made->sundials) == 0, error);
    made->solver = SUNLinSolNewEmpty(made->sundials);
    SPD_ALLOCATED(made->solver, error);
    made->solver->content = made;
    made->solver->ops->gettype = solver_type;
    made->solver->ops->solve = solve;
    return SPD_OK;
}

static void stop(spd_bdf *stepper)
{
    CVodeFree(&stepper->cvode);
    N_VDestroy(stepper->view);
    stepper->view = NULL;
}

void spd_bdf_free(spd_bdf *stepper)
{
    if (!stepper) {
        return;
    }
    stop(stepper);
    SUNLinSolFreeEmpty(stepper->solver);
    if (stepper->sundials) {
        SUNContext_Free(&stepper->sundials);
    }
    free(stepper);
}

static N_Vector view_of(spd_bdf *stepper, const double *values)
{
    NV_DATA_S(stepper->view) = (double *)values;
    return stepper->view;
}

spd_status spd_bdf_start(spd_bdf *stepper, const spd_bdf_origin *origin, spd_error *error)
{
    stop(stepper);
    stepper->view = N_VNewEmpty_Serial((sunindextype)origin->size, stepper->sundials);
    void *cvode = stepper->cvode = CVodeCreate(CV_BDF, stepper->sundials);
    SPD_ALLOCATED(stepper->view && cvode, error);
    spd_vector_speed_up(stepper->view);
    stepper->slope = origin->slope;
    stepper->end_time = origin->end_time;
    const bool failed =
        silence(stepper) || CVodeSetMaxOrd(cvode, MAX_ORDER) ||
        CVodeInit(cvode, derive, origin->time, view_of(stepper, origin->y)) ||
        CVodeSetUserData(cvode, stepper) || CVodeWFtolerances(cvode, weigh) ||
        CVodeSetLinearSolver(cvode, stepper->solver, NULL) ||
        CVodeSetNonlinConvCoef(cvode, stepper->system->newton_share) ||
        CVodeSetMaxErrTestFails(cvode, MAX_FAILURES) || CVodeSetMaxConvFails(cvode, MAX_FAILURES) ||
        CVodeSetEtaFixedStepBounds(cvode, 1, LEAST_GROWTH) || CVodeSetInitStep(cvode, origin->step);
    return failed ? SPD_FAIL(SPD_FAILED, error, "CVODE could not be set up") : SPD_OK;
}

const char *spd_bdf_step(spd_bdf *stepper, double longest, double *time, double *y)
{
    /* A maximum step would bind only from the step after this one. */
    const double limit = *time + fmax(longest, 1e-12 * *time);
    CVodeSetStopTime(stepper->cvode, fmin(limit, stepper->end_time));
    const int flag =
        CVode(stepper->cvode, stepper->end_time, view_of(stepper, y), time, CV_ONE_STEP);
    if (flag >= 0) {
        return NULL;
    }
    return flag == CV_ERR_FAILURE    ? "no step is short enough to meet the tolerance"
           : flag == CV_CONV_FAILURE ? "Newton's iteration does not converge"
                                     : "the forces cannot be evaluated";
}

void spd_bdf_interpolate(spd_bdf *stepper, double time, double *y)
{
    CVodeGetDky(stepper->cvode, time, 0, view_of(stepper, y));
}

double spd_bdf_next_step(const spd_bdf *stepper)
{
    double step;
    CVodeGetCurrentStep(stepper->cvode, &step);
    return step;
}

size_t spd_bdf_worst(spd_bdf *stepper)
{
    N_Vector errors = N_VClone(stepper->view), weights = N_VClone(stepper->view);
    size_t worst = 0;
    if (errors && weights) {
        CVodeGetEstLocalErrors(stepper->cvode, errors);
        CVodeGetErrWeights(stepper->cvode, weights);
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

void spd_bdf_count(const spd_bdf *stepper, spd_work *work)
{
    long steps = 0, inaccurate = 0, diverged = 0;
    CVodeGetNumSteps(stepper->cvode, &steps);
    CVodeGetNumErrTestFails(stepper->cvode, &inaccurate);
    CVodeGetNumStepSolveFails(stepper->cvode, &diverged);
    work->steps += (uint64_t)steps;
    work->rejected_steps += (uint64_t)(inaccurate + diverged);
    work->restarts++;
}

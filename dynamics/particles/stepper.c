#include "particles/stepper.h"

#include <cvode/cvode.h>
#include <stdlib.h>
#include <string.h>

#include "fail.h"
#include "particles/small_vector.h"

/** Above this order a step's path is no longer close to the cubic that walls are tested with. */
enum { HIGHEST_ORDER = 5 };

typedef struct {
    void *cvode;
    SUNLinearSolver solver;
    const spd_system *system;
} method_memory;

struct spd_stepper {
    spd_system system;
    SUNContext context;
    N_Vector state, scratch;
    method_memory methods[2];
    void *cvode; /**< of the method in use */
    double end_time;
};

static int call_slope(double time, N_Vector state, N_Vector slope, void *data)
{
    const spd_system *system = data;
    return system->slope(system->data, time, NV_DATA_S(state), NV_DATA_S(slope)) ? 0 : 1;
}

static int call_weigh(N_Vector state, N_Vector weights, void *data)
{
    const spd_system *system = data;
    system->weigh(system->data, NV_DATA_S(state), NV_DATA_S(weights));
    return 0;
}

static int call_solve(SUNLinearSolver solver, SUNMatrix unused, N_Vector solution,
                      N_Vector right_side, double tolerance)
{
    (void)unused;
    (void)tolerance;
    const method_memory *method = solver->content;
    double gamma;
    CVodeGetCurrentGamma(method->cvode, &gamma);
    memcpy(NV_DATA_S(solution), NV_DATA_S(right_side), SPD_STEPPER_SIZE * sizeof(double));
    method->system->solve(method->system->data, gamma, NV_DATA_S(solution));
    return 0;
}

static SUNLinearSolver_Type solver_type(SUNLinearSolver solver)
{
    (void)solver;
    return SUNLINEARSOLVER_MATRIX_EMBEDDED;
}

static bool create_method(spd_stepper *stepper, spd_method which)
{
    method_memory *method = &stepper->methods[which];
    method->system = &stepper->system;
    method->cvode = CVodeCreate(which == SPD_ADAMS ? CV_ADAMS : CV_BDF, stepper->context);
    method->solver = SUNLinSolNewEmpty(stepper->context);
    if (!method->cvode || !method->solver) {
        return false;
    }
    method->solver->content = method;
    method->solver->ops->gettype = solver_type;
    method->solver->ops->solve = call_solve;
#if SUNDIALS_VERSION_MAJOR < 7
    CVodeSetErrFile(method->cvode, NULL);
#endif
    return CVodeSetMaxOrd(method->cvode, HIGHEST_ORDER) == CV_SUCCESS &&
           CVodeInit(method->cvode, call_slope, 0, stepper->state) == CV_SUCCESS &&
           CVodeSetUserData(method->cvode, &stepper->system) == CV_SUCCESS &&
           CVodeWFtolerances(method->cvode, call_weigh) == CV_SUCCESS &&
           CVodeSetLinearSolver(method->cvode, method->solver, NULL) == CV_SUCCESS &&
           CVodeSetMaxErrTestFails(method->cvode, 40) == CV_SUCCESS &&
           CVodeSetMaxConvFails(method->cvode, 40) == CV_SUCCESS &&
           CVodeSetMaxHnilWarns(method->cvode, -1) == CV_SUCCESS;
}

static bool set_up(spd_stepper *stepper)
{
#if SUNDIALS_VERSION_MAJOR < 7
    if (SUNContext_Create(NULL, &stepper->context) != 0) {
        return false;
    }
#else
    if (SUNContext_Create(SUN_COMM_NULL, &stepper->context) != 0) {
        return false;
    }
    SUNContext_ClearErrHandlers(stepper->context);
#endif
    stepper->state = spd_small_vector_create(stepper->context);
    stepper->scratch = spd_small_vector_create(stepper->context);
    return stepper->state && stepper->scratch && create_method(stepper, SPD_ADAMS) &&
           create_method(stepper, SPD_BDF);
}

spd_status spd_stepper_create(const spd_system *system, spd_stepper **stepper, spd_error *error)
{
    *stepper = calloc(1, sizeof **stepper);
    SPD_ALLOCATED(*stepper, error);
    (*stepper)->system = *system;
    if (!set_up(*stepper)) {
        spd_stepper_free(*stepper);
        *stepper = NULL;
        return SPD_FAIL(SPD_FAILED, error, "CVODE could not be set up");
    }
    return SPD_OK;
}

void spd_stepper_free(spd_stepper *stepper)
{
    if (!stepper) {
        return;
    }
    for (int i = 0; i < 2; i++) {
        CVodeFree(&stepper->methods[i].cvode);
        SUNLinSolFreeEmpty(stepper->methods[i].solver);
    }
    N_VDestroy(stepper->state);
    N_VDestroy(stepper->scratch);
    SUNContext_Free(&stepper->context);
    free(stepper);
}

void spd_stepper_restart(spd_stepper *stepper, spd_method method, double time, const double *state,
                         double first_step, double end_time)
{
    stepper->cvode = stepper->methods[method].cvode;
    stepper->end_time = end_time;
    memcpy(NV_DATA_S(stepper->state), state, SPD_STEPPER_SIZE * sizeof(double));
    CVodeReInit(stepper->cvode, time, stepper->state);
    CVodeSetInitStep(stepper->cvode, first_step);
    CVodeSetStopTime(stepper->cvode, end_time);
}

static const char *cause_of(int flag)
{
    switch (flag) {
    case CV_ERR_FAILURE:
        return "no step was short enough to meet the tolerance";
    case CV_CONV_FAILURE:
        return "the corrector did not converge";
    case CV_TOO_MUCH_ACC:
        return "the tolerance is below the rounding error";
    default:
        return "the motion is not finite";
    }
}

spd_status spd_stepper_step(spd_stepper *stepper, double longest, double *time, spd_error *error)
{
    CVodeSetMaxStep(stepper->cvode, longest);
    const int flag = CVode(stepper->cvode, stepper->end_time, stepper->state, time, CV_ONE_STEP);
    return flag >= 0 ? SPD_OK
                     : SPD_FAIL(SPD_FAILED, error, "%s (CVODE flag %d)", cause_of(flag), flag);
}

const double *spd_stepper_state(const spd_stepper *stepper)
{
    return NV_DATA_S(stepper->state);
}

void spd_stepper_interpolate(spd_stepper *stepper, double time, int order, double *values)
{
    CVodeGetDky(stepper->cvode, time, order, stepper->scratch);
    memcpy(values, NV_DATA_S(stepper->scratch), SPD_STEPPER_SIZE * sizeof(double));
}

double spd_stepper_next_step(const spd_stepper *stepper)
{
    double step;
    CVodeGetCurrentStep(stepper->cvode, &step);
    return step;
}

uint64_t spd_stepper_rejections(const spd_stepper *stepper)
{
    long inaccurate, unconverged;
    CVodeGetNumErrTestFails(stepper->cvode, &inaccurate);
    CVodeGetNumNonlinSolvConvFails(stepper->cvode, &unconverged);
    return (uint64_t)(inaccurate + unconverged);
}

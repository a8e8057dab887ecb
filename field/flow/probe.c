/* Asking a flow: the domain's values, then the formulas, then what follows from both. */
#include <pthread.h>
#include <stdlib.h>

#include "fail.h"
#include "flow/flow_private.h"
#include "flow/lookahead.h"
#include "flow/vapour.h"

struct spd_probe {
    const spd_flow *flow;
    const spd_domain_kind *kind;
    spd_cursor *cursor;
    bool carries;  /**< see spd_probe_carry */
    double vapour; /**< see spd_probe_vapour */
    int formula_count;
    struct {
        spd_formula *formula;
        int quantity;
    } formulas[SPD_QUANTITY_COUNT];
    spd_vec3 step; /**< [m] of central differences; 0 along axes that no formula names */
};

/** Small against the domain, or against 1 m, and far above the rounding error. */
static double difference_step(const spd_box *bounds, int axis)
{
    const double size = bounds->max.at[axis] - bounds->min.at[axis];
    return 1e-6 * (isfinite(size) ? size : 1);
}

static spd_status compile_formulas(spd_probe *probe, spd_error *error)
{
    for (int q = 0; q < SPD_QUANTITY_COUNT; q++) {
        if (!probe->flow->formulas[q]) {
            continue;
        }
        spd_formula **formula = &probe->formulas[probe->formula_count].formula;
        SPD_TRY(spd_flow_formula_create(probe->flow->formulas[q], formula, error));
        probe->formulas[probe->formula_count++].quantity = q;
        for (int axis = 0; axis < 3; axis++) {
            if (spd_formula_uses(*formula, (size_t)axis)) {
                probe->step.at[axis] = difference_step(&probe->flow->domain->summary.bounds, axis);
            }
        }
    }
    return SPD_OK;
}

spd_status spd_probe_create(const spd_flow *flow, spd_probe **probe, spd_error *error)
{
    *probe = calloc(1, sizeof **probe);
    SPD_ALLOCATED(*probe, error);
    (*probe)->flow = flow;
    (*probe)->kind = flow->domain->kind;
    (*probe)->cursor = flow->domain->kind->cursor_create(flow->domain);
    const spd_status status = (*probe)->cursor ? compile_formulas(*probe, error)
                                               : SPD_FAIL(SPD_FAILED, error, "out of memory");
    if (status != SPD_OK) {
        spd_probe_free(*probe);
        *probe = NULL;
    }
    return status;
}

void spd_probe_free(spd_probe *probe)
{
    if (!probe) {
        return;
    }
    for (int i = 0; i < probe->formula_count; i++) {
        spd_formula_free(probe->formulas[i].formula);
    }
    if (probe->cursor) {
        probe->kind->cursor_free(probe->cursor);
    }
    free(probe);
}

static void evaluate_formulas(spd_probe *probe, spd_vec3 position, double time, spd_state *state)
{
    const double values[] = {position.x, position.y, position.z, time};
    for (int i = 0; i < probe->formula_count; i++) {
        state->at[probe->formulas[i].quantity] =
            spd_formula_evaluate(probe->formulas[i].formula, values);
    }
}

static void derive(const spd_flow *flow, spd_state *state)
{
    spd_air *air = &state->air;
    if (flow->k_from_stress) {
        air->k = (air->stress[0] + air->stress[3] + air->stress[5]) / 2;
    }
    if (flow->epsilon_from_omega) {
        air->epsilon = SPD_C_MU * air->k * state->at[SPD_OMEGA];
    }
    if (flow->nu_from_mu) {
        air->nu = state->at[SPD_MU] / air->density;
    }
    if (flow->conductivity_from_temperature) {
        air->conductivity = spd_air_conductivity(air->temperature);
    }
    air->epsilon /= flow->domain->summary.scale_ratio;
    air->nu *= flow->domain->summary.scale_ratio * flow->domain->summary.inverse_reynolds;
}

bool spd_probe_air(spd_probe *probe, spd_vec3 position, double time, spd_air *air)
{
    spd_state state = probe->flow->constants;
    const bool is_inside = probe->kind->sample(probe->cursor, &position, time, &state, NULL);
    if (!probe->flow->is_plain) {
        evaluate_formulas(probe, position, time, &state);
        derive(probe->flow, &state);
    }
    *air = state.air;
    probe->vapour = state.at[SPD_VAPOUR];
    return is_inside;
}

/** The chain rule of derive(), about a state that has been through it. */
static void derive_slope(const spd_flow *flow, const spd_state *state, spd_state *slope)
{
    spd_air *change = &slope->air;
    if (flow->k_from_stress) {
        change->k = (change->stress[0] + change->stress[3] + change->stress[5]) / 2;
    }
    if (flow->epsilon_from_omega) {
        change->epsilon =
            SPD_C_MU * (change->k * state->at[SPD_OMEGA] + state->air.k * slope->at[SPD_OMEGA]);
    }
    if (flow->nu_from_mu) {
        const double density = state->air.density;
        change->nu = (slope->at[SPD_MU] - state->at[SPD_MU] * change->density / density) / density;
    }
    if (flow->conductivity_from_temperature) {
        change->conductivity = spd_air_conductivity_slope(&state->air) * change->temperature;
    }
    change->epsilon /= flow->domain->summary.scale_ratio;
    change->nu *= flow->domain->summary.scale_ratio * flow->domain->summary.inverse_reynolds;
}

/** Stays within the bounds, beyond which a formula such as sqrt(y) has no value. */
static void difference_formulas(spd_probe *probe, spd_vec3 position, double time, int axis,
                                spd_state *slope)
{
    const spd_flow_summary *summary = &probe->flow->domain->summary;
    const double step = spd_max(probe->step.at[axis], 1e-10 * fabs(position.at[axis]));
    spd_vec3 low = position, high = position;
    low.at[axis] -= step;
    high.at[axis] += step;
    if (summary->shape != SPD_SHAPE_PLANAR || summary->axis.at[axis] == 0) {
        low.at[axis] = spd_max(low.at[axis], summary->bounds.min.at[axis]);
        high.at[axis] = spd_min(high.at[axis], summary->bounds.max.at[axis]);
    }
    spd_state below = {0}, above = {0};
    evaluate_formulas(probe, low, time, &below);
    evaluate_formulas(probe, high, time, &above);
    for (int i = 0; i < probe->formula_count; i++) {
        const int q = probe->formulas[i].quantity;
        slope->at[q] = (above.at[q] - below.at[q]) / (high.at[axis] - low.at[axis]);
    }
}

bool spd_probe_air_slope(spd_probe *probe, spd_vec3 position, double time, spd_air *air,
                         spd_air slope[3])
{
    const spd_flow *flow = probe->flow;
    spd_state state = flow->constants, slopes[3] = {0};
    const bool is_inside = probe->kind->sample(probe->cursor, &position, time, &state, slopes);
    if (!flow->is_plain) {
        evaluate_formulas(probe, position, time, &state);
        derive(flow, &state);
        for (int axis = 0; axis < 3; axis++) {
            for (int i = 0; i < probe->formula_count; i++) {
                slopes[axis].at[probe->formulas[i].quantity] = 0;
            }
            if (probe->step.at[axis] > 0) {
                difference_formulas(probe, position, time, axis, &slopes[axis]);
            }
            derive_slope(flow, &state, &slopes[axis]);
        }
    }
    *air = state.air;
    probe->vapour = state.at[SPD_VAPOUR];
    for (int axis = 0; axis < 3; axis++) {
        slope[axis] = slopes[axis].air;
    }
    return is_inside;
}

void spd_probe_survey(spd_probe *probe, size_t index, spd_vec3 *position, double *time,
                      spd_air *air)
{
    spd_state state = probe->flow->constants;
    probe->kind->survey(probe->cursor, index, position, time, &state);
    evaluate_formulas(probe, *position, *time, &state);
    derive(probe->flow, &state);
    *air = state.air;
    probe->vapour = state.at[SPD_VAPOUR];
}

double spd_probe_vapour(const spd_probe *probe)
{
    return probe->vapour;
}

bool spd_flow_file_has(const spd_flow *flow, spd_quantity quantity)
{
    return flow->domain->given & SPD_BIT(quantity);
}

bool spd_probe_trace(spd_probe *probe, spd_vec3 from, spd_vec3 to, const double *standoff,
                     spd_hit *hit)
{
    return probe->kind->trace(probe->cursor, from, to, standoff, hit);
}

double spd_probe_nearest(spd_probe *probe, spd_vec3 position, const bool *wanted, spd_hit *nearest)
{
    return probe->kind->nearest(probe->cursor, position, wanted, nearest);
}

double spd_probe_cell_length(spd_probe *probe, spd_vec3 position, spd_vec3 direction)
{
    return probe->kind->cell_length(probe->cursor, position, direction);
}

bool spd_probe_is_beside(spd_probe *probe, spd_vec3 position)
{
    return !probe->kind->is_beside || probe->kind->is_beside(probe->cursor, position);
}

bool spd_probe_is_clear(spd_probe *probe, spd_vec3 from, spd_vec3 to, double radius)
{
    return probe->kind->is_clear && probe->kind->is_clear(probe->cursor, from, to, radius);
}

bool spd_probe_screen(spd_probe *probe, const spd_screened_path *path, spd_suspects *suspects)
{
    return probe->kind->screen && probe->kind->screen(probe->cursor, path, suspects);
}

double spd_flow_next_time(const spd_flow *flow, double time)
{
    const spd_domain *domain = flow->domain;
    return domain->kind->next_time ? domain->kind->next_time(domain, time) : INFINITY;
}

const char *spd_flow_formula_of(const spd_flow *flow, spd_quantity quantity)
{
    return flow->formulas[quantity];
}

spd_status spd_probe_carry(spd_probe *probe, bool has_wall_law, spd_error *error)
{
    static pthread_mutex_t preparing = PTHREAD_MUTEX_INITIALIZER;
    if (probe->carries) {
        return SPD_OK;
    }
    pthread_mutex_lock(&preparing);
    const spd_status status =
        probe->kind->carry(probe->flow, probe->cursor, probe, has_wall_law, error);
    pthread_mutex_unlock(&preparing);
    probe->carries = status == SPD_OK;
    return status;
}

spd_carrying spd_probe_carrying(const spd_probe *probe)
{
    return probe->cursor->carrying ? *probe->cursor->carrying : (spd_carrying){0};
}

bool spd_probe_near_wall(spd_probe *probe, spd_vec3 position, double time, spd_near_wall *wall)
{
    return probe->carries && probe->kind->near_wall(probe->cursor, probe, position, time, wall);
}

#include "check/topics.h"
#include "fail.h"
#include "flow/near_wall.h"
#include "flow/summary.h"
#include "vec3.h"

static void describe_shape(const spd_flow_summary *flow, FILE *out)
{
    if (flow->shape == SPD_SHAPE_PLANAR) {
        check_line(out, "mesh", "%zu cells, planar, without limit along %s", flow->cell_count,
                   check_vector(flow->axis).text);
    } else if (flow->shape == SPD_SHAPE_WEDGE) {
        check_line(out, "mesh", "%zu cells, a wedge, revolved about the axis along %s through %s",
                   flow->cell_count, check_vector(flow->axis).text,
                   check_vector(flow->origin).text);
    } else if (flow->shape == SPD_SHAPE_VOLUME) {
        check_line(out, "mesh", "%zu cells, 3D", flow->cell_count);
    }
    check_line(out, "extent", "%s to %s m", check_vector(flow->bounds.min).text,
               check_vector(flow->bounds.max).text);
}

static void describe_carrying(const spd_carrying *carrying, FILE *out)
{
    static const char *const left[SPD_BALANCE_COUNT] = {
        [SPD_BALANCE_NEEDLESS] = "as it is, since its cells are in balance",
        [SPD_BALANCE_NOT_MEANT] = "as it is, since it is far from free of divergence",
        [SPD_BALANCE_LEAKS] = "NOT balanced, since its inflow and outflow differ; is the solution "
                              "converged, and has the file its density?",
        [SPD_BALANCE_TOO_FAR] = "NOT balanced, since that would change it too much; tracers may "
                                "gather or thin out"};
    size_t total = 0;
    for (int verdict = 0; verdict < SPD_BALANCE_COUNT; verdict++) {
        total += carrying->times[verdict];
    }
    for (int verdict = 0; verdict < SPD_BALANCE_COUNT; verdict++) {
        char when[64] = "";
        if (carrying->times[verdict] == 0) {
            continue;
        }
        if (carrying->times[verdict] < total) {
            snprintf(when, sizeof when, "at %zu of %zu times ", carrying->times[verdict], total);
        }
        if (verdict == SPD_BALANCE_MADE) {
            check_line(out, "carrying flow", "%sbalanced in %s, by a change of %.2g %% (rms)", when,
                       carrying->has_density ? "mass" : "volume", 100 * carrying->change);
        } else {
            check_line(out, "carrying flow", "%s%s", when, left[verdict]);
        }
    }
    if (carrying->has_wall_law) {
        check_line(out, "in wall cells", "it follows the law of the wall");
    }
}

static spd_status check_carrying(const case_setup *setup, FILE *out, spd_error *error)
{
    spd_carrying carrying;
    const spd_status status = case_carry(setup, &carrying, error);
    describe_carrying(&carrying, out);
    return status;
}

static void describe_zones(const spd_flow_summary *flow, FILE *out)
{
    for (int i = 0; i < flow->zone_count; i++) {
        const spd_zone *zone = &flow->zones[i];
        check_line(out, "turning zone", "%s, %.6g rad/s about %s through %s", zone->name,
                   vec3_norm(zone->rotation.spin),
                   check_vector(vec3_unit(zone->rotation.spin)).text,
                   check_vector(zone->rotation.origin).text);
        short_words cells = {"the whole flow"};
        if (zone->map.shares) {
            snprintf(cells.text, sizeof cells.text, "%zu cells", zone->cell_count);
        }
        check_line(out, "", "%s; the velocity was given %s", cells.text,
                   zone->was_relative ? "relative to it" : "in the fixed frame");
    }
    if (flow->zone_count > 0) {
        check_line(out, "", "results have places in the turning frame, and absolute velocities");
    }
}

static void describe_property(const spd_flow_summary *flow, spd_quantity q, double low, double high,
                              FILE *out)
{
    short_words range;
    snprintf(range.text, sizeof range.text, high - low > 1e-6 * high ? "%.4g to %.4g" : "%.4g", low,
             high);
    const char *key = spd_quantity_names[q].key, *unit = spd_quantity_names[q].unit;
    if (flow->origins[q]) {
        check_line(out, key, "%s %s, from %s", range.text, unit, flow->origins[q]);
    } else if (q == SPD_NU && flow->origins[SPD_MU]) {
        check_line(out, key, "%s %s, from %s, over the density", range.text, unit,
                   flow->origins[SPD_MU]);
    } else {
        check_line(out, key, "%s %s, by default%s", range.text, unit,
                   q == SPD_TEMPERATURE                           ? ""
                   : q == SPD_DENSITY && flow->is_taken_for_water ? " water's"
                                                                  : " air's");
    }
}

static spd_status describe_fluid(const spd_flow *flow, FILE *out, spd_error *error)
{
    spd_probe *probe;
    SPD_TRY(spd_probe_create(flow, &probe, error));
    spd_state low, high, state;
    for (size_t i = 0; i == 0 || i < spd_flow_survey_count(flow); i++) {
        spd_vec3 position;
        double time;
        spd_probe_survey(probe, i, &position, &time, &state.air);
        for (int q = SPD_NU; q <= SPD_CONDUCTIVITY; q++) {
            low.at[q] = fmin(i == 0 ? NAN : low.at[q], state.at[q]);
            high.at[q] = fmax(i == 0 ? NAN : high.at[q], state.at[q]);
        }
    }
    spd_probe_free(probe);
    fputs("fluid\n", out);
    for (int q = SPD_NU; q <= SPD_CONDUCTIVITY; q++) {
        describe_property(spd_flow_summarise(flow), (spd_quantity)q, low.at[q], high.at[q], out);
    }
    return SPD_OK;
}

spd_status check_flow(const case_setup *setup, FILE *out, spd_error *error)
{
    const spd_flow_summary *flow = spd_flow_summarise(setup->flow);
    fputs("flow\n", out);
    if (setup->flow_options.file) {
        check_line(out, "file", "%s", setup->flow_options.file);
    }
    check_line(out, "source", "%s", flow->source);
    describe_shape(flow, out);
    describe_zones(flow, out);
    if (flow->period > 0) {
        check_line(out, "in time", "it repeats every %g s", flow->period);
    } else if (!flow->is_steady) {
        check_line(out, "in time", "it varies");
    }
    if (flow->scale_ratio != 1 || flow->inverse_reynolds != 1) {
        check_line(out, "dimensionless", "scale ratio %g, inverse Reynolds number %g",
                   flow->scale_ratio, flow->inverse_reynolds);
    }
    if (vec3_norm(setup->world.gravity) > 0) {
        check_line(out, "gravity", "%s m/s^2", check_vector(setup->world.gravity).text);
    }
    SPD_TRY(setup->group_count > 0 && flow->shape != SPD_SHAPE_FORMULA
                ? check_carrying(setup, out, error)
                : SPD_OK);
    return describe_fluid(setup->flow, out, error);
}

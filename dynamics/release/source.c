#include "release/source.h"

#include "fail.h"
#include "flow/summary.h"
#include "vec3.h"

enum { MOST_TRIES = 100000, INFLOW_PROBES = 16384, TRIAL_STARTS = 32 };

static double between(double low, double high, spd_random *random)
{
    return low + spd_random_uniform(random) * (high - low);
}

/** A unit vector at a random azimuth about `axis`, whose cosine with it is given. */
static spd_vec3 around(spd_vec3 axis, double cosine, spd_random *random)
{
    const spd_vec3 other = fabs(axis.x) < 0.6 ? vec3(1, 0, 0) : vec3(0, 1, 0);
    const spd_vec3 first = vec3_unit(vec3_cross(axis, other)), second = vec3_cross(axis, first);
    const double azimuth = between(0, 2 * M_PI, random), sine = sqrt(1 - cosine * cosine);
    const spd_vec3 across = vec3_add_scaled(vec3_scale(first, cos(azimuth)), sin(azimuth), second);
    return vec3_add_scaled(vec3_scale(axis, cosine), sine, across);
}

static spd_vec3 any_direction(spd_random *random)
{
    const double cosine = between(-1, 1, random);
    return around(vec3(0, 0, 1), cosine, random);
}

static double draw_radius(const spd_source *source, double dimensions, spd_random *random)
{
    const double hole =
        source->radius > 0 ? pow(source->inner_radius / source->radius, dimensions) : 0;
    return source->radius * pow(between(hole, 1, random), 1 / dimensions);
}

static spd_vec3 draw_in_shape(const spd_source *source, spd_random *random)
{
    spd_vec3 position = source->point;
    if (source->kind == SPD_SOURCE_LINE) {
        position = vec3_add_scaled(position, spd_random_uniform(random),
                                   vec3_sub(source->end, source->point));
    } else if (source->kind == SPD_SOURCE_BOX) {
        for (int axis = 0; axis < 3; axis++) {
            position.at[axis] = between(source->box.min.at[axis], source->box.max.at[axis], random);
        }
    } else if (source->kind == SPD_SOURCE_SPHERE) {
        const double radius = draw_radius(source, 3, random);
        position = vec3_add_scaled(position, radius, any_direction(random));
    } else {
        const double radius = draw_radius(source, 2, random);
        position = vec3_add_scaled(position, radius, around(source->axis, 0, random));
    }
    return position;
}

static spd_status draw_inside(const spd_source *source, spd_probe *probe, spd_random *random,
                              spd_start *start, spd_error *error)
{
    for (int attempt = 0; attempt < MOST_TRIES; attempt++) {
        spd_air air;
        start->position = draw_in_shape(source, random);
        if (spd_probe_air(probe, start->position, start->time, &air)) {
            return SPD_OK;
        }
    }
    return SPD_FAIL(SPD_BAD_INPUT, error,
                    "the release is outside the flow, or nearly all of it is; "
                    "'spindrift check' shows the flow's bounds");
}

/** [m/s] into the flow; 0 where the air leaves, or only grazes the patch. */
static double inflow_at(spd_probe *probe, const spd_hit *place, double time)
{
    spd_air air;
    spd_probe_air(probe, place->position, time, &air);
    const double inflow = -vec3_dot(air.velocity, place->normal);
    return inflow > 1e-6 * vec3_norm(air.velocity) ? inflow : 0;
}

/* By rejection. At a moment when an unsteady inflow has stopped, the last try stands. */
static spd_vec3 draw_on_patch(const spd_source *source, const spd_flow *flow, spd_probe *probe,
                              double time, spd_random *random)
{
    const long tries =
        source->by_flux ? lround(400 * source->inflow_bound / source->mean_inflow) : 0;
    spd_hit place = spd_flow_draw_on_patch(flow, source->patch, random);
    for (long attempt = 0; attempt < tries; attempt++) {
        if (between(0, source->inflow_bound, random) < inflow_at(probe, &place, time)) {
            break;
        }
        place = spd_flow_draw_on_patch(flow, source->patch, random);
    }
    return place.position;
}

spd_status spd_source_draw(const spd_source *source, const spd_flow *flow, spd_probe *probe,
                           uint64_t index, spd_random *random, spd_start *start, spd_error *error)
{
    const double time = start->time;
    switch (source->kind) {
    case SPD_SOURCE_POINT:
        start->position = source->point;
        return SPD_OK;
    case SPD_SOURCE_LIST:
        *start = source->list[index % source->list_count];
        start->time += time;
        return SPD_OK;
    case SPD_SOURCE_PATCH:
        start->position = draw_on_patch(source, flow, probe, time, random);
        return SPD_OK;
    case SPD_SOURCE_DOMAIN:
        start->position = spd_flow_draw_inside(flow, random);
        return SPD_OK;
    case SPD_SOURCE_CONE: {
        const double cosine = between(cos(source->angle), cos(source->inner_angle), random);
        start->velocity = vec3_scale(around(source->axis, cosine, random), source->speed);
        start->with_flow = false;
        return draw_inside(source, probe, random, start, error);
    }
    default:
        return draw_inside(source, probe, random, start, error);
    }
}

spd_status spd_source_draw_beside(spd_probe *probe, double distance, bool flat, spd_random *random,
                                  spd_start *start, spd_error *error)
{
    const spd_source shell = {.kind = flat ? SPD_SOURCE_DISC : SPD_SOURCE_SPHERE,
                              .point = start->position,
                              .axis = vec3(0, 0, 1),
                              .inner_radius = distance,
                              .radius = distance};
    SPD_REQUIRE(draw_inside(&shell, probe, random, start, error) == SPD_OK, error,
                "the flow has no point at %g m from (%g, %g, %g); lower pair_separation", distance,
                shell.point.x, shell.point.y, shell.point.z);
    return SPD_OK;
}

static spd_status prepare_patch(spd_source *source, const spd_flow *flow, spd_probe *probe,
                                double first_time, double last_time, spd_error *error)
{
    const spd_patch *patch = spd_flow_patch(flow, source->patch);
    SPD_REQUIRE(patch->area > 0 && isfinite(patch->area), error,
                "patch '%s' has no finite area to release from; use a box", patch->name);
    const bool lets_air_in = patch->kind == SPD_PATCH_OPEN || patch->kind == SPD_PATCH_CYCLIC;
    spd_random random = spd_random_stream(0, "inflow", 0);
    double sum = 0, most = 0;
    for (int i = 0; i < INFLOW_PROBES && source->by_flux && lets_air_in; i++) {
        const spd_hit place = spd_flow_draw_on_patch(flow, source->patch, &random);
        const double inflow =
            inflow_at(probe, &place, first_time + (last_time - first_time) * i / INFLOW_PROBES);
        sum += inflow;
        most = spd_max(most, inflow);
    }
    source->by_flux = most > 0 && isfinite(sum);
    source->mean_inflow = sum / INFLOW_PROBES;
    source->inflow_bound = 1.25 * most; // the probes may have missed the very peak
    return SPD_OK;
}

static spd_status require_inside(spd_probe *probe, const spd_start *start, spd_error *error)
{
    const spd_vec3 at = start->position;
    spd_air air;
    SPD_REQUIRE(spd_probe_air(probe, at, start->time, &air), error,
                "the release point (%g, %g, %g) is outside the flow", at.x, at.y, at.z);
    return spd_air_check(&air, at, start->time, error);
}

spd_status spd_source_prepare(spd_source *source, const spd_flow *flow, spd_probe *probe,
                              double first_time, double last_time, spd_error *error)
{
    const bool listed = source->kind == SPD_SOURCE_LIST;
    SPD_REQUIRE(!listed || source->list_count > 0, error, "the release has no starts");
    SPD_REQUIRE(source->kind != SPD_SOURCE_DOMAIN || isfinite(spd_flow_summarise(flow)->volume),
                error, "the flow is unbounded, so it cannot be filled; release in a box");
    if (source->kind == SPD_SOURCE_PATCH) {
        SPD_TRY(prepare_patch(source, flow, probe, first_time, last_time, error));
    }
    spd_random random = spd_random_stream(0, "trial", 0);
    for (size_t index = 0; index < (listed ? source->list_count : TRIAL_STARTS); index++) {
        spd_start start = {.time = first_time};
        SPD_TRY(spd_source_draw(source, flow, probe, index, &random, &start, error));
        SPD_TRY(require_inside(probe, &start, error));
    }
    return SPD_OK;
}

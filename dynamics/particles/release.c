#include "particles/release.h"

#include "fail.h"
#include "flow/summary.h"
#include "vec3.h"

enum { MOST_TRIES = 100000 };

static spd_status require_inside(spd_probe *probe, spd_vec3 position, double time, spd_error *error)
{
    spd_air air;
    SPD_REQUIRE(spd_probe_air(probe, position, time, &air), error,
                "the release point (%g, %g, %g) is outside the flow", position.x, position.y,
                position.z);
    return spd_air_check(&air, position, time, error);
}

static spd_status draw_in_box(const spd_box *box, spd_probe *probe, spd_random *random,
                              spd_vec3 *position, spd_error *error)
{
    for (int attempt = 0; attempt < MOST_TRIES; attempt++) {
        for (int axis = 0; axis < 3; axis++) {
            position->at[axis] = box->min.at[axis] + spd_random_uniform(random) *
                                                         (box->max.at[axis] - box->min.at[axis]);
        }
        spd_air air;
        if (spd_probe_air(probe, *position, 0, &air)) {
            return SPD_OK;
        }
    }
    return SPD_FAIL(SPD_BAD_INPUT, error,
                    "the release box is outside the flow, or nearly all of it is");
}

spd_status spd_release_draw(const spd_release *release, const spd_flow *flow, spd_probe *probe,
                            uint64_t id, spd_start *start, spd_error *error)
{
    spd_random random = spd_random_stream(release->seed, release->name, id);
    *start = (spd_start){.position = release->point,
                         .velocity = release->velocity,
                         .with_flow = release->with_flow,
                         .diameter = release->diameter};
    if (release->kind == SPD_RELEASE_LIST) {
        *start = release->list[id % release->list_count];
    } else if (release->kind == SPD_RELEASE_PATCH) {
        start->position = spd_flow_draw_on_patch(flow, release->patch, &random).position;
    } else if (release->kind == SPD_RELEASE_BOX) {
        SPD_TRY(draw_in_box(&release->box, probe, &random, &start->position, error));
    }
    start->realization = release->realizations ? id % release->realizations : id;
    return SPD_OK;
}

static spd_status check_starts(const spd_release *release, const spd_flow *flow, spd_probe *probe,
                               spd_error *error)
{
    const size_t count = release->kind == SPD_RELEASE_LIST ? release->list_count : 1;
    for (size_t id = 0; id < count; id++) {
        spd_start start;
        SPD_TRY(spd_release_draw(release, flow, probe, id, &start, error));
        SPD_TRY(require_inside(probe, start.position, start.time, error));
    }
    return SPD_OK;
}

spd_status spd_release_check(const spd_release *release, const spd_flow *flow, spd_error *error)
{
    SPD_REQUIRE(release->kind != SPD_RELEASE_LIST || release->list_count > 0, error,
                "the release has no starts");
    if (release->kind == SPD_RELEASE_PATCH) {
        const spd_patch *patch = spd_flow_patch(flow, release->patch);
        SPD_REQUIRE(patch->area > 0 && isfinite(patch->area), error,
                    "patch '%s' has no finite area to release from", patch->name);
    }
    spd_probe *probe;
    SPD_TRY(spd_probe_create(flow, &probe, error));
    const spd_status status = check_starts(release, flow, probe, error);
    spd_probe_free(probe);
    return status;
}

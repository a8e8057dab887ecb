#include <float.h>
#include <inttypes.h>

#include "case/sections.h"
#include "check/topics.h"
#include "fail.h"
#include "groups/particles.h"
#include "result/particle_layout.h"

enum { MOST_PARTICLES = 1000000000, MOST_DRAG_LAWS = 15 };

/* In the order of spd_release_kind. */
static const char *const RELEASE_KINDS[] = {"point", "box", "patch", "file", NULL};

static void read_velocity(case_reader *reader, case_node *map, spd_release *release)
{
    case_node *node = case_default(reader, map, "velocity", "flow");
    release->with_flow = case_is_word(node, "flow");
    if (node && node->kind == CASE_LIST) {
        release->velocity = case_as_vector(reader, node);
    } else if (!release->with_flow) {
        case_refuse(reader, node, "'flow' or a vector, [u, v, w]");
    }
}

static void read_realizations(case_reader *reader, case_node *map, spd_release *release)
{
    case_node *node = case_default(reader, map, "realizations", "each");
    if (case_is_number(node)) {
        release->realizations = case_as_count(reader, node, 1, MOST_PARTICLES);
    } else if (!case_is_word(node, "each")) {
        case_refuse(reader, node, "'each' or the number of fields to share");
    }
}

static spd_status read_release(case_setup *setup, case_node *map, spd_release *release)
{
    case_reader *reader = &setup->reader;
    case_node *place = case_require(reader, map, "release");
    case_keys(reader, place, RELEASE_KINDS);
    const int kind = case_one_of(reader, place, RELEASE_KINDS);
    if (kind < 0) {
        return reader->status;
    }
    release->kind = kind;
    case_node *value = case_find(place, RELEASE_KINDS[kind]);
    const case_range size = {0, DBL_MAX, "0 (a tracer) or more"};
    release->diameter = kind == SPD_RELEASE_LIST && !case_find(map, "diameter")
                            ? NAN
                            : case_number(reader, map, "diameter", CASE_REQUIRED, size);
    read_velocity(reader, map, release);
    read_realizations(reader, map, release);
    switch (release->kind) {
    case SPD_RELEASE_POINT:
        release->point = case_as_vector(reader, value);
        break;
    case SPD_RELEASE_BOX:
        release->box = case_as_box(reader, value, false);
        break;
    case SPD_RELEASE_PATCH:
        case_as_text(reader, value);
        break;
    case SPD_RELEASE_LIST:
        return release_file_read(setup, value, release);
    }
    return reader->status;
}

static double largest_diameter(const spd_release *release)
{
    double largest = release->list ? 0 : release->diameter;
    for (size_t i = 0; release->list && i < release->list_count; i++) {
        largest = fmax(largest, release->list[i].diameter);
    }
    return largest;
}

static void read_motion(case_reader *reader, case_node *map, particle_settings *settings)
{
    spd_motion_options *motion = &settings->motion;
    *motion = spd_motion_options_default();
    if (largest_diameter(&settings->release) > 0 || case_find(map, "density")) {
        motion->density = case_number(reader, map, "density", CASE_REQUIRED, CASE_POSITIVE);
    }
    const char *laws[MOST_DRAG_LAWS + 1] = {0};
    for (size_t i = 0; i < MOST_DRAG_LAWS && spd_drag_law_name(i); i++) {
        laws[i] = spd_drag_law_name(i);
    }
    motion->drag = laws[case_choice(reader, map, "drag", 0, laws)];
    motion->tolerance = case_number(reader, map, "tolerance", motion->tolerance,
                                    (case_range){1e-12, 0.5, "from 1e-12 to 0.5"});
}

spd_status particles_read(case_setup *setup, case_group *group)
{
    case_reader *reader = &setup->reader;
    case_node *map = group->node;
    SPD_TRY(case_keys(reader, map,
                      CASE_WORDS("name", "count", "diameter", "density", "drag", "release",
                                 "velocity", "realizations", "tolerance")));
    particle_settings *settings = group->settings = case_alloc(reader, 1, sizeof *settings);
    SPD_ALLOCATED(settings, reader->error);
    spd_release *release = &settings->release;
    *release = (spd_release){.name = group->name, .seed = setup->field_options.seed};
    SPD_TRY(read_release(setup, map, release));
    read_motion(reader, map, settings);
    group->item_count =
        case_count(reader, map, "count", release->list ? release->list_count : CASE_REQUIRED_COUNT,
                   1, MOST_PARTICLES);
    group->result_bytes =
        (double)group->item_count * (double)spd_particle_record_bytes(setup->world.output_count);
    return reader->status;
}

spd_status particles_bind(case_setup *setup, case_group *group)
{
    case_reader *reader = &setup->reader;
    particle_settings *settings = group->settings;
    const case_node *place = case_find(group->node, "release"), *patch = case_find(place, "patch");
    if (patch) {
        settings->release.patch = case_find_patch(setup, patch, patch->text);
    }
    settings->patch_names = case_patch_names(setup);
    SPD_TRY(reader->status);
    return case_blame(reader, place,
                      spd_release_check(&settings->release, setup->flow, reader->error));
}

void particles_describe(const case_setup *setup, const case_group *group, FILE *out)
{
    (void)setup;
    const particle_settings *settings = group->settings;
    const spd_release *release = &settings->release;
    const double diameter = largest_diameter(release);
    if (diameter == 0) {
        check_line(out, "count", "%" PRIu64 " tracers", group->item_count);
    } else {
        check_line(out, "count", "%" PRIu64 " spheres of %s%g m and %g kg/m^3, %s drag",
                   group->item_count, release->list ? "up to " : "", diameter,
                   settings->motion.density, settings->motion.drag);
    }
    if (release->kind == SPD_RELEASE_POINT) {
        check_line(out, "release", "at %s", check_vector(release->point).text);
    } else if (release->kind == SPD_RELEASE_BOX) {
        check_line(out, "release", "between %s and %s", check_vector(release->box.min).text,
                   check_vector(release->box.max).text);
    } else if (release->kind == SPD_RELEASE_PATCH) {
        check_line(out, "release", "on the patch %s", settings->patch_names[release->patch]);
    } else {
        check_line(out, "release", "at the %zu starts of a file", release->list_count);
    }
    if (release->realizations == 0) {
        check_line(out, "realizations", "one for each particle");
    } else {
        check_line(out, "realizations", "%" PRIu64 ", shared", release->realizations);
    }
}

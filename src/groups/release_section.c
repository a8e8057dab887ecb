/* A group's `release`: its shape, its period and its amount. */
#include "case/geometry.h"
#include "fail.h"
#include "groups/particles.h"
#include "vec3.h"

#define SHAPE_KEYS "point", "line", "disc", "sphere", "box", "cone", "patch", "file", "domain"

const char *const SOURCE_NAMES[] = {SHAPE_KEYS, NULL};

static void read_radii(case_reader *reader, case_node *map, double fallback, spd_source *source)
{
    source->radius = case_number(reader, map, "radius", fallback, CASE_NOT_NEGATIVE);
    source->inner_radius = case_number(reader, map, "inner_radius", 0,
                                       (case_range){0, source->radius, "from 0 to the radius"});
}

static void read_cone(case_reader *reader, case_node *map, spd_source *source)
{
    case_keys(reader, map,
              CASE_WORDS("apex", "direction", "speed", "half_angle_degrees",
                         "inner_half_angle_degrees", "radius", "inner_radius"));
    source->point = case_vector(reader, map, "apex", NULL);
    source->axis = case_direction(reader, map, "direction");
    source->speed = case_number(reader, map, "speed", CASE_REQUIRED, CASE_NOT_NEGATIVE);
    const double outer = case_number(reader, map, "half_angle_degrees", CASE_REQUIRED,
                                     (case_range){0, 180, "from 0 to 180"});
    const double inner = case_number(reader, map, "inner_half_angle_degrees", 0,
                                     (case_range){0, outer, "from 0 to half_angle_degrees"});
    source->angle = outer * M_PI / 180;
    source->inner_angle = inner * M_PI / 180;
    read_radii(reader, map, 0, source);
}

static void read_shape(case_reader *reader, case_node *map, spd_source *source)
{
    case_node *value = case_find(map, SOURCE_NAMES[source->kind]);
    switch (source->kind) {
    case SPD_SOURCE_POINT:
        source->point = case_as_vector(reader, value);
        break;
    case SPD_SOURCE_LINE:
        case_keys(reader, value, CASE_WORDS("from", "to"));
        source->point = case_vector(reader, value, "from", NULL);
        source->end = case_vector(reader, value, "to", NULL);
        break;
    case SPD_SOURCE_DISC:
        case_keys(reader, value, CASE_WORDS("center", "normal", "radius", "inner_radius"));
        source->point = case_vector(reader, value, "center", NULL);
        source->axis = case_direction(reader, value, "normal");
        read_radii(reader, value, CASE_REQUIRED, source);
        break;
    case SPD_SOURCE_SPHERE:
        case_keys(reader, value, CASE_WORDS("center", "radius", "inner_radius"));
        source->point = case_vector(reader, value, "center", NULL);
        read_radii(reader, value, CASE_REQUIRED, source);
        break;
    case SPD_SOURCE_BOX:
        source->box = case_as_box(reader, value, false);
        break;
    case SPD_SOURCE_CONE:
        read_cone(reader, value, source);
        break;
    case SPD_SOURCE_PATCH:
        case_as_text(reader, value);
        source->by_flux = case_choice(reader, map, "weight", 0, CASE_WORDS("flux", "area")) == 0;
        break;
    case SPD_SOURCE_DOMAIN:
        if (!case_flag(reader, map, "domain", true)) {
            case_refuse(reader, value, "true, or give way to another shape");
        }
        break;
    default:
        break;
    }
    if (source->kind != SPD_SOURCE_PATCH && case_find(map, "weight")) {
        case_fail(reader, case_find(map, "weight"), "applies only to a patch; remove it");
    }
}

static void read_velocity(case_reader *reader, case_node *group, spd_release *release)
{
    if (release->source.kind == SPD_SOURCE_CONE) {
        if (case_find(group, "velocity")) {
            case_fail(reader, case_find(group, "velocity"),
                      "cannot go with a cone, whose speed and angles set it; remove it");
        }
        return;
    }
    case_node *node = case_default(reader, group, "velocity", "flow");
    release->with_flow = case_is_word(node, "flow");
    if (node && node->kind == CASE_LIST) {
        release->velocity = case_as_vector(reader, node);
    } else if (!release->with_flow) {
        case_refuse(reader, node, "'flow' or a vector, [u, v, w]");
    }
}

/* A rate or a mass flow without a duration lasts to the end of the run. */
static void read_period(case_setup *setup, case_node *map, spd_release *release)
{
    case_reader *reader = &setup->reader;
    const double end = setup->world.output_count > 0 ? setup->world.end_time : INFINITY;
    const bool flows = case_find(map, "rate") || case_find(map, "mass_flow");
    release->start =
        case_number(reader, map, "start", 0, (case_range){0, end, "from 0 to time.end"});
    const double rest = isfinite(end) ? end - release->start : CASE_REQUIRED;
    release->duration = case_number(reader, map, "duration", flows ? rest : 0,
                                    flows ? CASE_POSITIVE : CASE_NOT_NEGATIVE);
    if (case_find(map, "mass") || case_find(map, "mass_flow")) {
        release->mass = case_one_of(reader, map, CASE_WORDS("mass", "mass_flow")) == 0
                            ? case_number(reader, map, "mass", CASE_REQUIRED, CASE_POSITIVE)
                            : case_number(reader, map, "mass_flow", CASE_REQUIRED, CASE_POSITIVE) *
                                  release->duration;
    }
}

static uint64_t read_count(case_reader *reader, case_node *group, case_node *map,
                           const spd_release *release)
{
    case_node *rate = case_find(map, "rate");
    if (!rate) {
        const uint64_t rows = release->source.list_count * (release->pair_separation > 0 ? 2 : 1);
        return case_count(reader, group, "count", rows ? rows : CASE_REQUIRED_COUNT, 1,
                          MOST_PARTICLES);
    }
    const double count = round(case_as_number(reader, rate, CASE_POSITIVE) * release->duration);
    if (case_find(group, "count")) {
        case_fail(reader, rate, "and the group's count both say how many; keep one");
    } else if (!(count >= 1 && count <= MOST_PARTICLES)) {
        case_fail(reader, rate,
                  "gives %.3g particles in %g s; that must be from 1 to the limit of %d", count,
                  release->duration, MOST_PARTICLES);
    }
    return reader->status == SPD_OK ? (uint64_t)count : 1;
}

spd_status release_read(case_setup *setup, case_node *group, spd_release *release)
{
    case_reader *reader = &setup->reader;
    case_node *map = case_require(reader, group, "release");
    if (case_is_word(map, "domain")) {
        map->kind = CASE_MAP;
        case_default(reader, map, "domain", "true");
    }
    case_keys(reader, map,
              CASE_WORDS(SHAPE_KEYS, "weight", "start", "duration", "rate", "mass", "mass_flow",
                         "pair_separation"));
    const int kind = case_one_of(reader, map, SOURCE_NAMES);
    if (kind < 0) {
        return reader->status;
    }
    release->source.kind = kind;
    read_shape(reader, map, &release->source);
    read_velocity(reader, group, release);
    read_period(setup, map, release);
    release->pair_separation =
        case_as_number(reader, case_find(map, "pair_separation"), CASE_POSITIVE);
    release->flat_pairs = setup->field_options.dimensions == 2;
    if (kind == SPD_SOURCE_LIST) {
        SPD_TRY(release_file_read(setup, case_find(map, "file"), release,
                                  case_find(group, "diameter") != NULL));
    } else {
        case_require(reader, group, "diameter");
    }
    release->count = read_count(reader, group, map, release);
    return reader->status;
}

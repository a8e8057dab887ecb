/* A case, read, checked and ready to run. */
#ifndef SPD_SETUP_H
#define SPD_SETUP_H

#include "case/reader.h"
#include "flow/extras.h"
#include "flow/near_wall.h"
#include "world.h"

typedef struct case_group case_group;
typedef struct sample_set sample_set;

/** It points into itself, so it must not move. It is read-only once loaded. */
typedef struct {
    case_reader reader;
    spd_flow_options flow_options;
    spd_flow_extras flow_extras;
    spd_field_options field_options;
    spd_flow *flow;
    spd_field *field;
    spd_world world;                /**< without a time section it has no output times */
    const char *const *plane_names; /**< of world.planes */
    size_t group_count;
    case_group *groups;
    size_t set_count;
    sample_set *sets;
    const char *warnings; /**< each ends with a newline */
} case_setup;

typedef struct {
    const char *path; /**< a case file, or a folder that holds case.yaml */
    size_t override_count;
    const char *const *overrides; /**< key.path=value */
} case_source;

/** Reads the case, then its flow, and checks one against the other. Free it in any case. */
spd_status case_load(case_setup *setup, const case_source *source, spd_error *error);

/** The first half of case_load: all that can be checked without the flow. */
spd_status case_read_file(case_setup *setup, const case_source *source, spd_error *error);

/** The same, from text. */
spd_status case_read(case_setup *setup, const char *text, size_t size, const case_source *source,
                     spd_error *error);

/** The second half. */
spd_status case_bind(case_setup *setup);

void case_free(case_setup *setup);

/** The case file's name, as messages give it. */
const char *case_name(const case_setup *setup);

/** Refuses an output that would replace the case file or a file that it names. */
spd_status case_guard_inputs(const case_setup *setup, const char *output, spd_error *error);

/** Makes the flow that carries bodies, unless it is made already, and says what that took. */
spd_status case_carry(const case_setup *setup, spd_carrying *carrying, spd_error *error);

/** For the user to see before the work starts; a result keeps it too. */
__attribute__((format(printf, 2, 3))) void case_warn(case_setup *setup, const char *format, ...);

#endif

/* What `check` prints. Each topic is a file here and a row of the table in commands/check.c. */
#ifndef SPD_CHECK_TOPICS_H
#define SPD_CHECK_TOPICS_H

#include <stdio.h>

#include "case/setup.h"
#include "cli/console.h"

typedef spd_status check_topic(const case_setup *setup, FILE *out, spd_error *error);

check_topic check_flow;
check_topic check_boundaries;
check_topic check_turbulence;
check_topic check_groups;
check_topic check_sample;
check_topic check_cost;

/** An indented line under a topic's heading, with the words lined up after the label. */
__attribute__((format(printf, 3, 4))) void check_line(FILE *out, const char *label,
                                                      const char *format, ...);

/** As "(0, 0.025, -1)". */
short_words check_vector(spd_vec3 vector);

#endif

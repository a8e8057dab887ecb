/* A whole run: from the checks on what is already on disk to the finished result. */
#ifndef SPD_RUN_H
#define SPD_RUN_H

#include "run/crew.h"

/** SPD_FAILED also stands for a finished result in which some items failed. */
spd_status run_case(case_setup *setup, const run_options *options, spd_error *error);

#endif

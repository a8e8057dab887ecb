#include "check/topics.h"
#include "cli/command.h"
#include "fail.h"
#include "vec3.h"

static check_topic *const TOPICS[] = {
    check_flow, check_boundaries, check_turbulence, check_groups, check_sample, check_cost,
};

static spd_status describe(const cli_arguments *arguments, case_setup *setup, spd_error *error)
{
    if (cli_value(arguments, "filled")) {
        const char *text;
        SPD_TRY(case_tree_emit(&setup->reader.tree, &text, error));
        fputs(text, stdout);
        return SPD_OK;
    }
    for (size_t i = 0; i < SPD_COUNT(TOPICS); i++) {
        SPD_TRY(TOPICS[i](setup, stdout, error));
        fflush(stdout);
    }
    return SPD_OK;
}

static spd_status run(const cli_arguments *arguments, spd_error *error)
{
    return cli_with_case(arguments, describe, error);
}

const cli_command CHECK_COMMAND = {
    .name = "check",
    .operands = "CASE",
    .least_operands = 1,
    .most_operands = 1,
    .summary = "show what a case holds and what its run will cost",
    .description =
        "Reads a case and its flow as run would, and shows what it found: the mesh, the\n"
        "patches and their rules, the turbulence scales and where a limit of the model\n"
        "applies. A short trial gives the cost of the run. It writes no file.\n",
    .reads_case = true,
    .options = {{"filled", 0, NULL, "print the case with every default filled in, instead"}},
    .run = run,
};

#include "run/run.h"

#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "cli/command.h"
#include "cli/console.h"
#include "fail.h"
#include "run/ranks.h"

static const double DEFAULT_CHECKPOINT_SECONDS = 30;

/* Beside the case and named after it, unless -o says otherwise. A link stays a link. */
static spd_status name_result(const cli_arguments *arguments, const case_setup *setup,
                              char path[PATH_MAX], spd_error *error)
{
    const char *output = cli_value(arguments, "output"), *name = case_name(setup);
    SPD_REQUIRE(output || strcmp(arguments->source.path, "-") != 0, error,
                "a case from standard input has no name; name the result with -o");
    const char *dot = strrchr(name, '.');
    const int stem = (int)(dot && !strchr(dot, '/') ? (size_t)(dot - name) : strlen(name));
    const int length = output ? snprintf(path, PATH_MAX, "%s", output)
                              : snprintf(path, PATH_MAX, "%.*s.h5", stem, name);
    SPD_REQUIRE(length < PATH_MAX, error, "the name of the result is too long");
    SPD_REQUIRE(strcmp(path, "-") != 0, error,
                "a result is an HDF5 file, and cannot go to standard output; see 'export'");
    struct stat facts;
    char target[PATH_MAX];
    if (lstat(path, &facts) == 0 && S_ISLNK(facts.st_mode) && realpath(path, target)) {
        memcpy(path, target, PATH_MAX);
    }
    return case_guard_inputs(setup, path, error);
}

static spd_status run_loaded(const cli_arguments *arguments, case_setup *setup, spd_error *error)
{
    if (setup->group_count == 0) {
        return case_fail(&setup->reader, NULL, "has nothing to run; add 'particles' or 'fibers'");
    }
    if (setup->world.output_count == 0) {
        return case_fail(&setup->reader, NULL,
                         "lacks 'time'; add, say, time: {end: 0.1, output_every: 0.001}");
    }
    char result[PATH_MAX];
    SPD_TRY(name_result(arguments, setup, result, error));
    run_options options = {.result = result,
                           .checkpoint_every = DEFAULT_CHECKPOINT_SECONDS,
                           .resume = cli_value(arguments, "resume"),
                           .force = cli_value(arguments, "force")};
    SPD_TRY(cli_number(arguments, "checkpoint-every", CASE_NOT_NEGATIVE, &options.checkpoint_every,
                       error));
    double progress_every = 0;
    SPD_TRY(cli_number(arguments, "progress-every", CASE_POSITIVE, &progress_every, error));
    if (progress_every > 0) {
        console_progress_every(progress_every);
    }
    return run_case(setup, &options, error);
}

static spd_status run(const cli_arguments *arguments, spd_error *error)
{
    spd_status status = ranks_start(arguments->threads == 0, error);
    if (status == SPD_OK) {
        status = cli_with_case(arguments, run_loaded, error);
    }
    return ranks_end(status, error);
}

const cli_command RUN_COMMAND = {
    .name = "run",
    .operands = "CASE",
    .least_operands = 1,
    .most_operands = 1,
    .summary = "carry a case's particles and fibers through its flow",
    .description = "Runs a case and writes one HDF5 file, which takes its name only once it is\n"
                   "whole. Until then the work is kept in the folder RESULT.partial, from which a\n"
                   "run that was stopped or killed goes on to the very same result. Under mpirun\n"
                   "the ranks share the work.\n",
    .reads_case = true,
    .options = {{"output", 'o', "RESULT", "where to write (default: the case's name with .h5)"},
                {"force", 0, NULL, "replace an existing result"},
                {"resume", 0, NULL, "go on with an unfinished run, if there is one"},
                {"checkpoint-every", 0, "S", "seconds between checkpoints (default 30)"},
                {"progress-every", 0, "S",
                 "seconds between a log's lines of progress (default 60)"}},
    .run = run,
};

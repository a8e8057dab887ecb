#include "export/export.h"

#include <float.h>
#include <string.h>

#include "cli/command.h"
#include "fail.h"

static spd_status read_options(const cli_arguments *arguments, spd_export_options *options,
                               spd_error *error)
{
    *options = (spd_export_options){.group = cli_value(arguments, "group")};
    const char *time = cli_value(arguments, "time");
    if (time && strcmp(time, "last") == 0) {
        options->times = SPD_EXPORT_LAST_TIME;
    } else if (time) {
        const case_range range = {-DBL_MAX, DBL_MAX, "an output time in seconds, or 'last'"};
        options->times = SPD_EXPORT_ONE_TIME;
        SPD_TRY(cli_number(arguments, "time", range, &options->time, error));
    }
    return SPD_OK;
}

static spd_status run(const cli_arguments *arguments, spd_error *error)
{
    const char *output = cli_value(arguments, "output");
    SPD_REQUIRE(output, error, "export needs -o FILE, or '-o -' for CSV on standard output");
    spd_export_options options;
    SPD_TRY(read_options(arguments, &options, error));
    spd_result result;
    spd_status status = spd_result_open(&result, arguments->operands[0], error);
    if (status == SPD_OK) {
        status = spd_export(&result, &options, output, error);
    }
    return spd_result_close(&result, status);
}

const cli_command EXPORT_COMMAND = {
    .name = "export",
    .operands = "RESULT -o FILE",
    .least_operands = 1,
    .most_operands = 1,
    .summary = "write a result in another format",
    .description =
        "Writes what is in flight at each output time, in the format that the ending of\n"
        "FILE names: .csv.\n",
    .options = {{"output", 'o', "FILE", "where to write; - is CSV on standard output"},
                {"group", 0, "NAME", "only this group"},
                {"time", 0, "T", "only the output at T seconds, or 'last'"}},
    .run = run,
};

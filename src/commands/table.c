#include "cli/command.h"

extern const cli_command INIT_COMMAND;
extern const cli_command CHECK_COMMAND;
extern const cli_command RUN_COMMAND;
extern const cli_command STATS_COMMAND;
extern const cli_command REPORT_COMMAND;
extern const cli_command EXPORT_COMMAND;
extern const cli_command SAMPLE_COMMAND;

const cli_command *const CLI_COMMANDS[] = {
    &INIT_COMMAND,   &CHECK_COMMAND,  &RUN_COMMAND,    &STATS_COMMAND,
    &REPORT_COMMAND, &EXPORT_COMMAND, &SAMPLE_COMMAND, NULL,
};

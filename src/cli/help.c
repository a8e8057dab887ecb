#include "cli/command.h"

static void print_overview(FILE *out)
{
    fputs("usage: spindrift COMMAND [options]\n\n"
          "Carries particles and fibers through turbulent air, on top of a RANS solution.\n\n"
          "commands:\n",
          out);
    for (const cli_command *const *command = CLI_COMMANDS; *command; command++) {
        fprintf(out, "  %-8s %s\n", (*command)->name, (*command)->summary);
    }
    fputs("\n'spindrift COMMAND --help' shows a command's options, and 'spindrift --version'\n"
          "the version.\n"
          "Exit status: 0 done, 1 the run failed, 2 bad usage or input, 130 interrupted.\n",
          out);
}

void cli_print_help(const cli_command *command, FILE *out)
{
    if (!command) {
        print_overview(out);
        return;
    }
    fprintf(out, "usage: spindrift %s %s [options]\n\n%s\noptions:\n", command->name,
            command->operands, command->description);
    const cli_option *option;
    for (size_t i = 0; (option = cli_option_at(command, i)); i++) {
        char letter[8] = "", spelling[64];
        if (option->letter) {
            snprintf(letter, sizeof letter, "-%c,", option->letter);
        }
        snprintf(spelling, sizeof spelling, "%-3s --%s %s", letter, option->name,
                 option->value ? option->value : "");
        fprintf(out, "  %-26s %s\n", spelling, option->help);
    }
}

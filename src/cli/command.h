/* The command line. Each command is a file in commands/ and a row in commands/table.c; the help,
 * the manual page and the shell completion are all written from these descriptions. */
#ifndef SPD_COMMAND_H
#define SPD_COMMAND_H

#include <stdio.h>

#include "case/setup.h"

typedef struct {
    const char *name;
    char letter;       /**< 0 if it has no short form */
    const char *value; /**< its name in the help; NULL for a switch */
    const char *help;
} cli_option;

enum { CLI_MOST_OPTIONS = 16, CLI_MOST_OPERANDS = 2 };

typedef struct cli_arguments cli_arguments;

typedef struct {
    const char *name;
    const char *operands; /**< as in the usage line */
    int least_operands, most_operands;
    const char *summary;                  /**< one line */
    const char *description;              /**< lines of up to 80 columns */
    bool reads_case;                      /**< its first operand is a case, and it takes --set */
    cli_option options[CLI_MOST_OPTIONS]; /**< beside the common ones */
    spd_status (*run)(const cli_arguments *arguments, spd_error *error);
} cli_command;

/** Ends with NULL. */
extern const cli_command *const CLI_COMMANDS[];

struct cli_arguments {
    const cli_command *command; /**< NULL if there is only --help or --version */
    int operand_count;
    const char *operands[CLI_MOST_OPERANDS];
    const char *values[CLI_MOST_OPTIONS];
    case_source source;
    int threads; /**< 0 unless given */
    bool quiet, help, version;
    spd_pool pool;
};

/** Free arguments->pool in any case. */
spd_status cli_parse(int count, char **words, cli_arguments *arguments, spd_error *error);

/** The value of one of the command's own options; "" for a switch, and NULL if it is not given. */
const char *cli_value(const cli_arguments *arguments, const char *name);

/** These leave `value` alone if the option is not given. */
spd_status cli_number(const cli_arguments *arguments, const char *name, case_range range,
                      double *value, spd_error *error);
spd_status cli_count(const cli_arguments *arguments, const char *name, uint64_t min, uint64_t max,
                     uint64_t *value, spd_error *error);

size_t cli_own_option_count(const cli_command *command);

/** The command's own options and then the common ones; NULL past the last. */
const cli_option *cli_option_at(const cli_command *command, size_t index);

/** The help of a command, or for NULL of the program. */
void cli_print_help(const cli_command *command, FILE *out);

/** Loads the case, shows its warnings, hands it to `use`, and frees it. */
spd_status cli_with_case(const cli_arguments *arguments,
                         spd_status (*use)(const cli_arguments *, case_setup *, spd_error *),
                         spd_error *error);

#endif

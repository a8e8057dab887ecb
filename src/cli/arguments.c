#include "cli/command.h"

#include <inttypes.h>
#include <string.h>

#include "cli/console.h"
#include "fail.h"
#include "suggest.h"
#include "text.h"

enum { MOST_THREADS = 4096, MOST_COMMANDS = 32 };
enum { SET, THREADS, QUIET, HELP, VERSION, COMMON_COUNT };

static const cli_option COMMON[COMMON_COUNT] = {
    [SET] = {"set", 0, "KEY=VALUE", "change a key of the case; may be repeated"},
    [THREADS] = {"threads", 'j', "N", "use N threads (default: one for each core)"},
    [QUIET] = {"quiet", 'q', NULL, "show only warnings and errors"},
    [HELP] = {"help", 'h', NULL, "show this help"},
    [VERSION] = {"version", 0, NULL, "show the version"},
};

size_t cli_own_option_count(const cli_command *command)
{
    size_t count = 0;
    while (command && count < CLI_MOST_OPTIONS && command->options[count].name) {
        count++;
    }
    return count;
}

const cli_option *cli_option_at(const cli_command *command, size_t index)
{
    const size_t own = cli_own_option_count(command);
    if (index < own) {
        return &command->options[index];
    }
    const size_t common = index - own + (command && !command->reads_case ? THREADS : SET);
    return common < COMMON_COUNT ? &COMMON[common] : NULL;
}

static spd_status parse_count(const char *name, const char *text, uint64_t min, uint64_t max,
                              uint64_t *value, spd_error *error)
{
    double number;
    SPD_REQUIRE(spd_number_parse(text, &number) && number == floor(number) &&
                    number >= (double)min && number <= (double)max,
                error,
                "--%s is '%s'; it must be a whole number from %" PRIu64 " to the limit of %" PRIu64,
                name, text, min, max);
    *value = (uint64_t)number;
    return SPD_OK;
}

static spd_status choose_command(const char *word, cli_arguments *arguments, spd_error *error)
{
    const char *names[MOST_COMMANDS];
    size_t count = 0;
    for (; CLI_COMMANDS[count]; count++) {
        names[count] = CLI_COMMANDS[count]->name;
        if (strcmp(names[count], word) == 0) {
            arguments->command = CLI_COMMANDS[count];
            return SPD_OK;
        }
    }
    spd_error_set(error, "unknown command '%s'", word);
    spd_error_suggest(error, word, names, count);
    return SPD_BAD_INPUT;
}

static spd_status take_operand(const char *word, cli_arguments *arguments, spd_error *error)
{
    const cli_command *command = arguments->command;
    if (!command && strcmp(word, "help") == 0) {
        arguments->help = true;
        return SPD_OK;
    }
    if (!command) {
        return choose_command(word, arguments, error);
    }
    SPD_REQUIRE(arguments->operand_count < command->most_operands, error,
                "unexpected argument '%s'; usage: spindrift %s %s [options]", word, command->name,
                command->operands);
    arguments->operands[arguments->operand_count++] = word;
    return SPD_OK;
}

/* Sets *attached to a value that is part of the word, as in --threads=2 or -j2. */
static spd_status find_option(cli_arguments *arguments, const char *word, const cli_option **option,
                              const char **attached, spd_error *error)
{
    const bool is_long = word[1] == '-';
    const size_t length = is_long ? strcspn(word, "=") : 2;
    *attached = word[length] ? word + length + is_long : NULL;
    const char *names[CLI_MOST_OPTIONS + COMMON_COUNT];
    size_t count = 0;
    for (; (*option = cli_option_at(arguments->command, count)); count++) {
        names[count] = spd_pool_format(&arguments->pool, "--%s", (*option)->name);
        SPD_ALLOCATED(names[count], error);
        if (is_long ? strlen(names[count]) == length && strncmp(names[count], word, length) == 0
                    : (*option)->letter == word[1] && ((*option)->value || !*attached)) {
            return SPD_OK;
        }
    }
    char typed[128];
    snprintf(typed, sizeof typed, "%.*s", (int)strcspn(word, "="), word);
    spd_error_set(error, "unknown option '%s'%s%s", typed, arguments->command ? " for " : "",
                  arguments->command ? arguments->command->name : "");
    spd_error_suggest(error, typed, names, count);
    return SPD_BAD_INPUT;
}

static spd_status store_option(cli_arguments *arguments, const cli_option *option,
                               const char *value, const char **overrides, spd_error *error)
{
    if (option == &COMMON[SET]) {
        overrides[arguments->source.override_count++] = value;
    } else if (option == &COMMON[THREADS]) {
        uint64_t threads;
        SPD_TRY(parse_count(option->name, value, 1, MOST_THREADS, &threads, error));
        arguments->threads = (int)threads;
    } else if (option == &COMMON[QUIET]) {
        arguments->quiet = true;
    } else if (option == &COMMON[HELP]) {
        arguments->help = true;
    } else if (option == &COMMON[VERSION]) {
        arguments->version = true;
    } else if (arguments->command) {
        arguments->values[option - arguments->command->options] = value;
    }
    return SPD_OK;
}

static spd_status check_operands(cli_arguments *arguments, spd_error *error)
{
    const cli_command *command = arguments->command;
    if (arguments->help || arguments->version) {
        return SPD_OK;
    }
    SPD_REQUIRE(command, error, "a command is missing; see 'spindrift --help'");
    SPD_REQUIRE(arguments->operand_count >= command->least_operands, error,
                "an argument is missing; usage: spindrift %s %s [options]", command->name,
                command->operands);
    arguments->source.path = arguments->operands[0];
    return SPD_OK;
}

spd_status cli_parse(int count, char **words, cli_arguments *arguments, spd_error *error)
{
    *arguments = (cli_arguments){0};
    const char **overrides = spd_pool_alloc(&arguments->pool, (size_t)count, sizeof *overrides);
    SPD_ALLOCATED(overrides, error);
    arguments->source.overrides = overrides;
    bool options_ended = false;
    for (int i = 1; i < count; i++) {
        const char *word = words[i], *value = NULL;
        const cli_option *option = NULL;
        if (options_ended || word[0] != '-' || word[1] == '\0') {
            SPD_TRY(take_operand(word, arguments, error));
        } else if (strcmp(word, "--") == 0) {
            options_ended = true;
        } else {
            SPD_TRY(find_option(arguments, word, &option, &value, error));
            SPD_REQUIRE(option->value || !value, error, "--%s takes no value", option->name);
            if (option->value && !value && i + 1 < count && strncmp(words[i + 1], "--", 2) != 0) {
                value = words[++i];
            }
            SPD_REQUIRE(!option->value || (value && *value), error, "%s needs a value: --%s %s",
                        word, option->name, option->value);
            SPD_TRY(store_option(arguments, option, value ? value : "", overrides, error));
        }
    }
    return check_operands(arguments, error);
}

const char *cli_value(const cli_arguments *arguments, const char *name)
{
    const cli_option *options = arguments->command->options;
    for (size_t i = 0; i < CLI_MOST_OPTIONS && options[i].name; i++) {
        if (strcmp(options[i].name, name) == 0) {
            return arguments->values[i];
        }
    }
    return NULL;
}

spd_status cli_number(const cli_arguments *arguments, const char *name, case_range range,
                      double *value, spd_error *error)
{
    const char *text = cli_value(arguments, name);
    SPD_REQUIRE(!text ||
                    (spd_number_parse(text, value) && *value >= range.min && *value <= range.max),
                error, "--%s is '%s'; it must be %s", name, text, range.words);
    return SPD_OK;
}

spd_status cli_count(const cli_arguments *arguments, const char *name, uint64_t min, uint64_t max,
                     uint64_t *value, spd_error *error)
{
    const char *text = cli_value(arguments, name);
    return text ? parse_count(name, text, min, max, value, error) : SPD_OK;
}

spd_status cli_with_case(const cli_arguments *arguments,
                         spd_status (*use)(const cli_arguments *, case_setup *, spd_error *),
                         spd_error *error)
{
    case_setup setup;
    spd_status status = case_load(&setup, &arguments->source, error);
    if (status == SPD_OK) {
        console_warn_lines(setup.warnings);
        status = use(arguments, &setup, error);
    }
    case_free(&setup);
    return status;
}

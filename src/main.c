#include <gsl/gsl_errno.h>
#include <omp.h>

#include "cli/command.h"
#include "cli/console.h"
#include "cli/stop.h"
#include "output/side_file.h"
#include "parallel.h"

static void share_among_threads(int count, void (*work)(void *context, int number), void *context)
{
#pragma omp parallel for schedule(dynamic)
    for (int number = 0; number < count; number++) {
        work(context, number);
    }
}

static const spd_threads THREADS = {omp_get_max_threads, share_among_threads};

static spd_status obey(const cli_arguments *arguments, spd_error *error)
{
    if (arguments->help) {
        cli_print_help(arguments->command, stdout);
        return SPD_OK;
    }
    if (arguments->version) {
        printf("spindrift %s\n", spd_version());
        return SPD_OK;
    }
    console_restrict(arguments->quiet ? CONSOLE_QUIET : CONSOLE_ALL);
    if (arguments->threads > 0) {
        omp_set_num_threads(arguments->threads);
    }
    spd_lend_threads(&THREADS);
    return arguments->command->run(arguments, error);
}

int main(int count, char **words)
{
    static const int EXIT_CODES[] = {
        [SPD_OK] = 0, [SPD_FAILED] = 1, [SPD_BAD_INPUT] = 2, [SPD_INTERRUPTED] = EXIT_INTERRUPTED};
    if (count < 2) {
        cli_print_help(NULL, stderr);
        return EXIT_CODES[SPD_BAD_INPUT];
    }
    stop_install();
    gsl_set_error_handler_off();
    cli_arguments arguments;
    spd_error error = {""};
    spd_status status = cli_parse(count, words, &arguments, &error);
    if (status == SPD_OK) {
        status = obey(&arguments, &error);
    }
    if (status == SPD_OK && (fflush(stdout) != 0 || ferror(stdout))) {
        status = spd_cannot_write("standard output", &error);
    }
    if (status != SPD_OK) {
        console_error(error.message);
    }
    spd_pool_free(&arguments.pool);
    return EXIT_CODES[status];
}

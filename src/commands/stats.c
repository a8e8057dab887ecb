#include "stats/stats.h"

#include <string.h>

#include "case/statistics_section.h"
#include "cli/command.h"
#include "fail.h"

/* From the case that the result holds, with --set applied. */
static spd_status read_options(case_reader *reader, const spd_result *result,
                               const case_source *source, spd_study_options *options)
{
    const char *text = *result->header.case_text ? result->header.case_text : "{}";
    case_tree *tree = &reader->tree;
    SPD_TRY(case_tree_parse(tree, text, strlen(text), result->file.name, false, &tree->root,
                            reader->error));
    for (size_t i = 0; i < source->override_count; i++) {
        const char *setting = source->overrides[i];
        SPD_REQUIRE(strncmp(setting, "statistics", strlen("statistics")) == 0 &&
                        strchr(".=", setting[strlen("statistics")]),
                    reader->error,
                    "--set %s: only keys under 'statistics' can change after a run; for others, "
                    "run the case again",
                    setting);
        SPD_TRY(case_tree_override(tree, setting, reader->error));
    }
    return statistics_read(reader, case_find(tree->root, "statistics"), options);
}

static spd_status run(const cli_arguments *arguments, spd_error *error)
{
    spd_result result;
    spd_stat_tree tree = {0};
    case_reader reader = {.error = error};
    spd_study_options options;
    spd_status status = spd_result_open(&result, arguments->operands[0], error);
    if (status == SPD_OK) {
        status = read_options(&reader, &result, &arguments->source, &options);
    }
    if (status == SPD_OK) {
        status = spd_stats_gather(&result, cli_value(arguments, "group"), &options, &tree, error);
    }
    status = spd_result_close(&result, status);
    if (status == SPD_OK) {
        (cli_value(arguments, "json") ? spd_stat_write_json : spd_stat_write_table)(tree.root,
                                                                                    stdout);
    }
    spd_pool_free(&tree.pool);
    spd_pool_free(&reader.tree.pool);
    return status;
}

const cli_command STATS_COMMAND = {
    .name = "stats",
    .operands = "RESULT",
    .least_operands = 1,
    .most_operands = 1,
    .summary = "show the statistics of a result",
    .description =
        "Shows the statistics of each group in a result, as a table or as JSON.\n"
        "--set statistics.KEY=VALUE changes the grid, the classes or the period without\n"
        "another run.\n",
    .reads_case = true,
    .options = {{"json", 0, NULL, "write JSON, with every digit and every row"},
                {"group", 0, "NAME", "only this group"}},
    .run = run,
};

#include <stdlib.h>

#include "stats/tree.h"
#include "support/expect.h"

static void expect_text(void (*write)(const spd_stat *, FILE *), const char *expected)
{
    spd_stat_tree tree;
    spd_stat *root = spd_stat_root(&tree);
    spd_stat_count(spd_stat_object(root, "a\"b"), "count", 3);
    spd_stat_number(spd_stat_object(root, "a\"b"), "speed", 0.5, "m/s");
    spd_stat_series(root, "t", 2, (const double[]){0, 1}, "s");
    spd_stat_series(root, "x", 2, (const double[]){2.5, NAN}, "m");
    char *text = NULL;
    size_t size;
    FILE *stream = open_memstream(&text, &size);
    write(root, stream);
    fclose(stream);
    cr_expect(strcmp(text, expected) == 0, "%s", text);
    free(text);
    spd_pool_free(&tree.pool);
}

Test(stat_tree, json_escapes_keys_and_has_no_nan)
{
    expect_text(spd_stat_write_json, "{\n"
                                     "  \"a\\\"b\": {\n"
                                     "    \"count\": 3,\n"
                                     "    \"speed\": 0.5\n"
                                     "  },\n"
                                     "  \"t\": [0, 1],\n"
                                     "  \"x\": [2.5, null]\n"
                                     "}\n");
}

Test(stat_tree, table_puts_series_side_by_side)
{
    expect_text(spd_stat_write_table, "a\"b\n"
                                      "  count                        3\n"
                                      "  speed                        0.5 m/s\n"
                                      "          t           x \n"
                                      "        [s]         [m] \n"
                                      "          0         2.5 \n"
                                      "          1           - \n");
}

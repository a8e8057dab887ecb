#include "text.h"

#include <unistd.h>
#include <zlib.h>

#include "random.h"
#include "suggest.h"
#include "support/scratch.h"

TestSuite(text, .fini = scratch_remove);

#define EXPECT_DECODED(bytes, expected)                                                            \
    do {                                                                                           \
        spd_text text;                                                                             \
        const char *path = scratch_bytes("a.txt", bytes, sizeof(bytes) - 1);                       \
        ASSERT_OK(spd_text_read(path, SPD_FILE_LIMIT, &text, &test_error));                        \
        cr_expect_str_eq(text.data, expected);                                                     \
        cr_expect_eq(text.size, strlen(expected));                                                 \
        spd_text_free(&text);                                                                      \
    } while (0)

Test(text, every_encoding_gives_utf8)
{
    EXPECT_DECODED("\xEF\xBB\xBFµ\r\nx\r", "µ\nx\n");
    EXPECT_DECODED("\xB5 \x80\r\r\n\x1A", "µ €\n");
    EXPECT_DECODED("\xFF\xFE\xB5\0\r\0\n\0\x3D\xD8\x00\xDE", "µ\n😀");
    EXPECT_DECODED("\xFE\xFF\0\xB5\0x", "µx");
    EXPECT_DECODED("x\0,\0y\0", "x,y");
    EXPECT_DECODED("\xFF\xFE\0\0x\0\0\0", "x");
    EXPECT_DECODED("", "");
}

Test(text, what_is_not_text_is_refused)
{
    spd_text text;
    EXPECT_REFUSED(spd_text_read(scratch_bytes("a", "one\ntwo\0three", 13), 99, &text, &test_error),
                   "line 2");
    EXPECT_REFUSED(spd_text_read(scratch_text("a", "PK\3\4"), 99, &text, &test_error), "as CSV");
    EXPECT_REFUSED(spd_text_read(scratch_path("none"), 99, &text, &test_error),
                   "none: cannot open");
    EXPECT_REFUSED(spd_text_read(scratch_path(""), 99, &text, &test_error), "folder");
    EXPECT_REFUSED(spd_text_read(scratch_text("a", "12345"), 4, &text, &test_error), "too large");
}

Test(text, gzip_is_unpacked_and_must_be_whole)
{
    const char *path = scratch_path("a.gz");
    gzFile file = gzopen(path, "wb");
    gzputs(file, "x,y\r\n1,2\r\n");
    gzclose(file);
    spd_text text;
    ASSERT_OK(spd_text_read(path, 99, &text, &test_error));
    cr_expect_str_eq(text.data, "x,y\n1,2\n");
    spd_text_free(&text);
    cr_assert(truncate(path, 16) == 0);
    EXPECT_REFUSED(spd_text_read(path, 99, &text, &test_error), "truncated");
}

Test(text, numbers_round_as_the_c_library_does)
{
    spd_random random = spd_random_stream(1, "numbers", 0);
    for (int i = 0; i < 20000; i++) {
        char words[64];
        const double size = pow(10, 60 * spd_random_uniform(&random) - 30);
        snprintf(words, sizeof words, i % 2 ? "%.*e" : "%.*g", i % 20, i % 3 ? size : -size);
        double value;
        cr_assert(spd_number_parse(words, &value) && value == strtod(words, NULL), "%s", words);
    }
}

Test(text, numbers_as_people_write_them)
{
    double value;
    cr_expect(spd_number_parse(" 1.0D-3 ", &value) && value == 1e-3);
    cr_expect(spd_number_parse("+.5", &value) && value == 0.5);
    cr_expect(spd_number_parse("−2.", &value) && value == -2);
    const char *const others[] = {"", ".", "-", "1e", "1,5", "0x10", "nan", "1e999", "1 2"};
    for (size_t i = 0; i < sizeof others / sizeof *others; i++) {
        cr_expect_not(spd_number_parse(others[i], &value), "%s", others[i]);
    }
}

Test(text, near_names_are_suggested)
{
    const char *const names[] = {"epsilon", "k", "walls", "temperature"};
    cr_expect_str_eq(spd_suggest("epsilom", names, 4), "epsilon");
    cr_expect_str_eq(spd_suggest("WLALS", names, 4), "walls");
    cr_expect_str_eq(spd_suggest("temp", names, 4), "temperature");
    cr_expect_null(spd_suggest("q", names, 4));
    spd_error_suggest(&test_error, "q", names, 2);
    cr_expect_str_eq(test_error.message, "; the choices are epsilon, k");
}

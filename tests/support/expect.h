/* Assertions shared by all suites. Suites named slow_* are left out under the sanitizers. */
#ifndef SPD_TESTS_EXPECT_H
#define SPD_TESTS_EXPECT_H

#include <criterion/criterion.h>
#include <math.h>
#include <string.h>

#include "spindrift/base.h"

/** Filled by the call under test. Each test is a process of its own. */
static spd_error test_error __attribute__((unused));

#define ASSERT_OK(call) cr_assert((call) == SPD_OK, "%s", test_error.message)

/** The call must refuse its input with a message that contains `words`. */
#define EXPECT_REFUSED(call, words)                                                                \
    do {                                                                                           \
        cr_expect((call) == SPD_BAD_INPUT, "not refused: %s", #call);                              \
        cr_expect(strstr(test_error.message, words), "'%s' lacks '%s'", test_error.message,        \
                  words);                                                                          \
    } while (0)

#define EXPECT_NEAR(actual, expected, tolerance)                                                   \
    do {                                                                                           \
        const double actual_ = (actual), expected_ = (expected), tolerance_ = (tolerance);         \
        cr_expect(fabs(actual_ - expected_) <= tolerance_, "%s is %.10g, not %.10g +- %.3g",       \
                  #actual, actual_, expected_, tolerance_);                                        \
    } while (0)

#endif

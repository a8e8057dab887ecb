/* Sample means, judged by their own standard error. */
#ifndef SPD_TESTS_ESTIMATE_H
#define SPD_TESTS_ESTIMATE_H

#include "support/expect.h"

typedef struct {
    double count, sum, squares;
} estimate;

static inline void observe(estimate *e, double value)
{
    e->count++;
    e->sum += value;
    e->squares += value * value;
}

static inline double mean_of(const estimate *e)
{
    return e->sum / e->count;
}

static inline double standard_error(const estimate *e)
{
    return sqrt((e->squares / e->count - mean_of(e) * mean_of(e)) / (e->count - 1));
}

#define EXPECT_MEAN(e, expected) EXPECT_NEAR(mean_of(e), expected, 4 * standard_error(e))

/** Also shows that the test has teeth: a field 5 % too strong or too weak would fail it. */
#define EXPECT_SECOND_MOMENT(e, expected)                                                          \
    do {                                                                                           \
        EXPECT_MEAN(e, expected);                                                                  \
        cr_expect(fabs(mean_of(e) - (expected) / 1.1025) > 4 * standard_error(e),                  \
                  "too few samples");                                                              \
        cr_expect(fabs(mean_of(e) - (expected) / 0.9025) > 4 * standard_error(e),                  \
                  "too few samples");                                                              \
    } while (0)

#endif

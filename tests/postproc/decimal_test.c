#include <stdio.h>
#include <stdlib.h>

#include "output/decimal.h"
#include "random.h"
#include "support/expect.h"

Test(decimal, writes_what_was_typed)
{
    const char *const typed[] = {"0",
                                 "1",
                                 "-1",
                                 "0.1",
                                 "1000",
                                 "123456.789",
                                 "2e-05",
                                 "1.5e-07",
                                 "0.0001",
                                 "1e-300",
                                 "1e+100",
                                 "inf",
                                 "-inf",
                                 "nan",
                                 "0.001",
                                 "1e-05",
                                 "0.30000000000000004"};
    for (size_t i = 0; i < sizeof typed / sizeof *typed; i++) {
        const spd_decimal written = spd_decimal_of(strtod(typed[i], NULL));
        cr_expect(strcmp(written.text, typed[i]) == 0, "%s became %s", typed[i], written.text);
    }
}

static void expect_round_trip(double value)
{
    const spd_decimal written = spd_decimal_of(value);
    if (strtod(written.text, NULL) != value) {
        cr_assert_fail("%.17g became %s", value, written.text);
    }
}

Test(decimal, reads_back_to_the_same_bits)
{
    spd_random random = spd_random_stream(1, "decimal", 0);
    for (int i = 0; i < 200000; i++) {
        const double magnitude = pow(10, 32 * spd_random_uniform(&random) - 14);
        expect_round_trip(i % 2 ? magnitude : -magnitude);
    }
    for (int power = -60; power <= 60; power++) {
        const double edges[] = {pow(10, power), pow(2, power)};
        for (int i = 0; i < 2; i++) {
            expect_round_trip(edges[i]);
            expect_round_trip(nextafter(edges[i], 0));
            expect_round_trip(nextafter(edges[i], INFINITY));
        }
    }
}

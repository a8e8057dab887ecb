#include "parallel.h"

#include "fail.h"
#include "support/scratch.h"
#include "vec3.h"

static int three(void)
{
    return 3;
}

static void share_backwards(int count, void (*work)(void *context, int number), void *context)
{
    while (count-- > 0) {
        work(context, count);
    }
}

static const spd_threads BACKWARDS = {three, share_backwards};

static void take_back(void)
{
    spd_lend_threads(NULL);
}

TestSuite(parallel, .fini = take_back);

enum { MOST_ITEMS = 100003 };

static void count_visit(void *context, size_t index)
{
    ((char *)context)[index]++;
}

Test(parallel, every_item_is_done_once_however_long_the_loop)
{
    static char visits[MOST_ITEMS + 1];
    const size_t counts[] = {0, 1, 4095, 4096, 6145, MOST_ITEMS};
    spd_lend_threads(&BACKWARDS);
    for (size_t i = 0; i < SPD_COUNT(counts); i++) {
        ASSERT_OK(spd_loop_over(counts[i], count_visit, visits, &test_error));
        for (size_t index = 0; index <= MOST_ITEMS; index++) {
            if (visits[index] != (index < counts[i])) {
                cr_assert_fail("item %zu of %zu was done %d times", index, counts[i],
                               visits[index]);
            }
            visits[index] = 0;
        }
    }
}

static spd_status refuse_two(void *context, size_t first, size_t end, spd_error *error)
{
    ++*(int *)context;
    for (size_t index = first; index < end; index++) {
        SPD_REQUIRE(index != 30000 && index != 90000, error, "item %zu", index);
    }
    return SPD_OK;
}

Test(parallel, the_failure_is_the_earliest_with_or_without_threads)
{
    for (int is_lent = 0; is_lent < 2; is_lent++) {
        int parts = 0;
        spd_lend_threads(is_lent ? &BACKWARDS : NULL);
        cr_assert_eq(spd_loop_in_parts(MOST_ITEMS, refuse_two, &parts, &test_error), SPD_BAD_INPUT);
        cr_assert_str_eq(test_error.message, "item 30000");
        cr_assert_eq(parts > 1, is_lent);
    }
}

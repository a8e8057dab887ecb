/* Seeded damage to a sound case: it is refused with a place, or stored in a form that is stable. */
#include "case/setup.h"
#include "random.h"
#include "support/expect.h"
#include "vec3.h"

static const char SOUND[] =
    "flow: {velocity: [1, max(x, 0), 0], k: 0.1, epsilon: 1, reynolds_stress: {xx: 1}}\n"
    "domain: {box: {min: [0, 0, -.inf], max: [1, 1, 1]}}\n"
    "boundaries:\n  ymin: stick\n"
    "particles:\n"
    "  - &a {name: a, count: 1e2, diameter: 20e-6, density: 1000, release: {point: [0, 0]}}\n"
    "  - {<<: *a, name: 'b c', velocity: [0, 1, 0], realizations: 3}\n"
    "sample:\n  line: {from: [0, 0], to: [1, 0], points: 5}\n  times: [0, 1]\n"
    "time: {end: 0.1, output_every: 0.05}\n";

static const case_source SOURCE = {.path = "case.yaml"};

static void damage(char *text, spd_random *random)
{
    static const char LETTERS[] = " \n\t:,-[]{}&*'\"#0123456789e.xyz~";
    const size_t length = strlen(text), place = spd_random_bits(random) % length;
    if (spd_random_uniform(random) < 0.7) {
        text[place] = LETTERS[spd_random_bits(random) % (SPD_COUNT(LETTERS) - 1)];
    } else {
        const size_t cut = 1 + spd_random_bits(random) % 12, end = place + cut;
        memmove(text + place, text + (end < length ? end : length),
                (end < length ? length - end : 0) + 1);
    }
}

static void expect_stable(case_setup *setup)
{
    const char *stored, *again;
    case_setup second;
    ASSERT_OK(case_tree_emit(&setup->reader.tree, &stored, &test_error));
    ASSERT_OK(case_read(&second, stored, strlen(stored), &SOURCE, &test_error));
    ASSERT_OK(case_tree_emit(&second.reader.tree, &again, &test_error));
    cr_expect(strcmp(stored, again) == 0, "%s\nbecame\n%s", stored, again);
    case_free(&second);
}

Test(case_file, damage_is_refused_with_a_place_or_stored_faithfully)
{
    int accepted = 0, refused = 0;
    for (uint64_t trial = 0; trial < 2000; trial++) {
        char text[sizeof SOUND];
        memcpy(text, SOUND, sizeof text);
        spd_random random = spd_random_stream(1, "damage", trial);
        for (uint64_t hits = trial % 3; hits > 0; hits--) {
            damage(text, &random);
        }
        case_setup setup;
        const spd_status status = case_read(&setup, text, strlen(text), &SOURCE, &test_error);
        if (status == SPD_OK) {
            accepted += strcmp(text, SOUND) != 0;
            expect_stable(&setup);
        } else {
            refused++;
            cr_assert(status == SPD_BAD_INPUT && strstr(test_error.message, "case.yaml:"), "%s",
                      test_error.message);
        }
        case_free(&setup);
    }
    cr_expect(accepted > 20 && refused > 500, "%d accepted, %d refused", accepted, refused);
}
